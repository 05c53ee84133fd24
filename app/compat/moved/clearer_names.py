"""Modules whose names hid their job."""

MODULES = {
    "app.http.refreshes": "app.http.dashboard_cache",
    "app.exchange.further_tables": "app.exchange.optional_tables",
    "app.exchange.history": "app.exchange.import_history",
    "app.observations.remembering": "app.observations.study_cache",
    "app.observations.counting.keeping": "app.observations.counting.updating",
    "app.cli.several_values": "app.cli.multi_value_flags",
    "app.exchange.excerpt": "app.exchange.preview_rows",
    "app.exchange.account": "app.exchange.count_sentence",
    "app.results.going_on": "app.results.changes.switch_to_typical_week",
    "app.stats.checks": "app.stats.input_checks",
    "app.http.open_files": "app.http.open_file_limit",
    "app.http.shortcuts": "app.http.tap_fast_path",
    "app.http.departures": "app.http.disconnects",
    "app.catalogue": "app.translation_checks",
    "app.web.charts.lettering": "app.web.charts.fonts",
    "app.web.answer.opening": "app.web.answer.link_lookup",
    "app.web.answer.bell": "app.web.answer.long_poll",
    "app.scheduling.walk": "app.scheduling.walk_time",
    "app.scheduling.stream": "app.scheduling.seeded_random",
    "app.mail.account": "app.mail.smtp_account",
    "app.mail.hold": "app.mail.restore_hold",
    "app.mail.letters": "app.mail.mime_messages",
    "app.access.review": "app.access.credential_review",
    "app.access.authority": "app.access.certificate_authority",
    "app.store.numbering": "app.store.id_gaps",
    "app.store.causes": "app.store.write_errors",
    "app.store.daily": "app.store.daily_backups",
    "app.store.turns": "app.store.fair_lock",
}

NAMES = {"app.store.fair_lock": {"Turns": "app.store.fair_lock:FairLock"}}

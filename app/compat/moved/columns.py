"""Names that moved or were retired when observations came to be cached as columns."""

MODULES = {
    "app.exchange.coded_totals": "app.exchange.file_totals",
    "app.http.written_parts": "app.compat.row_cache",
    "app.results.kept": "app.results",
    "app.results.kept.daily": "app.compat.parts_from_totals",
    "app.results.kept.sums": "app.compat.parts_from_totals",
    "app.results.kept.whole": "app.results.from_totals",
    "app.web.results.kept_tables": "app.compat.parts_from_totals",
    "app.studies.day_sums": "app.compat.day_sums",
    "app.results.findings": "app.compat.report_summary",
    "app.results.questions.places": "app.studies.sums.array_sums",
}
NAMES = {
    "app.results.columns": {
        **dict.fromkeys(("DIMENSIONS", "Dimension", "Sample"), "app.results.anonymity.sample"),
        "PART_ROWS": "app.results.columns.reading",
    },
    "app.results.anonymity.listing": {"observers": "app.results.anonymity.observer_names"},
    "app.results.parts": {"working_day": "app.scheduling.working_days"},
    "app.observations.day_counts": {
        "sums_as_text": "app.compat.parts_from_totals",
        "Stored": "app.compat.day_sums",
    },
}
MEMBERS = {"app.studies.totals:Totals.to_be_stored": "app.compat.day_sums:to_be_stored"}

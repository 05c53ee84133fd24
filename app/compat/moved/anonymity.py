"""Modules and names that moved into the two gates of anonymity."""

MODULES = {
    "app.observations.anonymity": "app.observations.anonymity.switching",
    "app.observations.blinding": "app.observations.anonymity.rewrite_rounds",
    "app.observations.walks": "app.observations.anonymity.duplicate_looks",
    "app.observations.self_report.sealed": "app.observations.anonymity.answer_batches",
    "app.studies.questions.veil": "app.observations.anonymity.rare_choices",
    "app.studies.questions.anonymous": "app.observations.anonymity.subject_answers",
    "app.studies.small_cells": "app.results.anonymity.small_cells",
    "app.observations.listing": "app.results.anonymity.listing",
    "app.exchange.observation_table": "app.results.anonymity.export_rows",
}

NAMES = {
    "app.store.tables": dict.fromkeys(
        (
            "observations",
            "SHOWN",
            "visits",
            "SHOWN_VISITS",
            "walked",
            "sealed_answers",
            "sealed_batches",
            "corrections",
        ),
        "app.store.observation_tables",
    ),
    "app.studies.small_cells": {
        **dict.fromkeys(
            (
                "FEWEST_SUBJECTS",
                "FEWEST_OBSERVATIONS",
                "FEWEST_ROUNDS",
                "refuse_while_blinding",
                "is_safe_part",
            ),
            "app.studies.privacy",
        )
    },
    "app.studies.questions.anonymous": {
        "refuse_change": "app.studies.privacy",
        **dict.fromkeys(
            ("veil", "shown_alone", "is_withheld"), "app.results.anonymity.withheld_answers"
        ),
    },
    "app.observations.amending.answers": {"correctable": "app.studies.privacy"},
    "app.observations.listing": {
        **dict.fromkeys(("PER_SCREEN", "FIRST_DAY", "LAST_DAY", "Day"), "app.fields")
    },
    "app.observations.rows": {
        **dict.fromkeys(
            (
                "SCRAMBLE",
                "new_row",
                "blinded",
                "blinded_time",
                "blinded_visit",
                "new_seat",
                "stored_id",
                "veiled",
                "public_part",
            ),
            "app.observations.anonymity.stored_rows",
        )
    },
    "app.exchange.self_report_tables": {
        **dict.fromkeys(
            ("MOMENT_COLUMNS", "lists_moments", "moments", "delays_of"),
            "app.results.anonymity.moment_list",
        )
    },
    "app.observations.corrections": {
        **dict.fromkeys(("Correction", "history"), "app.results.anonymity.correction_list"),
        "find": "app.observations.lookup",
    },
    "app.observations.visits": {
        **dict.fromkeys(("Listed", "in_order"), "app.results.anonymity.visit_list")
    },
}

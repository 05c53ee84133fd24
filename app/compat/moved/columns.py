"""Names that moved or were retired when observations came to be cached as columns."""

MODULES = {
    "app.exchange.coded_totals": "app.exchange.file_totals",
    "app.results.findings": "app.results.report_summary",
    "app.results.questions.places": "app.studies.array_sums",
}
NAMES = {
    "app.results.columns": {
        **dict.fromkeys(("DIMENSIONS", "Dimension", "Sample"), "app.results.anonymity.sample"),
        "PART_ROWS": "app.results.columns.reading",
    },
    "app.results.parts": {"working_day": "app.studies.day_sums"},
}

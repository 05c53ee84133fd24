"""Names that moved or were retired when observations came to be cached as columns."""

MODULES = {
    "app.exchange.coded_totals": "app.exchange.file_totals",
    "app.http.written_parts": "app.http.row_cache",
    "app.results.kept": "app.results.from_totals",
    "app.results.kept.daily": "app.results.from_totals.daily",
    "app.results.kept.sums": "app.results.from_totals.sums",
    "app.results.kept.whole": "app.results.from_totals.whole",
    "app.web.results.kept_tables": "app.web.results.tables_from_totals",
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

"""Names that moved or were retired when observations came to be cached as columns."""

NAMES = {
    "app.results.columns": dict.fromkeys(
        ("DIMENSIONS", "PART_ROWS", "Dimension", "Sample"), "app.results.anonymity.sample"
    ),
}

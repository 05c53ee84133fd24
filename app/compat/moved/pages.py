"""Names that were retired when limits came to be assembled once, and pages read from columns."""

MODULES = {
    "app.results.estimators": "app.compat.estimators",
    **{f"app.exchange.page_{n}": f"app.compat.page_{n}" for n in ("sums", "verdicts", "weeks")},
    **{
        f"app.observations.stretches{part}": f"app.compat.stretches{part}"
        for part in ("", ".cutting", ".index", ".sums")
    },
}

NAMES = {
    "app.results.pages": {
        **dict.fromkeys(("Line", "in_page_order", "lines"), "app.results.anonymity.page_lines"),
        **dict.fromkeys(
            ("Read", "Reading", "prepared", "running_totals", "totals_at", "milestones"),
            "app.compat.pages",
        ),
    },
    "app.store.tables": {"stretches": "app.compat.stretches.index"},
}

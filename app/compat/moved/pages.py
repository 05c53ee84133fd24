"""Names that were retired when limits came to be assembled once, and pages read from columns."""

MODULES = {"app.results.estimators": "app.compat.estimators"}

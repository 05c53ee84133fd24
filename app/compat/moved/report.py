"""The report became a list of sections, in `app.exchange.report`."""

MODULES = {"app.web.report.planned_comparison": "app.compat.planned_comparison"}

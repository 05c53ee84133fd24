"""The charts that release 0001 drew on matplotlib's figures."""

_HOME = "app.compat.matplotlib_figures"
_CHARTS = {
    "app.web.charts.drawing": ("say", "values_and_mean"),
    "app.web.charts.pareto": ("pareto",),
    "app.web.charts.results": ("limits_by_page",),
    "app.web.charts.stability": ("stability",),
    "app.web.planner.coverage": ("true_coverage", "length_and_size", "stopping_coverage"),
    "app.web.planner.improvement": ("power",),
    "app.web.planner.interval": ("side_by_side",),
    "app.web.planner.sample_size": ("contours",),
    "app.web.planner.staged": ("performance",),
    "app.web.planner.systematic_draw": ("positions",),
    "app.web.planner.systematic_estimate": ("mean",),
    "app.web.planner.systematic_order": ("sample_means",),
    "app.web.planner.systematic_repeated": ("mean",),
}

MODULES = {"app.web.charts.matplotlib_figures": _HOME}
NAMES = {"app.web.charts.drawing": {"as_percent": _HOME}}
DECORATORS = {
    "app.web.charts.drawing:picture": f"{_HOME}:or_with_matplotlib",
    **{f"{module}:{name}": f"{_HOME}:accepted" for module in _CHARTS for name in _CHARTS[module]},
}

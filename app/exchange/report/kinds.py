"""Every kind of section, in the order that a report has until it is composed."""

from app.exchange.report.sections import (
    appendix,
    comparison,
    head_count,
    shares,
    views,
    work_time,
    worth,
)
from app.exchange.report.source import Kind

_LISTED = (
    comparison.PLANNED,
    views.FINDINGS,
    worth.COSTS,
    head_count.KIND,
    shares.GROUPS,
    shares.ACTIVITIES,
    shares.QUESTIONS,
    *views.SPLITS,
    work_time.STANDARD_TIME,
    work_time.ALLOWANCE,
    worth.WHAT_IF,
    views.ADDED,
    comparison.ADDED,
    appendix.CHECKS,
    appendix.LIMITS,
    appendix.HISTORY,
    appendix.METHOD,
    appendix.DEFINITIONS,
    appendix.LOG,
)
ALL: dict[str, Kind] = {one.name: one for one in _LISTED}

"""Every kind of section, in the order that a report has until it is composed."""

from app.exchange.report.sections import (
    appendix,
    comparison,
    head_count,
    runs,
    series,
    shares,
    views,
    work_time,
    worth,
)
from app.exchange.report.source import Kind
from app.studies.model import Study

_LISTED = (
    comparison.PLANNED,
    views.FINDINGS,
    worth.COSTS,
    head_count.KIND,
    runs.BALANCE,
    runs.ADDED,
    runs.MEMBERS,
    shares.GROUPS,
    shares.ACTIVITIES,
    shares.QUESTIONS,
    *views.SPLITS,
    work_time.STANDARD_TIME,
    work_time.ALLOWANCE,
    worth.WHAT_IF,
    views.ADDED,
    comparison.ADDED,
    series.KIND,
    appendix.CHECKS,
    appendix.LIMITS,
    appendix.HISTORY,
    appendix.METHOD,
    appendix.DEFINITIONS,
    appendix.LOG,
)
ALL: dict[str, Kind] = {one.name: one for one in _LISTED}
# These take the observations to be spread over working time, which those of runs are not.
_NEED_SCHEDULE = (
    *(comparison.PLANNED, comparison.ADDED, views.FINDINGS, views.ADDED, *views.SPLITS),
    *(worth.COSTS, worth.WHAT_IF, work_time.STANDARD_TIME, work_time.ALLOWANCE),
    *(appendix.CHECKS, appendix.LIMITS, appendix.HISTORY),
)


def fits(name: str, study: Study) -> bool:
    return study.has.schedule or ALL[name] not in _NEED_SCHEDULE

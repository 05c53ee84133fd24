"""Count a period's working days. With no working time, every day is one."""

from bisect import bisect_right
from datetime import date, timedelta
from functools import lru_cache
from itertools import groupby, islice
from typing import NamedTuple

from app import clock
from app.scheduling.plan import shift_starts
from app.scheduling.working_days import WorkingDays
from app.studies.model import Study
from app.studies.shifts import time_changes


class Days(NamedTuple):
    """`begun` of the `total` have begun. It is `over` once the last day's shifts are."""

    begun: int
    total: int
    last_day: date
    over: bool = False

    @property
    def ahead(self) -> int:
        return self.total - self.begun


def days_of(study: Study) -> Days | None:
    if study.ends_on is None:
        return None
    worked = _worked(study.working_days, first_day(study), study.ends_on)
    unfinished = study.working_days.first_unfinished(clock.now().astimezone(study.zone))
    # After midnight, a night shift is still in the day on which it began.
    today = min(study.today, unfinished)
    return Days(bisect_right(worked, today), len(worked), study.ends_on, unfinished > study.ends_on)


def first_day(study: Study) -> date:
    return time_changes.first_day(study) or study.created_at.astimezone(study.zone).date()


def last_day_of_repeat(study: Study) -> date | None:
    """Of a period that begins today, and has as many working days as this study's."""
    if (days := days_of(study)) is None:
        return None
    further = max(0, days.total - 1)
    if study.schedule is None:
        return study.today + timedelta(further)
    plan, now = study.schedule.model_copy(update={"first_day": study.today}), clock.now()
    ahead = (shift.day for shift in shift_starts(plan, study.zone, study.today) if shift.end > now)
    return next(islice(groupby(ahead), further, None))[0]


@lru_cache(maxsize=200)
def _worked(working: WorkingDays, first: date, last: date) -> tuple[date, ...]:
    every = (first + timedelta(number) for number in range((last - first).days + 1))
    return tuple(day for day in every if not working.on(day).outside)

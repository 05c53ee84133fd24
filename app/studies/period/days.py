"""Count a period's working days. With no working time, every day is one."""

from bisect import bisect_right
from collections.abc import Iterator
from datetime import date, timedelta
from functools import lru_cache
from itertools import groupby, islice
from typing import NamedTuple

from app import clock
from app.scheduling.plan import SchedulePlan, WorkedShift, shift_starts
from app.scheduling.working_days import WorkingDays
from app.studies.model import Study
from app.studies.shifts import time_changes


class Days(NamedTuple):
    """`begun` of the `total` have begun. It is `over` once the last working day's shifts are.

    `ended` is set if the study was completed only then.
    """

    begun: int
    total: int
    last_day: date
    over: bool = False
    ended: bool = False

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
    over = unfinished > (worked[-1] if worked else study.ends_on)
    return Days(bisect_right(worked, today), len(worked), study.ends_on, over, study.period_ended)


def first_day(study: Study) -> date:
    return time_changes.first_day(study) or study.created_at.astimezone(study.zone).date()


def first_day_of_repeat(study: Study) -> date:
    """Today, unless a fixed period would lose rounds to a shift that has already begun."""
    if not (study.ends_on and study.schedule):
        return study.today
    begun = next(_shifts_from(study, study.schedule, study.today)).start <= clock.now()
    return study.today + timedelta(begun)


def last_day_of_repeat(study: Study, first: date) -> date | None:
    """Of a period that has as many working days as this study's."""
    if (days := days_of(study)) is None:
        return None
    further = max(0, days.total - 1)
    if study.schedule is None:
        return first + timedelta(further)
    shifts, now = _shifts_from(study, study.schedule, first), clock.now()
    return next(islice(groupby(one.day for one in shifts if one.end > now), further, None))[0]


def _shifts_from(study: Study, plan: SchedulePlan, day: date) -> Iterator[WorkedShift]:
    return shift_starts(plan.model_copy(update={"first_day": day}), study.zone, day)


@lru_cache(maxsize=200)
def _worked(working: WorkingDays, first: date, last: date) -> tuple[date, ...]:
    every = (first + timedelta(number) for number in range((last - first).days + 1))
    return tuple(day for day in every if not working.on(day).outside)

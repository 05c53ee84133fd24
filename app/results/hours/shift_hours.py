"""Each shift's hours a week. Where the working time changed, a mean over the days observed."""

from collections import Counter
from datetime import date, timedelta
from functools import partial

from app.scheduling.day_set import DaySet
from app.scheduling.working_days import WorkingDays
from app.scheduling.working_time import shift_label, working_minutes
from app.studies.model import Study
from app.studies.shifts import time_changes


def shift_hours(
    study: Study, days: DaySet | None = None, hour: int | None = None
) -> dict[str, float]:
    """Over `days`, or all that were observed. With `hour`, only what lies in that clock hour."""
    days = days or days_of(study)
    undated = study.totals.week.undated if days == study.totals.week.dates else 0
    working = study.working_days
    if not (days or study.totals.n):
        working = working.in_force(study.today)
    return working.mean_hours(days, undated, partial(_hours, hour=hour))


def days_of(study: Study, first: date = date.min, last: date = date.max) -> DaySet:
    """The days observed. Sealed answers keep no day, so there it is the working days so far."""
    days, plan = study.totals.week.dates, study.schedule
    if study.seals_answers and plan and study.past.working_times:
        start, end = (
            time_changes.first_day(study) or plan.first_day,
            min(plan.last_day, study.today),
        )
        passed = (start + timedelta(count) for count in range((end - start).days + 1))
        days = DaySet.of(str(day) for day in passed if not study.working_days.on(day).outside)
    return days.between(first, last)


def _hours(working: WorkingDays, hour: int | None) -> dict[str, float]:
    if hour is None:
        return working.hours
    minutes: Counter[str] = Counter()
    for shift in working.shifts:
        worked = (at for span in working_minutes(shift) for at in range(*span))
        in_hour = sum(at // 60 % 24 == hour for at in worked)
        minutes[shift_label(shift)] += in_hour * len(shift.weekdays)
    return {label: count / 60 for label, count in minutes.items()}

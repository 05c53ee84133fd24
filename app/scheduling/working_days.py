"""The shift that a moment falls in, and the day on which that shift started."""

from collections.abc import Callable, Mapping
from datetime import date, datetime, timedelta
from typing import NamedTuple

from app.scheduling.day_set import DaySet
from app.scheduling.plan import SchedulePlan
from app.scheduling.working_time import (
    DAY,
    WEEK,
    Shift,
    shift_label,
    shift_span,
    weekly_hours,
    working_minutes,
)

# The one shift of a study that has no working time.
ANY_TIME = ""


class Slot(NamedTuple):
    """`day` is an ISO date or a `named_day`. Whatever is not known is None."""

    day: str | None = None
    shift: str | None = None
    outside: bool = False


UNKNOWN, OUTSIDE = Slot(), Slot(outside=True)


def named_day(name: str) -> str:
    """A day that a file calls "3" or "Monday". It sorts before every date, so it is over."""
    return f"#{name}"


def working_day(key: str | None) -> date | str | None:
    """From a `Slot`'s day: its date, or what a file calls it."""
    if key is None:
        return None
    mark = named_day("")
    return key.removeprefix(mark) if key.startswith(mark) else date.fromisoformat(key)


class WorkingDays:
    """Shifts with the same start and end are one shift, as they are everywhere on screen."""

    def __init__(self, plan: SchedulePlan | None) -> None:
        shifts = plan.shifts if plan else []
        self.shifts: list[Shift] = shifts
        self.hours: dict[str, float] = {}
        self._days_off = frozenset(plan.days_off if plan else ())
        self._minutes: list[tuple[str, timedelta] | None] = [None] * WEEK if shifts else []
        self._on_weekday: list[set[str]] = [set() for _ in range(7)]
        self._ends = [0 if shifts else DAY] * 7
        for shift in shifts:
            label = shift_label(shift)
            self.hours[label] = self.hours.get(label, 0) + weekly_hours([shift])
            for weekday in (day - 1 for day in shift.weekdays):
                self._on_weekday[weekday].add(label)
                self._ends[weekday] = max(self._ends[weekday], shift_span(shift)[1])
                since = (label, timedelta(0)), (label, timedelta(1))
                for start, end in working_minutes(shift):
                    for minute in range(start, end):
                        self._minutes[(weekday * DAY + minute) % WEEK] = since[minute // DAY]
        only_shift = min(self.hours, default=ANY_TIME) if len(self.hours) <= 1 else None
        self._any_day = Slot(None, only_shift)

    def in_force(self, day: date) -> "WorkingDays":
        """The working time of that day. `history.ChangingDays` has more than one."""
        return self

    def mean_hours(
        self,
        days: DaySet,
        undated: int = 0,
        hours_of: Callable[["WorkingDays"], Mapping[str, float]] = lambda one: one.hours,
    ) -> dict[str, float]:
        """Each shift's weekly hours as a mean over `days`, with 0 where it did not exist.

        `undated` days, and no days at all, go by the first working time.
        """
        return dict(hours_of(self))

    def of(
        self, local: datetime | None, day: date | None, name: str | None, within_minutes: int = 1
    ) -> Slot:
        """From what is known of an observation. A day that a file names outranks its date."""
        slot = self.at(local, within_minutes) if local else self.on(day) if day else self._any_day
        return slot._replace(day=named_day(name)) if name and not slot.outside else slot

    def at(self, local: datetime, within_minutes: int = 1) -> Slot:
        """For a time that is known only roughly, the first working minute that it may have been."""
        if not self._minutes:
            return Slot(local.date().isoformat(), ANY_TIME)
        start = local.weekday() * DAY + local.hour * 60 + local.minute
        for minute in range(start, start + within_minutes):
            if found := self._minutes[minute % WEEK]:
                day = local.date() - found[1]
                return OUTSIDE if day in self._days_off else Slot(day.isoformat(), found[0])
        return OUTSIDE

    def on(self, day: date) -> Slot:
        """With no time of day, the shift is known only where that day has just one."""
        if not self._minutes:
            return Slot(day.isoformat(), ANY_TIME)
        worked = self._on_weekday[day.weekday()]
        if not worked or day in self._days_off:
            return OUTSIDE
        return Slot(day.isoformat(), min(worked) if len(worked) == 1 else None)

    def first_unfinished(self, local: datetime) -> date:
        """The first day whose shifts are not all over."""
        minute = local.hour * 60 + local.minute
        for back in (1, 0):
            day = local.date() - timedelta(back)
            if minute + back * DAY < self.in_force(day)._ends[day.weekday()]:
                return day
        return local.date() + timedelta(1)

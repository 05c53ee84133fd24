"""The working times and time zones that a study had before its present ones."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from datetime import date, datetime, timedelta
from typing import Any
from zoneinfo import ZoneInfo

from pydantic import BaseModel, ConfigDict

from app.scheduling.day_set import DaySet
from app.scheduling.plan import SchedulePlan
from app.scheduling.working_days import ANY_TIME, OUTSIDE, Slot, WorkingDays
from app.scheduling.working_time import Shift
from app.scheduling.zone_history import joined_zone


class EarlierShifts(BaseModel):
    """They held on the days before `until`. With no shifts, there was no working time.

    `plan` is the study's stored plan of that time, which gives the rounds until then.
    """

    model_config = ConfigDict(frozen=True)

    first_day: date
    until: date
    shifts: list[Shift]
    plan: dict[str, Any] | None = None


class EarlierZone(BaseModel):
    model_config = ConfigDict(frozen=True)

    name: str
    until: datetime


class Past(BaseModel):
    """Oldest first. Days off are dates, so the plan's one list serves for all times."""

    model_config = ConfigDict(frozen=True)

    working_times: list[EarlierShifts] = []
    zones: list[EarlierZone] = []

    def running(self, today: date) -> dict[int, dict[str, Any]]:
        """By index, the plans that may have rounds to come. Yesterday's night shift may."""
        numbered = enumerate(self.working_times)
        return {at: one.plan for at, one in numbered if one.plan and one.until >= today}

    def with_plans(self, plans: Mapping[int, dict[str, Any]]) -> "Past":
        changed = [
            one.model_copy(update={"plan": plans.get(at, one.plan)})
            for at, one in enumerate(self.working_times)
        ]
        return self.model_copy(update={"working_times": changed})

    def zone(self, present: str) -> ZoneInfo:
        return joined_zone(present, tuple((one.name, one.until) for one in self.zones))


class ChangingDays(WorkingDays):
    """Places each moment by the working time of its own day. `hours` are the latest one's."""

    def __init__(self, plan: SchedulePlan, earlier: Sequence[EarlierShifts]) -> None:
        super().__init__(plan)
        plans = [*(plan.model_copy(update={"shifts": one.shifts}) for one in earlier), plan]
        self._periods = [WorkingDays(one) for one in plans]
        self._changes = [one.until for one in earlier]
        self._any_day = self._periods[0]._any_day

    def in_force(self, day: date) -> WorkingDays:
        return self._periods[bisect_right(self._changes, day)]

    def at(self, local: datetime, within_minutes: int = 1) -> Slot:
        """A night shift that began before a change runs to its end."""
        for day in (local.date(), local.date() - timedelta(1)):
            slot = self.in_force(day).at(local, within_minutes)
            if slot.day == day.isoformat():
                return slot
        return OUTSIDE

    def on(self, day: date) -> Slot:
        return self.in_force(day).on(day)

    def mean_hours(
        self,
        days: DaySet,
        undated: int = 0,
        hours_of: Callable[[WorkingDays], Mapping[str, float]] = lambda one: one.hours,
    ) -> dict[str, float]:
        before = [days.count_before(day) for day in (*self._changes, date.max)]
        counts = [b - a for a, b in zip([-undated, *before], before, strict=False)]
        seen = [(one, count) for one, count in zip(self._periods, counts, strict=True) if count]
        if len(seen) <= 1:
            return dict(hours_of(seen[0][0] if seen else self._periods[0]))
        sums: Counter[str] = Counter()
        for period, count in seen:
            # Days from before there was a working time count as much as those of the first one.
            own = (
                hours_of(period) if period.hours else {ANY_TIME: sum(hours_of(seen[1][0]).values())}
            )
            sums.update({label: hours * count for label, hours in own.items()})
        return {label: total / sum(counts) for label, total in sums.items()}

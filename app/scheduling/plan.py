"""What a manager asks of a schedule, and the shifts that it covers."""

from collections.abc import Iterator
from datetime import date, datetime
from typing import Literal, NamedTuple
from zoneinfo import ZoneInfo

from pydantic import BaseModel, ConfigDict, Field

from app.scheduling.clock import as_datetime, real_span
from app.scheduling.working_time import MAX_SHIFTS, Shift, working_minutes

MAX_SEED = 2**63 - 1
MAX_DAYS_OFF = 1000

Method = Literal["random", "stratified", "systematic", "repeated_systematic"]


class SchedulePlan(BaseModel):
    """When work is done, and how rounds are to be spread over it."""

    # Only the shape is checked here. `draw.check` says why a plan cannot be drawn.
    model_config = ConfigDict(frozen=True)

    method: Method
    first_day: date
    last_day: date
    days_off: list[date] = Field(default=[], max_length=MAX_DAYS_OFF)
    rounds_per_shift: int
    min_gap_minutes: float = 0
    seed: int | None = Field(default=None, ge=0, le=MAX_SEED)
    shifts: list[Shift] = Field(max_length=MAX_SHIFTS)
    repeats: int | None = None
    by_length: bool = Field(
        default=False,
        description="rounds_per_shift is for the longest shift, and others get their part.",
    )
    person_gap_minutes: float = Field(
        default=0,
        ge=0,
        le=24 * 60,
        description="In a self-report study, the least time between two moments of one person.",
    )

    @property
    def shift_minutes(self) -> list[int]:
        """Each shift's working time, on a day with no clock change."""
        return [sum(end - start for start, end in working_minutes(one)) for one in self.shifts]

    @property
    def shifts_differ(self) -> bool:
        return len(set(self.shift_minutes)) > 1


class WorkedShift(NamedTuple):
    day: date
    index: int  # type: ignore[assignment]  # Hides tuple.index, which nothing needs.
    start: datetime
    end: datetime


def rounds_in_shift(plan: SchedulePlan, index: int) -> int:
    """By length, a shift has its part of the longest one's rounds, rounded, and at least one."""
    if not plan.by_length:
        return plan.rounds_per_shift
    minutes = plan.shift_minutes
    longest = max(1, *minutes)
    return max(1, (2 * plan.rounds_per_shift * minutes[index] + longest) // (2 * longest))


def rounds_by_shift(plan: SchedulePlan) -> list[int]:
    return [rounds_in_shift(plan, index) for index in range(len(plan.shifts))]


def rounds_per_day(plan: SchedulePlan) -> float:
    """On average over the weekdays on which a shift starts."""
    weekdays = [set(shift.weekdays) for shift in plan.shifts]
    in_week = sum(len(days) * rounds_in_shift(plan, index) for index, days in enumerate(weekdays))
    return in_week / len(set().union(*weekdays))


def sample_count(plan: SchedulePlan) -> int:
    """How many interleaved samples a repeated systematic schedule has.

    Unless the plan says: 5 to 10 equal samples if the rounds divide that way, otherwise as many
    as can have two rounds each, from 2 to 10.
    """
    if plan.repeats is not None:
        return plan.repeats
    most = max(2, min(10, plan.rounds_per_shift // 2))
    return next((m for m in range(most, 4, -1) if plan.rounds_per_shift % m == 0), most)


def weekly_pattern(plan: SchedulePlan, first: date, last: date) -> Iterator[tuple[date, int]]:
    """The day and index of every shift in order of starting, on days off too."""
    in_order = sorted(enumerate(plan.shifts), key=lambda item: item[1].start)
    for ordinal in range(first.toordinal(), last.toordinal() + 1) if in_order else ():
        day = date.fromordinal(ordinal)
        yield from ((day, i) for i, shift in in_order if day.isoweekday() in shift.weekdays)


def shift_starts(plan: SchedulePlan, tz: ZoneInfo, after: date) -> Iterator[WorkedShift]:
    """The shifts worked from `after` on, but none before the first day.

    They go on past the last day, so that a forecast can say when a longer study would end.
    """
    days_off = set(plan.days_off)
    for day, index in weekly_pattern(plan, max(after, plan.first_day), date(9998, 12, 31)):
        start, end = real_span(plan.shifts[index], day, tz)
        if day not in days_off and start < end:
            yield WorkedShift(day, index, as_datetime(start), as_datetime(end))

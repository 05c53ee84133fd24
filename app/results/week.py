"""How well the observations cover the working week."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import date

from app.scheduling.working_days import WorkingDays
from app.stats.typical_week import MIN_DAYS, shift_weights
from app.studies.sums.week_sums import WeekSums


@dataclass(frozen=True)
class WorkingWeek:
    """`hours` are each shift's in a week. Days from `unfinished` on are not over yet.

    `answered` is given where observations keep no shift, and their moments have to tell.
    `changing` is given where the working time changed, so that hours depend on the days observed.
    """

    hours: Mapping[str, float] = field(default_factory=dict, hash=False)
    unfinished: date = date.max
    answered: tuple[str, ...] | None = None
    changing: WorkingDays | None = None


@dataclass(frozen=True)
class Week:
    """`days_lacking` are the whole days still missing before anything is said of a typical week.

    `outside` and `unplaced` observations are left out of it: they lie outside working time, or
    their day or shift is not known.
    """

    days: int = 0
    days_lacking: int = MIN_DAYS
    unseen_shifts: list[str] = field(default_factory=list)
    weights: dict[str, float] = field(default_factory=dict)
    outside: int = 0
    outside_rounds: int = 0
    unplaced: int = 0

    @property
    def ready(self) -> bool:
        return not self.days_lacking and not self.unseen_shifts


def week_of(sums: WeekSums, working: WorkingWeek) -> Week:
    if working.changing and sums.days:
        working = replace(working, hours=working.changing.mean_hours(sums.dates, sums.undated))
    seen = {shift: own for shift, own in sorted(sums.shifts.items()) if own.rounds}
    hours = [working.hours.get(shift, 1) for shift in seen]
    # A round that found nobody stands for its part of the shift's hours like any other.
    empty = sums.empty_rounds
    weights = shift_weights(hours, [own.rounds + empty[shift] for shift, own in seen.items()])
    unseen = [shift for shift in working.hours if shift not in seen and not empty[shift]]
    if len(working.hours) == 1 and sums.unplaced:
        # Observations with no date can only be from the one shift.
        unseen = []
    if working.answered is not None:
        unseen = [shift for shift in working.hours if shift not in working.answered]
    whole = sum(day < working.unfinished.isoformat() for day in sums.earliest)
    return Week(
        sums.days,
        MIN_DAYS - whole,
        unseen,
        dict(zip(seen, weights, strict=True)),
        sums.outside,
        sums.outside_rounds,
        sums.unplaced,
    )

"""The figures of categories that may overlap, as a question's choices do."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from app.results.estimates import Figures, figures, goal_of
from app.results.part_figures import part_goal, with_part_limits
from app.results.week import WorkingWeek
from app.stats.arrays import Floats
from app.studies.model import Activity, Study, VerdictOn
from app.studies.sums.array_sums import overlapping_keys
from app.studies.sums.week_sums import WeekSums
from app.studies.totals import Totals


def figures_of(
    study: Study, listed: Sequence[Activity], totals: Totals, every: Mapping[str, int] | None
) -> Figures:
    """The limits are the cautious ones, or a typical week's where the verdict rests on that.

    Totals that stand for the whole study come with the number of `every` round by shift.
    """
    rule: VerdictOn = "typical" if study.verdict_on == "typical" else "cautious"
    goal = replace(part_goal(study), verdict_on=rule)
    if every is not None:
        totals.week.settle({})
        goal = replace(goal, working_week=_thinned(study, totals.week, every))
    return figures(_keyed(listed), totals, goal)


def of_part(
    study: Study, listed: Sequence[Activity], totals: Totals, correlations: Floats | None
) -> Figures:
    return with_part_limits(_keyed(listed), [totals], part_goal(study), correlations)[0]


def _keyed(listed: Sequence[Activity]) -> list[Activity]:
    keys = overlapping_keys(len(listed))
    return [replace(one, id=key) for one, key in zip(listed, keys, strict=True)]


def _thinned(study: Study, some: WeekSums, every: Mapping[str, int]) -> WorkingWeek:
    """A shift's weight goes by all its rounds, also those that hold none of `some`."""
    week, nobody = goal_of(study).working_week, study.totals.week.empty_rounds
    kept = {
        shift: own.rounds / (every[shift] + nobody[shift]) for shift, own in some.shifts.items()
    }
    hours = {
        shift: own * kept.get(shift, 1)
        for shift, own in week.hours.items()
        if shift in every or not nobody[shift]
    }
    return replace(week, hours=hours, changing=None)

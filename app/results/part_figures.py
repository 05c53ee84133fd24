"""The figures of many parts at once, such as every day's, in one call of each formula."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from app.results.estimates import Figure, Figures, Goal, figures
from app.stats.arrays import Floats
from app.stats.cautious import Clusters
from app.studies.model import Activity, Study
from app.studies.sums.round_sums import RoundSums
from app.studies.totals import Totals

_Cells = list[dict[str, Any]]
_Kinds = Callable[[Clusters], _Cells]


def part_goal(study: Study) -> Goal:
    return Goal(
        study.limits_confidence, study.half_width, 0, study.verdict_on, by_run=study.has.runs
    )


def with_part_limits(
    listed: Sequence[Activity],
    parts: Sequence[RoundSums],
    goal: Goal,
    correlations: Floats | None,
    *,
    lean: bool = False,
) -> list[Figures]:
    """With the limits of a part, and unless `lean` the plain and cautious ones as well."""

    def kinds(sums: Clusters) -> _Cells:
        return goal.limits(sums, goal.confidence, correlations=correlations).of_part(lean=lean)

    return _of_all(listed, parts, goal, kinds)


def of_parts(listed: Sequence[Activity], parts: Sequence[RoundSums], goal: Goal) -> list[Figures]:
    """The shares and limits that `figures` gives each part, for the days observed.

    A part has no target to reach, so the numbers of observations needed are left at 0.
    """
    return _of_all(listed, parts, goal, lambda sums: goal.limits(sums, goal.confidence).by_kind())


def _of_all(
    listed: Sequence[Activity], parts: Sequence[RoundSums], goal: Goal, kinds: _Kinds
) -> list[Figures]:
    seen = iter(_of_seen(listed, [one for one in parts if one.n], goal, kinds))
    return [next(seen) if one.n else figures(listed, Totals(), goal) for one in parts]


def _of_seen(
    listed: Sequence[Activity], parts: list[RoundSums], goal: Goal, kinds: _Kinds
) -> list[Figures]:
    """The arrays have a line for each part, and a column for each of `listed`."""
    n, rounds, m2 = (
        np.array([getattr(one, name) for one in parts], np.int64).reshape(-1, 1)
        for name in ("n", "rounds", "sum_m2")
    )
    x, x2, xm = (
        np.array(
            [getattr(one, name).get(each.id, 0) for one in parts for each in listed], np.int64
        ).reshape(len(parts), len(listed))
        for name in ("counts", "sum_x2", "sum_xm")
    )
    sums = Clusters._make((rounds, n, m2, x, x2, xm))
    cells = iter(kinds(sums))
    found = [Figures(part.n, part.rounds, goal, []) for part in parts]
    for part, own in zip(parts, found, strict=True):
        basis = own.basis
        for one, cell in zip(listed, cells, strict=False):
            count = part.counts[one.id]
            share = count / part.n
            target = goal.target_for(one, share)
            own.rows.append(Figure(one, count, share, target, 0, 0, basis=basis, n=part.n, **cell))
    return found

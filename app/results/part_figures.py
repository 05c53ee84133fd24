"""The figures of many parts at once, such as every day's, in one call of each formula."""

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from app.results.estimates import Figure, Figures, Goal, figures
from app.results.limits import Limits
from app.results.week import Week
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
    listed: Sequence[Activity], parts: Sequence[RoundSums], goal: Goal, correlations: Floats | None
) -> list[Figures]:
    """With the limits of a part, and the plain and cautious ones as well."""

    def kinds(sums: Clusters) -> _Cells:
        return goal.limits(sums, goal.confidence, correlations=correlations).of_part()

    return _of_all(listed, parts, goal, kinds)


def of_lines(listed: Sequence[Activity], limits: Limits, goal: Goal) -> list[Figures]:
    """For each line of `limits`, with only those that screens show."""
    table, no_week = _Table(listed, limits, goal), Week()
    return [Figures(*size, goal, _Line(table, at), no_week) for at, size in enumerate(table.sizes)]


def shown_ends(part: Figures) -> Floats:
    """Each row's share, lower and upper limit as they are shown, or NaN where it has none."""
    if isinstance(part.rows, _Line):
        return part.rows.ends
    best = (row.best for row in part.rows)
    return np.array([(one.share, one.lower, one.upper) if one else [np.nan] * 3 for one in best])


def names(part: Figures) -> list[str]:
    rows = part.rows
    listed = rows.activities if isinstance(rows, _Line) else (row.activity for row in rows)
    return [one.name for one in listed]


class _Table:
    """Its rows are made on first use, since thousands of cells on a screen need only `ends`."""

    def __init__(self, listed: Sequence[Activity], limits: Limits, goal: Goal) -> None:
        self.listed, self._sums, self._shown, self._goal = listed, limits.sums, limits.part, goal
        self.ends = np.stack([self._shown.share, self._shown.lower, self._shown.upper], axis=-1)
        self.sizes: list[tuple[int, int]] = np.hstack([self._sums.n, self._sums.number]).tolist()

    @cached_property
    def rows(self) -> list[list[Figure]]:
        cells = ({"part": one} for one in self._shown.listed())
        return [
            _rows(Figures(*size, self._goal, []), self.listed, counts, cells)
            for size, counts in zip(self.sizes, self._sums.counts.tolist(), strict=True)
        ]


class _Line(Sequence[Figure]):
    """One part's rows."""

    def __init__(self, table: _Table, at: int) -> None:
        self._table, self._at = table, at
        self.ends: Floats = table.ends[at]

    def __len__(self) -> int:
        return len(self._table.listed)

    def __getitem__(self, index: Any) -> Any:
        return self._table.rows[self._at][index]

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sequence) and list(self) == list(other)

    @property
    def activities(self) -> Sequence[Activity]:
        return self._table.listed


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
    found = []
    for part, counts in zip(parts, x.tolist(), strict=True):
        own = Figures(part.n, part.rounds, goal, [])
        found.append(Figures(part.n, part.rounds, goal, _rows(own, listed, counts, cells)))
    return found


def _rows(
    part: Figures, listed: Sequence[Activity], counts: list[int], cells: Iterator[dict[str, Any]]
) -> list[Figure]:
    n, basis, target = part.n, part.basis, part.goal.target_for
    return [
        Figure(one, count, count / n, target(one, count / n), 0, 0, basis=basis, n=n, **cell)
        for one, count, cell in zip(listed, counts, cells, strict=False)
    ]

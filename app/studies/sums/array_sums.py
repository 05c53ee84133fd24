"""The sums over rounds, worked out from arrays. `totals.Totals` is their incremental form."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self, TypeVar

import numpy as np
from numpy.typing import NDArray

from app.scheduling.working_days import Slot
from app.stats.arrays import Ints
from app.stats.cautious import Clusters
from app.stats.coded_column import Coded, distinct
from app.studies.sums.round_sums import RoundSums
from app.studies.totals import Totals

NO_ROUND = -1

_Sums = TypeVar("_Sums", bound=RoundSums)


def overlapping_keys(count: int) -> range:
    return range(-1, -count - 1, -1)


@dataclass(frozen=True)
class Places:
    """Which categories each row counts under: one activity, or any number of choices.

    `table` has a line of category indexes for each code, padded with −1. `keys` name the
    categories in the totals.
    """

    table: NDArray[np.int16]
    codes: Ints
    keys: Sequence[int]

    @classmethod
    def exclusive(cls, places: Sequence[int], codes: Ints, width: int) -> Self:
        return cls(np.array(places, np.int16).reshape(-1, 1), codes, range(width))

    @classmethod
    def of_lines(cls, lines: Sequence[Sequence[int]], codes: Ints, width: int) -> Self:
        """Each code has any number of categories."""
        table = np.full((len(lines), max(map(len, lines), default=0)), -1, np.int16)
        for line, own in zip(table, lines, strict=True):
            line[: len(own)] = own
        return cls(table, codes, range(width))

    @classmethod
    def overlapping(cls, marks: Coded, count: int) -> Self:
        """`marks` holds tuples of numbers below `count`.

        As with groups, their keys are negative and add nothing to a round's size. Every row also
        counts under one more category, which does.
        """
        table = cls.of_lines([(count, *own) for own in marks.values], marks.narrow, count).table
        return cls(table, marks.narrow, [*overlapping_keys(count), 0])

    def of(self, rows: Ints) -> tuple[Ints, Ints]:
        """Pairs of a position in `rows` and one of that row's categories."""
        lines = self.table[self.codes[rows]]
        at, column = np.nonzero(lines >= 0)
        return at, lines[at, column].astype(np.int64)


def by_part(places: Places, rows: Ints, parts: Ints, rounds: Ints, weights: Ints) -> Ints:
    """A table of sums, indexed by part, kind of sum and category.

    `parts`, `rounds` and `weights` have an entry for each of `rows`. The kinds are Σx, Σx² and Σxm,
    and one more category holds n, Σm² and the number of rounds. Tables of different rounds add up.
    """
    count, width = int(parts.max(initial=0)) + 1, len(places.keys)
    # A cluster is one round within one part. Rows with no round make a cluster too, in which
    # each observation is a round of its own: so its x and m are 1 wherever they are a factor.
    clusters, in_cluster = distinct((rounds + 1) * count + parts)
    in_round, its_part = clusters >= count, clusters % count
    sizes = _added(in_cluster, weights, len(clusters))
    m = np.where(in_round, sizes, 1)
    at, category = places.of(rows)
    cells, in_cell = distinct(in_cluster[at] * width + category)
    cluster, x = cells // width, _added(in_cell, weights[at], len(cells))
    target = its_part[cluster] * width + cells % width
    table = np.empty((count, 3, width + 1), np.int64)
    for kind, terms in enumerate((x, np.where(in_round[cluster], x * x, x), x * m[cluster])):
        table[:, kind, :-1] = _added(target, terms, count * width).reshape(count, width)
    for kind, terms in enumerate((sizes, sizes * m, np.where(in_round, 1, sizes))):
        table[:, kind, -1] = _added(its_part, terms, count)
    return table


def totals_of(sums: Ints, keys: Sequence[int]) -> Totals:
    """From one part of a table."""
    return _filled(Totals(), sums, keys)


def clusters_of(table: Ints) -> Clusters:
    """With a line for each part of the table, and a column for each category."""
    n, m2, rounds = table[:, :, -1:].swapaxes(0, 1)
    return Clusters._make((rounds, n, m2, *table[:, :, :-1].swapaxes(0, 1)))


def totals_with_week(table: Ints, keys: Sequence[int], slots: Sequence[Slot]) -> Totals:
    """From a table whose parts are `slots`. The week is not settled, so rounds can be added."""
    totals, by_shift = totals_of(table.sum(0), keys), defaultdict(list)
    week, seen = totals.week, np.flatnonzero(table[:, 0, -1])
    for at, (*counts, n) in zip(seen.tolist(), table[seen, 0].tolist(), strict=True):
        day, shift, outside = slots[at]
        if outside:
            week.outside += n
            week.outside_rounds += int(table[at, 2, -1])
        elif day is None or shift is None:
            week.unplaced += n
        else:
            by_shift[shift].append(at)
            own = Counter({key: x for key, x in zip(keys, counts, strict=True) if x})
            week.pending.setdefault(day, {})[shift] = own
    for shift, parts in sorted(by_shift.items()):
        week.shifts[shift] = _filled(RoundSums(), table[parts].sum(0), keys)
    return totals


def slots_of_rounds(slots: Coded, rounds: Ints, order: Ints) -> Coded:
    """Each row takes the slot of its round's first row. Ties break as in `totals.note_start`."""
    ranked = sorted(range(len(slots.values)), key=lambda code: str(slots.values[code]))
    ranks, rows = np.argsort(ranked)[slots.narrow], np.flatnonzero(rounds != NO_ROUND)
    own = rounds[rows]
    first = rows[order[rows] == _least(own, order[rows])[own]]
    ranks[rows] = _least(rounds[first], ranks[first])[own]
    return Coded([slots.values[code] for code in ranked], ranks)


def _filled(empty: _Sums, sums: Ints, keys: Sequence[int]) -> _Sums:
    lines = sums.tolist()
    empty.n, empty.sum_m2, empty.rounds = (line.pop() for line in lines)
    for counter, line in zip((empty.counts, empty.sum_x2, empty.sum_xm), lines, strict=True):
        dict.update(counter, zip(keys, line, strict=True))
    return empty


def _added(groups: Ints, terms: Ints, count: int) -> Ints:
    """`np.bincount` would add them as floats."""
    sums = np.zeros(count, np.int64)
    np.add.at(sums, groups, terms)
    return sums


def _least(groups: Ints, values: Ints) -> Ints:
    found = np.full(groups.max(initial=0) + 1, values.max(initial=0))
    np.minimum.at(found, groups, values)
    return found

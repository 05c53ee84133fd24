"""Which categories each observation counts under: one activity, or any number of choices."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from app.stats.arrays import Ints
from app.stats.coded_column import Coded


def overlapping_keys(count: int) -> range:
    return range(-1, -count - 1, -1)


@dataclass(frozen=True)
class Places:
    """`table` has a line of places for each code, padded with −1. `keys` name them in totals."""

    table: NDArray[np.int16]
    codes: Ints
    keys: Sequence[int]

    @classmethod
    def exclusive(cls, places: Sequence[int], codes: Ints, width: int) -> "Places":
        return cls(np.array(places, np.int16).reshape(-1, 1), codes, range(width))

    @classmethod
    def overlapping(cls, marks: Coded, count: int) -> "Places":
        """`marks` holds tuples of numbers below `count`.

        As with groups, their keys are negative and add nothing to a round's size. Every row also
        counts under one more place, which does.
        """
        longest = max(map(len, marks.values), default=0)
        table = np.full((len(marks.values), longest + 1), -1, np.int16)
        for line, own in zip(table, marks.values, strict=True):
            line[: len(own) + 1] = count, *own
        return cls(table, marks.codes, [*overlapping_keys(count), 0])

    def of(self, rows: Ints) -> tuple[Ints, Ints]:
        """Pairs of a position in `rows` and one of that row's places."""
        lines = self.table[self.codes[rows]]
        at, column = np.nonzero(lines >= 0)
        return at, lines[at, column].astype(np.int64)

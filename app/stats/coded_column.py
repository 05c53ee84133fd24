"""Columns with few distinct values, so that work is done once a value and not once a row."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Sequence, Sized
from functools import cached_property, partial
from itertools import compress, count
from operator import eq
from typing import Any

import numpy as np

from app.stats.arrays import Bools, Ints

# Up to this many comparisons of a column are quicker than one look-up for each row.
_FEW_CODES = 8


class Coded:
    """A column as its distinct values, and each row's place among them.

    `narrow` has the codes in the smallest type that fits, in which arithmetic would overflow.
    """

    def __init__(self, values: list[Any], codes: Ints) -> None:
        self.values = values
        self.narrow: Ints = codes.astype(_type_for(values), copy=False)

    @staticmethod
    def of(values: Sequence[Hashable]) -> "Coded":
        coder = Coder()
        coder.add(values)
        return coder.result()

    @property
    def codes(self) -> Ints:
        """A copy that is safe for arithmetic."""
        return self.narrow.astype(np.int64)

    @cached_property
    def index(self) -> dict[Hashable, int]:
        return {value: code for code, value in enumerate(self.values)}

    def taken(self, rows: Ints) -> "Coded":
        """These rows, without the values that none of them has."""
        codes = self.narrow[rows]
        used = np.bincount(codes, minlength=len(self.values)) > 0
        if used.all():
            return Coded(self.values, codes)
        renumbered = (used.cumsum() - 1).astype(codes.dtype)
        return Coded(list(compress(self.values, used.tolist())), renumbered[codes])

    def followed_by(self, other: "Coded") -> "Coded":
        """This column's codes keep their meaning."""
        known = self.index if other.values else {}
        new = [value for value in other.values if value not in known]
        values, codes = self.values + new if new else self.values, count(len(self.values))
        recoded = [known[v] if v in known else next(codes) for v in other.values]
        added = np.array(recoded, _type_for(values)).take(other.narrow)
        return Coded(values, np.concatenate([self.narrow, added]))

    def where(self, test: Callable[[Any], object]) -> Bools:
        passes = np.fromiter(map(bool, map(test, self.values)), bool, len(self.values))
        usual = 2 * np.count_nonzero(passes) > len(passes)
        odd = np.flatnonzero(passes != usual).tolist()
        if len(odd) > _FEW_CODES:
            return passes.take(self.narrow)
        found = np.full(len(self.narrow), usual)
        for code in odd:
            found ^= self.narrow == code
        return found

    def equals(self, wanted: object) -> Bools:
        return self.where(partial(eq, wanted))

    def numbers(self) -> Ints:
        return np.array([value or 0 for value in self.values], dtype=np.int64)[self.narrow]

    def mapped(self, change: Callable[[Any], Hashable]) -> "Coded":
        merged = Coded.of(list(map(change, self.values)))
        if len(merged.values) == len(self.values):
            return Coded(merged.values, self.narrow)
        return Coded(merged.values, merged.narrow.take(self.narrow))

    def blanked(self, rows: Bools, blank: Hashable = None) -> "Coded":
        """`blank` in these rows."""
        own = self.mapped(lambda value: value)
        values = own.values if blank in own.index else [*own.values, blank]
        code = _type_for(values).type(values.index(blank))
        # Products do not branch, and so are quicker than `np.where` on scattered rows.
        return Coded(values, own.narrow * ~rows + code * rows)

    def otherwise(self, fallback: "Coded") -> "Coded":
        """Where this column is None, the other's value."""
        if None not in self.values:
            return self
        codes = np.where(self.equals(None), fallback.codes + len(self.values), self.narrow)
        return Coded([*self.values, *fallback.values], codes).mapped(lambda value: value)


def _type_for(values: Sized) -> np.dtype[Any]:
    return np.min_scalar_type(len(values))


def distinct(numbers: Ints) -> tuple[Ints, Ints]:
    """`np.unique` with its inverse. Numbers that lie close together need no sorting.

    >>> [part.tolist() for part in distinct(np.array([3, -1, 3, 0]))]
    [[-1, 0, 3], [2, 0, 2, 1]]
    """
    if not len(numbers) or np.ptp(numbers) > 8 * len(numbers):
        return np.unique(numbers, return_inverse=True)
    least = numbers.min()
    above = numbers - least
    used = np.bincount(above) > 0
    return np.flatnonzero(used) + least, (used.cumsum() - 1)[above]


def combined(*columns: Coded) -> Coded:
    """Each row's values, as a tuple."""
    shape = [max(1, len(one.values)) for one in columns]
    keys = np.ravel_multi_index([one.narrow for one in columns], shape)
    kinds, codes = distinct(keys)
    own = zip(columns, np.unravel_index(kinds, shape), strict=True)
    return Coded(
        list(zip(*([one.values[k] for k in at.tolist()] for one, at in own), strict=True)), codes
    )


class Coder:
    def __init__(self) -> None:
        self._places: defaultdict[Hashable, int] = defaultdict(count().__next__)
        self._chunks = [np.zeros(0, np.uint8)]

    def add(self, values: Sequence[Hashable]) -> None:
        if values and values[0] == values[-1] and values.count(values[0]) == len(values):
            codes = np.full(len(values), self._places[values[0]], np.int64)
        else:
            codes = np.fromiter(map(self._places.__getitem__, values), np.int64, len(values))
        self._chunks.append(codes.astype(_type_for(self._places)))

    def result(self) -> Coded:
        return Coded(list(self._places), np.concatenate(self._chunks))

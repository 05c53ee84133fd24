"""Columns with few distinct values, so that work is done once a value and not once a row."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import compress, count
from typing import Any

import numpy as np

from app.stats.arrays import Bools, Ints


@dataclass(frozen=True)
class Coded:
    """A column as its distinct values, and each row's place among them."""

    values: list[Any]
    codes: Ints

    @staticmethod
    def of(values: Sequence[Hashable]) -> "Coded":
        coder = Coder()
        coder.add(values)
        return coder.result()

    @cached_property
    def index(self) -> dict[Hashable, int]:
        return {value: code for code, value in enumerate(self.values)}

    def narrowed(self) -> "Coded":
        """For storage. Arithmetic on the narrow codes would overflow."""
        return Coded(self.values, narrow(self.codes))

    def taken(self, rows: Ints) -> "Coded":
        """These rows, without the values that none of them has."""
        codes = self.codes[rows]
        used = np.bincount(codes, minlength=len(self.values)) > 0
        if used.all():
            return Coded(self.values, codes)
        renumbered = (used.cumsum() - 1).astype(codes.dtype)
        return Coded(list(compress(self.values, used.tolist())), renumbered[codes])

    def followed_by(self, other: "Coded") -> "Coded":
        """This column's codes keep their meaning."""
        known = self.index if other.values else {}
        new = [value for value in other.values if value not in known]
        codes = count(len(self.values))
        recoded = np.array(
            [known[v] if v in known else next(codes) for v in other.values], np.int64
        )
        values = self.values + new if new else self.values
        return Coded(values, np.concatenate([self.codes, recoded[other.codes]]))

    def where(self, test: Callable[[Any], object]) -> Bools:
        passes = np.fromiter(map(bool, map(test, self.values)), bool, len(self.values))
        return passes.take(self.codes)

    def equals(self, wanted: object) -> Bools:
        found = [code for code, value in enumerate(self.values) if value == wanted]
        return self.codes == found[0] if len(found) == 1 else np.isin(self.codes, found)

    def numbers(self) -> Ints:
        return np.array([value or 0 for value in self.values], dtype=np.int64)[self.codes]

    def mapped(self, change: Callable[[Any], Hashable]) -> "Coded":
        merged = Coded.of(list(map(change, self.values)))
        if len(merged.values) == len(self.values):
            return Coded(merged.values, self.codes.astype(np.int64, copy=False))
        return Coded(merged.values, merged.codes.take(self.codes))

    def blanked(self, rows: Bools) -> "Coded":
        """None in these rows."""
        # Sums of products do not branch, and so are quicker than `np.where` on scattered rows.
        codes = self.codes + rows * (len(self.values) - self.codes.astype(np.int64, copy=False))
        return Coded([*self.values, None], codes).mapped(lambda value: value)

    def otherwise(self, fallback: "Coded") -> "Coded":
        """Where this column is None, the other's value."""
        missing = self.equals(None)
        codes = np.where(missing, fallback.codes.astype(np.int64) + len(self.values), self.codes)
        return Coded([*self.values, *fallback.values], codes).mapped(lambda value: value)


def narrow(codes: Ints) -> Ints:
    """In the smallest type that holds them."""
    return codes.astype(np.min_scalar_type(codes.max(initial=0)))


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
    keys = np.ravel_multi_index([one.codes for one in columns], shape)
    kinds, codes = distinct(keys)
    own = zip(columns, np.unravel_index(kinds, shape), strict=True)
    return Coded(
        list(zip(*([one.values[k] for k in at.tolist()] for one, at in own), strict=True)), codes
    )


class Coder:
    def __init__(self) -> None:
        self._places: defaultdict[Hashable, int] = defaultdict(count().__next__)
        self._chunks = [np.zeros(0, np.int64)]

    def add(self, values: Sequence[Hashable]) -> None:
        if values and values[0] == values[-1] and values.count(values[0]) == len(values):
            codes = np.full(len(values), self._places[values[0]], np.int64)
        else:
            codes = np.fromiter(map(self._places.__getitem__, values), np.int64, len(values))
        self._chunks.append(codes)

    def result(self) -> Coded:
        return Coded(list(self._places), np.concatenate(self._chunks))

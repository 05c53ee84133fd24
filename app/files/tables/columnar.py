"""A table's cells by column, for reading a large file without a step for each row."""

from array import array
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from itertools import chain, compress, count
from typing import Generic, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

K = TypeVar("K", bound=Hashable)
V = TypeVar("V", bound=Hashable)
Codes = NDArray[np.int64]
Mask = NDArray[np.bool_]

NOTHING = -1


class Unusual(Exception):
    """The fast path by column cannot handle this table: fall back to reading it row by row."""


class Coded(NamedTuple, Generic[K]):
    """For each row an index into `values`, which are in order of first appearance, or `NOTHING`."""

    codes: Codes
    values: list[K]

    def judged(self, judge: Callable[[K], V | None]) -> "Coded[V]":
        """Maps each distinct value once, and merges those with equal results."""
        places: defaultdict[V, int] = defaultdict(count().__next__)
        found = [NOTHING if one is None else places[one] for one in map(judge, self.values)]
        return Coded(np.array([*found, NOTHING])[self.codes], list(places))

    def sizes(self) -> list[int]:
        found: list[int] = np.bincount(self.codes + 1, minlength=len(self.values) + 1).tolist()
        return found[1:]


def coded(values: Iterable[K]) -> Coded[K]:
    """
    >>> coded("abba")
    Coded(codes=array([0, 1, 1, 0]), values=['a', 'b'])
    """
    places: defaultdict[K, int] = defaultdict(count().__next__)
    return Coded(np.fromiter(map(places.__getitem__, values), np.int64), list(places))


class Packed:
    """Each batch of a column is one string, so that all take about as much room as the file."""

    def __init__(self) -> None:
        self._numbers = array("q")
        self._batches: list[tuple[int, list[bytes]]] = []
        self._sound = True

    def add(self, numbers: Iterable[int], rows: Sequence[list[str]]) -> None:
        columns = [_encoded("\0".join(cells)) for cells in zip(*rows, strict=True)]
        self._sound &= all(column.count(0) == len(rows) - 1 for column in columns)
        self._numbers.extend(numbers)
        self._batches.append((len(rows), columns))

    def holds(self, width: int) -> bool:
        """False if a cell contains the separator, or the table grew wider while it was read."""
        return self._sound and all(len(columns) == width for _size, columns in self._batches)

    @property
    def numbers(self) -> Codes:
        return np.frombuffer(self._numbers, np.int64)

    def cells(self, at: int, chosen: Mask) -> Iterator[bytes]:
        return chain.from_iterable(self._chosen(at, chosen))

    def texts(self, at: int) -> Iterator[str]:
        return chain.from_iterable(decoded(one[at]).split("\0") for _size, one in self._batches)

    def coded(self, at: int, chosen: Mask) -> Coded[str]:
        codes, values = coded(self.cells(at, chosen))
        return Coded(codes, list(map(decoded, values)))

    def _chosen(self, at: int, chosen: Mask) -> Iterator[Iterable[bytes]]:
        wanted, start = chosen.tobytes(), 0
        for size, columns in self._batches:
            here, start = wanted[start : start + size], start + size
            if 1 in here:
                cells = columns[at].split(b"\0")
                yield compress(cells, here) if 0 in here else cells


def _encoded(text: str) -> bytes:
    return text.encode("utf-8", "surrogatepass")


def decoded(cell: bytes) -> str:
    return cell.decode("utf-8", "surrogatepass")

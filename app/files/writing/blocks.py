"""A table in blocks of rows, each held by column, so that little work is done once a cell."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime, tzinfo
from itertools import groupby, islice
from types import NoneType
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from app import clock

Cell = str | int | float | bool | date | datetime | None
Micros = NDArray[np.int64]

# Small enough that no step holds the GIL for long, since taps may be waiting for it.
BLOCK_ROWS = 1000
DAY = 86_400_000_000

_BARE_LINES = re.compile(r"(?:[0-9A-Za-z][0-9A-Za-z:./-]{0,99}\n)*")


class Spelling(Protocol):
    """A file format. Each method for many cells gives what `cell` would give for each."""

    def cell(self, cell: Cell) -> str: ...

    def bare(self, texts: Sequence[str]) -> Iterable[str]:
        """Such as ids, in which no format has anything to escape."""

    def floats(self, finite: Sequence[float]) -> Iterable[str]: ...

    def instants(self, wall_clock: Micros, offsets: Micros) -> Iterable[str]:
        """Both in microseconds, the first since 1970."""


@dataclass(frozen=True)
class Lookup:
    """A column of few distinct keys, each of which stands for a cell."""

    keys: Sequence[Any]
    cell_of: Callable[[Any], Cell]

    def __len__(self) -> int:
        return len(self.keys)

    def __iter__(self) -> Iterator[Cell]:
        return map(self.cell_of, self.keys)

    def spelled(self, spelling: Spelling) -> list[str]:
        known = {key: spelling.cell(self.cell_of(key)) for key in set(self.keys)}
        return list(map(known.__getitem__, self.keys))


@dataclass(frozen=True)
class Instants:
    """Microseconds since 1970, to be shown in `zone`. Where there are none, the row's day."""

    micros: Sequence[int | None]
    zone: tzinfo
    days: Sequence[date | None]

    def __len__(self) -> int:
        return len(self.micros)

    def __iter__(self) -> Iterator[Cell]:
        for micros, day in zip(self.micros, self.days, strict=True):
            yield day if micros is None else self._local(micros)

    def spelled(self, spelling: Spelling) -> list[str]:
        distinct = dict.fromkeys(self.micros)
        untimed = distinct.pop(None, False) is None
        instants = np.array(list(distinct), np.int64)
        offsets = self._offsets(instants)
        known = dict(zip(distinct, spelling.instants(instants + offsets, offsets), strict=True))
        if not untimed:
            return list(map(known.__getitem__, self.micros))
        days = spelled(self.days, spelling)
        return [known.get(micros, day) for micros, day in zip(self.micros, days, strict=True)]

    def _offsets(self, instants: Micros) -> Micros:
        """UTC offsets, looked up by day, or by instant on a day when the clocks change."""
        days, places = np.unique(instants // DAY, return_inverse=True)
        first, last = (self._asked(days * DAY + within)[places] for within in (0, DAY - 1))
        changing = first != last
        first[changing] = self._asked(instants[changing])
        return first

    def _asked(self, instants: Micros) -> Micros:
        offsets = [self._local(micros).utcoffset() for micros in instants.tolist()]
        return np.array(offsets, "timedelta64[us]").astype(np.int64)

    def _local(self, micros: int) -> datetime:
        return clock.from_micros(micros).astimezone(self.zone)


Column = Sequence[Cell] | Lookup | Instants
Block = Sequence[Column]


@dataclass(frozen=True)
class Blocks:
    """Rows that are made by column. Like a generator's, they can be read once."""

    blocks: Iterable[Block]

    def __iter__(self) -> Iterator[Sequence[Cell]]:
        for block in self.blocks:
            yield from zip(*block, strict=True)


def blocks_of(rows: Iterable[Sequence[Cell]]) -> Iterator[Block]:
    """A block without columns stands for one row without cells."""
    if isinstance(rows, Blocks):
        yield from rows.blocks
        return
    for width, alike in groupby(rows, len):
        while some := list(islice(alike, BLOCK_ROWS if width else 1)):
            yield list(zip(*some, strict=True))


def height_of(block: Block) -> int:
    return len(block[0]) if block else 1


def spelled(column: Column, spelling: Spelling) -> list[str]:
    if isinstance(column, Lookup | Instants):
        return column.spelled(spelling)
    cells: Sequence[Any] = column
    kinds = set(map(type, cells))
    if kinds == {float} and np.isfinite(cells).all():
        return list(spelling.floats(cells))
    if kinds == {str} and _are_bare(cells):
        return list(spelling.bare(cells))
    # Others can be equal and yet be spelled apart: 1 and True, 0.0 and -0.0, instants in two zones.
    if kinds <= {NoneType, str, int, date} or kinds <= {NoneType, bool}:
        return Lookup(cells, lambda cell: cell).spelled(spelling)
    return list(map(spelling.cell, cells))


def _are_bare(texts: Sequence[str]) -> bool:
    lines = "\n".join(texts) + "\n"
    return _BARE_LINES.fullmatch(lines) is not None and lines.count("\n") == len(texts)

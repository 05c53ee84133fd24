"""What calamine passes over in a sheet: hidden rows, and cells that it gives as empty."""

from collections import Counter
from dataclasses import dataclass, field
from typing import NamedTuple

_MOST_IN_A_COLUMN = 1000


class UnknownCell(NamedTuple):
    """`row` counts from 1 and `column` from 0. With no `error`, it is a formula with no value."""

    row: int
    column: int
    error: str


@dataclass
class Unseen:
    hidden_rows: set[int] = field(default_factory=set)
    cells: list[UnknownCell] = field(default_factory=list)
    _in_column: Counter[int] = field(default_factory=Counter)

    def add(self, row: int, column: int, error: str) -> None:
        self._in_column[column] += 1
        if self._in_column[column] <= _MOST_IN_A_COLUMN:
            self.cells.append(UnknownCell(row, column, error))

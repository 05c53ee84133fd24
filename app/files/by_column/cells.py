"""The columns of the rows that are still in play."""

from collections.abc import Hashable, Sequence
from typing import TypeVar

import numpy as np

from app.files.layouts import CellReader
from app.files.tables.packed import NOTHING, Coded, Codes, Mask, Packed, Unusual
from app.files.tables.table import Table
from app.files.totals.labels import is_called_total

V = TypeVar("V", bound=Hashable)


class Cells:
    def __init__(self, table: Table, packed: Packed) -> None:
        self._table, self.packed = table, packed
        self.chosen: Mask = ~np.isin(packed.numbers, list(table.aside))

    @property
    def numbers(self) -> Codes:
        return self.packed.numbers[self.chosen]

    def among(self, rows: Mask) -> Mask:
        """`rows` has a place for each chosen row, and the result one for each of the file."""
        found = self.chosen.copy()
        found[self.chosen] = rows
        return found

    def keep(self, rows: Mask) -> None:
        self.chosen = self.among(rows)

    def read(self, column: str | None, reader: CellReader[V]) -> Coded[V]:
        """`reader` gets each different cell in a row of its own, so its errors name no true row."""
        at = self._table.find(column or "")
        if at is None:
            return Coded(np.broadcast_to(np.int64(NOTHING), int(self.chosen.sum())), [])
        row = [""] * len(self._table.columns)

        def judge(cell: str) -> V | None:
            row[at] = cell
            return reader(0, row)

        return self.packed.coded(at, self.chosen).judged(judge)

    def refuse_totals(self, rows: Mask) -> None:
        """If the first filled cell of one of these rows calls it a total."""
        rows = self.among(rows)
        for at in range(len(self._table.columns)):
            labels = self.packed.coded(at, rows).judged(lambda cell: cell.strip() or None)
            # A timestamp would cost the most, and holds no word.
            if any(is_called_total(one) for one in labels.values if one.strip("0123456789-:. TZ")):
                raise Unusual
            rows[rows.copy()] = labels.codes == NOTHING


def together(columns: Sequence[Codes]) -> Codes:
    """One code for each combination, and `NOTHING` where all columns have that."""
    joint = columns[0]
    for codes in columns[1:]:
        pairs = (joint + 1) * (codes.max(initial=0) + 2) + codes + 1
        joint = np.where(pairs, np.unique(pairs, return_inverse=True)[1], NOTHING)
    return joint


def firsts(codes: Codes) -> Codes:
    """For each code from 0, the first row that has it, or the number of rows."""
    found = np.full(codes.max(initial=NOTHING) + 2, len(codes))
    np.minimum.at(found, codes, np.arange(len(codes)))
    return found[:-1]

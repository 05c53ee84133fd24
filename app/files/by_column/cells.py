"""A table's columns, narrowed to the rows that have not been left out."""

from collections.abc import Hashable, Sequence
from typing import TypeVar

import numpy as np

from app.files.cells.total_words import is_called_total
from app.files.layouts.base import CellReader
from app.files.tables.columnar import NOTHING, Coded, Codes, Mask, Packed, Unusual
from app.files.tables.table import Table

V = TypeVar("V", bound=Hashable)


class Cells:
    def __init__(self, table: Table, packed: Packed) -> None:
        self._table, self.packed = table, packed
        self.chosen: Mask = ~np.isin(packed.numbers, list(table.aside))

    @property
    def numbers(self) -> Codes:
        return self.packed.numbers[self.chosen]

    def among(self, rows: Mask) -> Mask:
        """Expands a mask over the chosen rows to a mask over all rows of the file."""
        found = self.chosen.copy()
        found[self.chosen] = rows
        return found

    def keep(self, rows: Mask) -> None:
        self.chosen = self.among(rows)

    def read(self, column: str | None, reader: CellReader[V]) -> Coded[V]:
        """Calls `reader` once for each distinct cell, so its errors name no real row."""
        at = self._table.find(column or "")
        if at is None:
            return Coded(np.broadcast_to(np.int64(NOTHING), int(self.chosen.sum())), [])
        row = [""] * len(self._table.columns)

        def judge(cell: str) -> V | None:
            row[at] = cell
            return reader(0, row)

        return self.packed.coded(at, self.chosen).judged(judge)

    def refuse_totals(self, rows: Mask) -> None:
        """Raises `Unusual` if one of these rows starts with a word such as "Total"."""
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

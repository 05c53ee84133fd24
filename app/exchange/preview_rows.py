"""The rows of a sheet that a preview shows: all of a small one, and what matters of a large one."""

import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from heapq import nsmallest
from itertools import islice, takewhile
from typing import NamedTuple

from app.errors import SnapreadError
from app.files.messages import SheetRow, row_name
from app.files.row_roles import RowQuestion, RowRole
from app.files.tables.combined_sheets import Stack
from app.files.tables.delimited import Record
from app.files.tables.table import Table, filled_rows
from app.language import _

_WHOLE_ROWS, _WHOLE_CELLS = 100, 3000
_TOP, _TAIL, _OF_EACH_ROLE = 10, 5, 15
_LONGEST_CELL = 60


class ShownRow(NamedTuple):
    """`after_gap` is whether rows that hold something are not shown before it."""

    number: int
    cells: list[str]
    role: str
    in_question: bool = False
    after_gap: bool = False

    @property
    def place(self) -> str:
        """Where it stands, if that is in one of several sheets."""
        number = self.number
        return f"{number.sheet}: {number.row}" if isinstance(number, SheetRow) else ""


def rows_in_question(error: SnapreadError, table: Table | None = None) -> list[int]:
    """Those that a question is about, or that a refusal names."""
    if isinstance(error, RowQuestion):
        return error.rows
    named = re.escape(_("Row %(row)s", row="ROW")).replace("ROW", r"(\d{1,7})")
    rows = [int(row) for row in re.findall(rf"\b{named}", error.message, re.IGNORECASE)]
    if rows and table and isinstance(table.source, Stack):
        own = (row for row, _cells in table if isinstance(row, SheetRow) and row.row in rows)
        return [row for row in own if row_name(row) in error.message] or rows
    return rows


def of_table(table: Table, roles: dict[int, RowRole], asked: Collection[int]) -> list[ShownRow]:
    wanted = {table.header_row, *nsmallest(_WHOLE_ROWS, asked)}
    for role in ("heading", "total", "left_out"):
        wanted.update(nsmallest(_OF_EACH_ROLE, (row for row in roles if roles[row] == role)))
    width, tail = len(table.columns), table.tail()
    small = table.row_count <= _WHOLE_ROWS and table.row_count * width <= _WHOLE_CELLS
    wanted.update(number for number, _cells in (tail if small else tail[-_TAIL:]))
    top = list(islice(table, _TOP))
    wanted.update(number for number, _cells in top)
    # As they are read, with the dates that were carried down.
    as_read = dict([*top, *tail, (table.header_row, table.headings)])
    rows = filled_rows(table.source) if small else _through(table.source, tail, wanted)
    shown, after_gap = [], False
    for number, cells in rows:
        kind = roles.get(number, "data")
        if small and number > table.header_row and number not in as_read:
            # Such as a date on a row of its own, which heads the rows beneath it.
            wanted.add(number)
            kind = roles.get(number, "heading")
        if number in wanted:
            held = _cut(as_read.get(number, cells), width)
            shown.append(ShownRow(number, held, kind, number in asked, after_gap))
        after_gap = number not in wanted
    return shown


def _through(source: Iterable[Record], tail: list[Record], wanted: set[int]) -> Iterator[Record]:
    """Reads only one row past the last wanted one that the tail lacks, which tells of a gap."""
    last, reached = max(wanted.difference(number for number, _cells in tail), default=0), 0
    for reached, cells in filled_rows(source):
        yield reached, cells
        if reached > last:
            break
    yield from (row for row in tail if row[0] > reached)


def of_source(source: Iterable[Record], asked: Collection[int]) -> list[ShownRow]:
    """For a sheet in which no table was found. Its rows have no role."""
    rows = filled_rows(source)
    top = list(islice(rows, _TOP))
    further = takewhile(lambda row: row[0] <= max(asked, default=0), rows)
    picked = top + [row for row in further if row[0] in asked]
    width = min(max((len(cells) for _number, cells in picked), default=0), _WHOLE_CELLS // _TOP)
    return [
        ShownRow(number, _cut(cells, width), "", number in asked, at >= _TOP)
        for at, (number, cells) in enumerate(picked)
    ]


def _cut(cells: Sequence[str], width: int) -> list[str]:
    short = [
        cell if len(cell) <= _LONGEST_CELL else cell[:_LONGEST_CELL] + "…" for cell in cells[:width]
    ]
    return short + [""] * (width - len(short))

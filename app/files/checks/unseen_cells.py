"""Cells of a workbook that only look empty, and rows that only look absent."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager
from typing import NamedTuple

from app.errors import Invalid
from app.files import vocabulary
from app.files.cells.addresses import column_name
from app.files.mapping import Mapping, single_columns
from app.files.messages import Question, RowNumbers, SheetRow, quote
from app.files.tables.combined_sheets import Stack
from app.files.tables.table import Table
from app.files.tables.worksheet import Worksheet
from app.language import _, ngettext

_Place = tuple[str, int]


class _Cell(NamedTuple):
    """`column` is the table's name for it, or None beside the table."""

    place: _Place
    column: str | None
    address: str
    error: str


@contextmanager
def blamed_first(table: Table) -> Iterator[None]:
    """Such cells are the likelier cause where a table cannot be made out at all."""
    try:
        yield
    except Invalid as problem:
        cells = list(_unknown_cells(table))
        many = 2 * len(cells) >= min(table.row_count, 1000)
        if cells and (many or not isinstance(problem, Question)):
            raise _refusal(cells[0]) from None
        raise


def check_unseen(table: Table, mapping: Mapping, not_data: Collection[int]) -> list[str]:
    """Refuses a cell with no known value that could change the result. Returns notices."""
    unknown = list(_unknown_cells(table))
    hidden = {sheet.name: sheet.unseen.hidden_rows for sheet, *_rest in _sheets(table)}
    if not unknown and not any(hidden.values()):
        return []
    read, passed_over = RowNumbers(), set()
    for number, cells in table:
        place = (number.sheet, number.row) if isinstance(number, SheetRow) else None
        place = place or (table.sheet or "", number)
        if number in not_data or vocabulary.is_total(cells[0]):
            passed_over.add(place)
        elif place[1] in hidden[place[0]]:
            read.add(number)
    matters = {one: _matters(one, mapping) for one in {cell.column for cell in unknown}}
    for cell in unknown:
        if matters[cell.column] and cell.place not in passed_over:
            raise _refusal(cell)
    notices = read.notice(
        ngettext(
            "Read %(count)s row that is hidden or filtered out in the workbook",
            "Read %(count)s rows that are hidden or filtered out in the workbook",
            read.count,
        )
    )
    if unknown:
        notices.append(
            _(
                "Cells that are not used, such as %(cell)s, hold an error or a formula with no "
                "stored value.",
                cell=unknown[0].address,
            )
        )
    return notices


def _matters(column: str | None, mapping: Mapping) -> bool:
    if mapping.layout in ("rows", "counts", "out_of"):
        named = single_columns(dict(mapping) | {"note_column": None})
        return column in (*named, *(mapping.round_columns or ()), *mapping.answer_columns)
    # A column of counts may have been passed over for the very reason that it looks empty.
    if column is None or column in (mapping.note_column, *(mapping.left_out_columns or ())):
        return False
    share = "%" in column or vocabulary.key(column) in vocabulary.SHARE
    return column in (mapping.tally_columns or ()) or not (share or vocabulary.is_total(column))


def _sheets(table: Table) -> list[tuple[Worksheet, int, list[int]]]:
    """Each with the first row that counts, and the table's place for each of its columns."""
    if isinstance(table.source, Stack):
        return table.source.placed_sheets()
    if isinstance(table.source, Worksheet):
        first = table.header_row or max(table.above, default=0) + 1
        return [(table.source, first, list(range(len(table.columns))))]
    return []


def _unknown_cells(table: Table) -> Iterator[_Cell]:
    for sheet, first, places in _sheets(table):
        columns = dict(enumerate(table.columns))
        names = {at: columns.get(place) for at, place in enumerate(places, sheet.left)}
        for row, column, error in sheet.unseen.cells:
            if row >= first:
                address = f"{column_name(column)}{row}"
                if len(sheet.names) > 1:
                    address = _(
                        "%(row)s of the sheet %(sheet)s", row=address, sheet=quote(sheet.name)
                    )
                yield _Cell((sheet.name, row), names.get(column), address, error)


def _refusal(cell: _Cell) -> Invalid:
    if cell.error:
        message = _(
            "Cell %(cell)s holds the error %(error)s. Correct it or clear it in the workbook.",
            cell=cell.address,
            error=quote(cell.error),
        )
    else:
        message = _(
            "Cell %(cell)s holds a formula with no stored value. Open the workbook in a "
            "spreadsheet and save it again.",
            cell=cell.address,
        )
    return Invalid(message, "file")

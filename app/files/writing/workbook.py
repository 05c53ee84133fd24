"""Writes an XLSX workbook in flat memory.

XlsxWriter makes the frame: sheets, formats, widths and the chart. It takes too long over each
cell, so the rows are written by `sheet_xml` and set into that frame.
"""

import io
import re
import shutil
import tempfile
import zipfile
from collections.abc import Iterable, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, replace
from datetime import datetime
from itertools import islice
from typing import IO, Any, BinaryIO, NamedTuple

from app import words
from app.errors import TooLarge
from app.files.writing.bar_chart import Bar, Cells, bar_chart
from app.files.writing.blocks import Cell, blocks_of, height_of
from app.files.writing.front_sheet import FrontSheet, write_front
from app.files.writing.sheet_xml import Look, column_name, rows_xml
from app.language import _

EXCEL_ROWS = 1_048_576
MEASURED_ROWS = 200
MIN_WIDTH, MAX_WIDTH = 8, 60

_FORMATS: dict[Look, dict[str, Any]] = {
    Look.HEADER: {"bold": True, "bottom": 1},
    Look.PERCENT: {"num_format": "0.0%"},
    Look.DATE: {"num_format": "yyyy-mm-dd"},
    Look.INSTANT: {"num_format": "yyyy-mm-dd hh:mm:ss"},
}


@dataclass(frozen=True)
class ShareChart:
    """A bar for each row, with its limits as error bars. Columns are named as in the header."""

    label: str
    share: str
    lower: str
    upper: str
    title: str = "Share of time"


@dataclass(frozen=True)
class Sheet:
    name: str
    header: Sequence[str]
    rows: Iterable[Sequence[Cell]]
    percent_columns: Sequence[str] = ()
    chart: ShareChart | None = None


class _Filled(NamedTuple):
    """A sheet's XML starts with its size, so its rows wait in a file until that is known."""

    sheet: Sheet
    xml: IO[bytes]
    height: int
    widths: list[int]


def write_workbook(
    target: BinaryIO, sheets: Iterable[Sheet], front: FrontSheet | None = None
) -> None:
    """Instants are written as the wall-clock time of their own zone, since Excel has no zones."""
    with ExitStack() as stack:
        filled = [_fill(one, stack.enter_context(tempfile.TemporaryFile())) for one in sheets]
        numbered = enumerate(filled, 2 if front else 1)
        parts = {f"xl/worksheets/sheet{at}.xml": one for at, one in numbered}
        frame = stack.enter_context(zipfile.ZipFile(_frame(filled, front)))
        book = zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED, compresslevel=1)
        with book:
            for name in frame.namelist():
                if name in parts:
                    _set_rows(book, name, frame.read(name), parts[name])
                else:
                    book.writestr(name, frame.read(name))


def _fill(sheet: Sheet, xml: IO[bytes]) -> _Filled:
    if sheet.chart:
        sheet = replace(sheet, rows=list(sheet.rows))
    widths = [len(name) for name in sheet.header]
    looks = [Look.PERCENT if name in sheet.percent_columns else Look.PLAIN for name in sheet.header]
    for block in blocks_of([sheet.header]):
        xml.write(rows_xml(block, 1, [Look.HEADER] * len(block)))
    height = 1
    for block in blocks_of(sheet.rows):
        if height + height_of(block) > EXCEL_ROWS:
            raise TooLarge(
                _(
                    "The sheet “%(name)s” needs more than the %(most)s rows that Excel "
                    "allows. Download it as CSV instead.",
                    name=sheet.name,
                    most=words.number(EXCEL_ROWS),
                )
            )
        if height <= MEASURED_ROWS:
            for at, column in enumerate(block[: len(widths)]):
                measured = islice(column, MEASURED_ROWS + 1 - height)
                widths[at] = max(widths[at], *map(_width, measured))
        xml.write(rows_xml(block, height + 1, looks))
        height += height_of(block)
    return _Filled(sheet, xml, height, widths)


def _frame(sheets: Iterable[_Filled], front: FrontSheet | None) -> io.BytesIO:
    import xlsxwriter

    frame = io.BytesIO()
    with xlsxwriter.Workbook(frame, {"in_memory": True}) as book:
        # Formats are numbered as they are first asked for, which gives each its `Look`.
        for look in sorted(_FORMATS):
            book.add_format(_FORMATS[look])._get_xf_index()
        if front:
            write_front(book, front)
        for sheet, _xml, _height, widths in sheets:
            page = book.add_worksheet(sheet.name)
            page.freeze_panes(1, 0)
            # Without a cell there would be no place for the rows.
            page.write_number(0, 0, 0)
            for column, width in enumerate(widths):
                page.set_column(column, column, min(max(width + 2, MIN_WIDTH), MAX_WIDTH))
            if sheet.chart:
                _draw(book, page, sheet, sheet.chart, list(sheet.rows))
    return frame


def _set_rows(book: zipfile.ZipFile, name: str, frame: bytes, filled: _Filled) -> None:
    head, tail = re.split(rb"(?<=<sheetData>).*(?=</sheetData>)", frame)
    size = f'<dimension ref="A1:{column_name(max(len(filled.widths) - 1, 0))}{filled.height}"/>'
    # Not every reader knows ZIP64, so it is kept for the sheets that need it.
    huge = filled.xml.tell() > zipfile.ZIP64_LIMIT * 0.99
    filled.xml.seek(0)
    with book.open(name, "w", force_zip64=huge) as part:
        part.write(re.sub(rb"<dimension [^>]*>", size.encode(), head))
        shutil.copyfileobj(filled.xml, part, 256 * 1024)
        part.write(tail)


def _width(cell: Cell) -> int:
    if cell is None:
        return 0
    if isinstance(cell, datetime):
        return len("2026-01-01 00:00:00")
    return MIN_WIDTH if isinstance(cell, float) else len(str(cell))


def _draw(
    book: Any, page: Any, sheet: Sheet, spec: ShareChart, rows: Sequence[Sequence[Cell]]
) -> None:
    if not rows:
        return
    label, share, lower, upper = map(
        sheet.header.index, (spec.label, spec.share, spec.lower, spec.upper)
    )
    bars = [
        Bar(
            str(row[label]),
            _distance(0, row[share]),
            _distance(row[lower], row[share]),
            _distance(row[share], row[upper]),
        )
        for row in rows
    ]
    chart = bar_chart(book, spec.title, bars, Cells(sheet.name, 1, label, share))
    chart.set_size({"width": 720, "height": max(260, 110 + 26 * len(rows))})
    page.insert_chart(len(rows) + 2, 0, chart)


def _distance(start: Cell, end: Cell) -> float:
    if isinstance(start, int | float) and isinstance(end, int | float):
        return end - start
    return 0.0

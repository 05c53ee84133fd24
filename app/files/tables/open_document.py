"""Measures an ODS workbook before it is loaded, and finds its merged cells.

One row or cell can stand for a million like it, and calamine spells out all sheets at once.
"""

import zipfile
from xml.parsers import expat

from app.errors import Invalid
from app.files import limits
from app.files.tables.size_checks import check_density, check_range, has_password, unpacks_too_far
from app.files.tables.unseen import Unseen
from app.language import _

# The first and the last cell, each as (row, column) from 0.
Merge = tuple[tuple[int, int], tuple[int, int]]

_SPREADSHEET = b"application/vnd.oasis.opendocument.spreadsheet"
_CELLS = ("table:table-cell", "table:covered-table-cell")


def check_ods(archive: zipfile.ZipFile) -> tuple[dict[str, list[Merge]], dict[str, Unseen]]:
    if not archive.read("mimetype").startswith(_SPREADSHEET):
        raise Invalid(
            _(
                "This is an OpenDocument text, drawing or presentation, not a workbook. Save the "
                "table as ODS, XLSX or CSV."
            ),
            "file",
        )
    if b"encryption-data" in archive.read("META-INF/manifest.xml"):
        raise has_password()
    measure, parser = _Measure(), expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler = measure.start
    parser.CharacterDataHandler = measure.text
    parser.EntityDeclHandler = _refuse_entity
    with archive.open("content.xml") as stream:
        parser.ParseFile(stream)
    measure.start("table:table", {})  # This ends the last cell and the last sheet.
    return measure.merges, measure.unseen


def _refuse_entity(*_declaration: object) -> None:
    raise ValueError("no spreadsheet declares entities")


class _Measure:
    def __init__(self) -> None:
        self.merges: dict[str, list[Merge]] = {}
        self._merged: list[Merge] = []
        self.unseen: dict[str, Unseen] = {}
        self._unseen = Unseen()
        self._hidden = self._in_error = self._no_value = False
        self._earlier_cells = self._copied = self._filled = 0
        self._height = self._width = self._row = self._column = 0
        self._rows = self._copies = 1

    def start(self, tag: str, given: dict[str, str]) -> None:
        if self._no_value and tag != "text:p":
            self._unseen.add(self._row, self._column - 1, "")
        self._no_value = False
        if tag in _CELLS:
            self._cell(given)
        elif tag == "table:table-row":
            self._rows = _count(given, "table:number-rows-repeated")
            self._row, self._column = self._row + self._rows, 0
            self._hidden = given.get("table:visibility", "visible") != "visible"
        elif tag == "text:s":
            self.copy(_count(given, "text:c"))
        elif tag == "table:table":
            self._end_sheet()
            self._unseen = self.unseen.setdefault(given.get("table:name", ""), Unseen())
            self._merged = self.merges.setdefault(given.get("table:name", ""), [])

    def _end_sheet(self) -> None:
        check_density(self._height, self._width, self._filled)
        self._earlier_cells += self._height * self._width
        self._height = self._width = self._row = self._filled = 0

    def text(self, text: str) -> None:
        if self._in_error and text.strip():
            self._in_error = False
            self._unseen.add(self._row, self._column - 1, text)
        self.copy(len(text))

    def copy(self, characters: int) -> None:
        self._copied += characters * self._copies
        if self._copied > limits.MAX_UNPACKED_BYTES:
            raise unpacks_too_far()

    def _cell(self, given: dict[str, str]) -> None:
        columns = _count(given, "table:number-columns-repeated")
        self._column += columns
        self._copies, self._in_error = 1, given.get("calcext:value-type") == "error"
        # Empty cells pad every sheet to its full size, and take no room.
        if not any("value" in name or "formula" in name for name in given):
            return
        self._copies = columns * self._rows
        self._height, self._width = self._row, max(self._width, self._column)
        check_range(self._height, self._width)
        if self._earlier_cells + self._height * self._width > limits.MAX_CELLS:
            raise unpacks_too_far()
        self.copy(len(given.get("office:string-value", "")) + len(given.get("table:formula", "")))
        self._filled += self._copies
        if self._hidden:
            self._hidden = False
            self._unseen.hidden_rows.update(range(self._row - self._rows + 1, self._row + 1))
        # A formula that gives empty text has no type either, but has a paragraph.
        self._no_value = "table:formula" in given and not any("value" in name for name in given)
        if (spanned := _count(given, "table:number-rows-spanned")) > 1:
            row, column = self._row - self._rows, self._column - columns
            self._merged.append(((row, column), (row + spanned - 1, column)))


def _count(given: dict[str, str], name: str) -> int:
    return max(1, int(given.get(name, 1)))

"""The rows of a sheet of an XLSX, XLS or ODS file, as the text that a clean CSV would hold."""

import io
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, datetime, time, timedelta
from functools import cached_property
from itertools import islice
from typing import TYPE_CHECKING

from app.errors import Invalid, SnapreadError
from app.files import own_headings, vocabulary
from app.files.messages import Question, choices, listing, quote
from app.files.names import fold
from app.files.tables.delimited import Record
from app.files.tables.old_excel import check_xls
from app.files.tables.open_document import Merge, check_ods
from app.files.tables.size_checks import check_size, check_workbook
from app.files.tables.unseen import Unseen
from app.files.tables.xlsx_parts import unseen_in
from app.language import _

if TYPE_CHECKING:
    from python_calamine import CalamineSheet, CalamineWorkbook


ZIP, OLD_OFFICE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_DAY_ZERO = {
    (1900, 1, 1): datetime(1899, 12, 31),  # noqa: DTZ001
    (1904, 1, 2): datetime(1904, 1, 1),  # noqa: DTZ001
}


class Workbook:
    def __init__(self, content: bytes) -> None:
        from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

        with _damage_reported():
            self._content = content
            self._merges, unseen = _checked(content)
            self._book = CalamineWorkbook.from_filelike(io.BytesIO(content))
            listed = self._book.sheets_metadata
        if isinstance(unseen, list):
            unseen = {one.name: its for one, its in zip(listed, unseen, strict=False)}
        self._unseen = unseen
        sheets = [one for one in listed if one.typ == SheetTypeEnum.WorkSheet]
        self.names = [one.name for one in sheets]
        self.visible = [one.name for one in sheets if one.visible == SheetVisibleEnum.Visible]
        own = own_headings.observation_sheets() if len(self.visible) > 1 else set()
        self.own_sheet = next((name for name in self.visible if fold(name) in own), None)

    def load(self, name: str | None) -> tuple["CalamineSheet", list[Merge]]:
        """With no name, the sheet that most likely holds the observations."""
        with _damage_reported():
            book = self._book
            sheet = _named(book, self.names, name) if name else _likeliest(book, self.visible)
            return sheet, self._merges.get(sheet.name) or sheet.merged_cell_ranges or []

    def unseen(self, name: str) -> Unseen:
        if self._unseen is not None:
            return self._unseen.get(name, Unseen())
        with _damage_reported(), zipfile.ZipFile(io.BytesIO(self._content)) as archive:
            return unseen_in(archive, name)


def _checked(
    content: bytes,
) -> tuple[dict[str, list[Merge]], dict[str, Unseen] | list[Unseen] | None]:
    """Refuses what is too large to load. Gives what it found on the way that calamine does not."""
    if content.startswith(OLD_OFFICE):
        return {}, check_xls(content)
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        parts = archive.namelist()
        if "mimetype" in parts and "META-INF/manifest.xml" in parts:
            check_size(archive)
            if "xl/workbook.xml" in parts:
                raise ValueError("two formats in one file")
            return check_ods(archive)
    check_workbook(content)
    return {}, None


class Worksheet:
    def __init__(self, content: bytes | Workbook, name: str | None = None) -> None:
        book = content if isinstance(content, Workbook) else Workbook(content)
        sheet, merges = book.load(name)
        self._book, self._sheet, self.names = book, sheet, book.names
        self.name, self.cells = sheet.name, sheet.height * sheet.width
        # The rows come without the empty columns to their left.
        self.left = left = sheet.start[1] if sheet.start else 0
        self.merges = [((a, b - left), (c, d - left)) for (a, b), (c, d) in merges]
        self.notices: list[str] = []
        if not name and (others := [other for other in book.visible if other != self.name]):
            self.notices.append(
                _(
                    "Only the sheet %(name)s was read, not %(others)s.",
                    name=quote(self.name),
                    others=listing(others, "or"),
                )
            )

    @cached_property
    def unseen(self) -> Unseen:
        return self._book.unseen(self.name)

    def __iter__(self) -> Iterator[Record]:
        with _damage_reported():
            yield from _records(self._sheet)


@contextmanager
def _damage_reported() -> Iterator[None]:
    try:
        yield
    except BaseException as error:
        # A broken archive raises a dozen kinds of error, and a Rust panic is not an `Exception`.
        broken = isinstance(error, Exception) or type(error).__name__ == "PanicException"
        if isinstance(error, SnapreadError | MemoryError) or not broken:
            raise
        raise Invalid(
            _("The workbook is damaged or incomplete. Open it in a spreadsheet and save it again."),
            "file",
        ) from error


def _named(book: "CalamineWorkbook", names: list[str], wanted: str) -> "CalamineSheet":
    for name in names:
        if fold(name) == fold(wanted):
            return book.get_sheet_by_name(name)
    raise Question(
        _(
            "The workbook has no sheet %(name)s. Choose %(others)s.",
            name=quote(wanted),
            others=listing(names, "or"),
        ),
        "sheet",
        choices(names),
    )


def _likeliest(book: "CalamineWorkbook", names: list[str]) -> "CalamineSheet":
    """The sheet "Observations" in any language, else one with a known heading, else the longest."""
    own = own_headings.observation_sheets() if len(names) > 1 else set()
    # Our first sheet is laid out for a person. Without observations, the summary is the table.
    front = own_headings.front_sheets() if len(names) > 1 else set()
    longest = None
    for name in sorted(names, key=lambda name: (fold(name) not in own, fold(name) in front)):
        sheet = book.get_sheet_by_name(name)
        if sheet.start is None:
            continue
        top = (cell for _number, cells in islice(_records(sheet), 30) for cell in cells)
        if fold(name) in own or any(
            vocabulary.key(cell) in vocabulary.HEADINGS - vocabulary.NOTE for cell in top
        ):
            return sheet
        if longest is None or sheet.height > longest.height:
            longest = sheet
    if longest is None:
        raise Invalid(_("The workbook is empty. Choose a file that holds a table."), "file")
    return longest


def _records(sheet: "CalamineSheet") -> Iterator[Record]:
    if sheet.start is None:
        return
    for number, cells in enumerate(sheet.iter_rows(), start=1):
        yield number, [cell if isinstance(cell, str) else _spell(cell) for cell in cells]


def _spell(cell: object) -> str:
    if isinstance(cell, bool):
        return "TRUE" if cell else "FALSE"
    if isinstance(cell, float):
        return f"{cell:.15g}"  # All the digits that Excel keeps, and no ".0".
    if isinstance(cell, date) and (zero := _DAY_ZERO.get((cell.year, cell.month, cell.day))):
        # A time past 24:00 is a number over 1, which looks like the first day of the calendar.
        cell = (cell if isinstance(cell, datetime) else datetime.combine(cell, time())) - zero
    if isinstance(cell, timedelta) and timedelta(0) <= cell < timedelta(days=2):
        clock = (datetime.min + cell).time()  # noqa: DTZ901
        return f"{clock.hour + 24 * cell.days:02}{clock.isoformat()[2:]}"
    return cell.isoformat() if isinstance(cell, date | time) else str(cell)

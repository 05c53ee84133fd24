"""Sheets of one layout, such as a sheet a day, read as one table."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import chain, islice

from app.files import limits, vocabulary
from app.files.cells.dates import date_in, is_date
from app.files.messages import Question, SheetRow, choices, listing
from app.files.names import fold, tidy
from app.files.tables import day_sheets
from app.files.tables.delimited import Record
from app.files.tables.fill_down import Merged
from app.files.tables.header import column_names, find_header
from app.files.tables.size_checks import unpacks_too_far
from app.files.tables.two_row_header import join_tiers
from app.files.tables.worksheet import Workbook, Worksheet
from app.language import _, pgettext

# No sheet can have such a name.
TOGETHER, WITH_THE_REST = "*", "**"
_TOP_ROWS = 200


class _Part:
    """What the top of a sheet shows."""

    def __init__(self, name: str, top: list[Record], cells: int, header_row: int | None) -> None:
        self.name, self.cells = name, cells
        at, headed = find_header(top)
        if header_row is not None:
            at = next((at for at, row in enumerate(top) if row[0] >= header_row), at)
            headed = header_row > 0
        self.header = top[at][1] if headed else []
        if header_row is None and (tiers := join_tiers(top, at)):
            (at, self.header), headed = tiers, True
        self.first_row = top[at][0] + headed
        rows = [cells for _number, cells in top[at + headed :]]
        self.columns = [fold(one) for one in column_names(self.header or [""] * len(top[at][1]))]
        self.layout = frozenset(
            [fold(one) for one in self.header if one.strip()] if headed else self.columns
        )
        values = Counter(cell for cells in rows for cell in cells)
        self.dates = {date_in(cell) for cell in values} - {""}
        if not any(date_in(cell) for cells in rows[:2] for cell in cells):
            self.dates = set()  # They stand in a note or by a signature.
        self.sum = sum(
            int(cell) * n for cell, n in values.items() if re.fullmatch(r"\d{1,9}", cell)
        )
        titles = {date_in(cell) for _number, cells in top[:at] for cell in cells} - {""}
        self.date = date_in(name) or (titles.pop() if len(titles) == 1 else "")
        self.is_empty = not rows


def stack_of(book: Workbook, wanted: str | None, header_row: int | None) -> "Stack | None":
    """The sheets that can be read together. `wanted` is the choice of sheet, if there is one."""
    parts = []
    for name in book.visible if len(book.visible) > 1 and not book.own_sheet else ():
        sheet = Worksheet(book, name)
        top = list(islice((row for row in sheet if "".join(row[1]).strip()), _TOP_ROWS))
        if top and not day_sheets.is_summary(name):
            parts.append(_Part(name, top, sheet.cells, header_row))
    like, days = _alike(parts)
    if len(like) < 2:
        if wanted in (TOGETHER, WITH_THE_REST) and len(book.visible) > 1:
            raise Question(
                _("No two sheets have the same headings. Choose one sheet."),
                "sheet",
                choices(book.visible),
            )
        return None
    if len(days) < 2:
        return Stack(book, like, _follow_on(like))
    total = sum(part.sum for part in days)
    rest = [p for p in like if p not in days and not p.is_empty and not 0 < total == p.sum]
    if rest and not wanted:
        raise Question(
            _(
                "The workbook has a sheet for each day, and %(names)s with the same headings. "
                "Say whether to read only the days (*) or all of these (**).",
                names=listing([part.name for part in rest]),
            ),
            "sheet",
            [(TOGETHER, _("Only the days' sheets")), (WITH_THE_REST, _("All of these sheets"))],
        )
    chosen = [part for part in like if part in days or (wanted == WITH_THE_REST and part in rest)]
    return Stack(book, chosen, True)


def _alike(parts: list[_Part]) -> tuple[list[_Part], list[_Part]]:
    """The sheets of the commonest layout, and those of them that are named as days."""
    if len(parts) < 2:
        return [], []
    days = [part for part in parts if day_sheets.is_day(part.name)]
    usual = Counter(part.layout for part in (days if len(days) > 1 else parts)).most_common(1)[0][0]
    # One day may have a column more, for notes or for a rare activity.
    days = [part for part in days if part.layout <= usual or part.layout >= usual]
    like = [part for part in parts if part.layout == usual or (len(days) > 1 and part in days)]
    return like, days


def _follow_on(parts: list[_Part]) -> bool:
    """Whether each sheet has dates of its own, unlike a copy or a sheet "Before" and "After"."""
    dates = [part.dates or {part.date} for part in parts if not part.is_empty]
    every = list(chain.from_iterable(dates))
    numbered = len({re.sub(r"[\d\s()]+", "", part.name) for part in parts}) == 1
    return all(every) and len(set(every)) == len(every) and (numbered or len(every) == len(dates))


class Excerpt(list[Record]):
    """Some rows of one of the sheets."""

    notices: Sequence[str] = ()


class Stack:
    """Row 1 is the header, and the sheets' rows are numbered on from there.

    Where the rows have no dates, a last column has each sheet's date or else its name.
    """

    def __init__(self, book: Workbook, parts: Sequence[_Part], is_one_record: bool) -> None:
        self._book, self._parts, self.is_one_record = book, parts, is_one_record
        self.names = [part.name for part in parts]
        headings: dict[str, str] = {}
        for part in parts:
            for key, heading in zip(part.columns, chain(part.header, [""] * 1000), strict=False):
                headings.setdefault(key, heading)
        self._keys, self.header = list(headings), list(headings.values())
        self.own_width = len(self.header)
        self.has_header = any(self.header)
        self._labels: dict[str, str] = {}
        self.names_days = False
        self.notices: list[str] = []

    @property
    def labels_rows(self) -> bool:
        return bool(self._labels)

    def load(self) -> "Stack":
        if sum(part.cells for part in self._parts) > limits.MAX_CELLS:
            raise unpacks_too_far()
        self._sheets = [Worksheet(self._book, name) for name in self.names]
        self.notices.append(_("Read the sheets %(names)s together.", names=listing(self.names)))
        if others := [name for name in self._book.visible if name not in self.names]:
            self.notices.append(_("Sheets left out: %(names)s.", names=listing(others)))
        self._label()
        self._merged = [
            Merged(sheet.merges, part.first_row, part.header)
            for part, sheet in zip(self._parts, self._sheets, strict=True)
        ]
        self.notices += dict.fromkeys(one for merged in self._merged for one in merged.notices())
        return self

    def placed_sheets(self) -> list[tuple[Worksheet, int, list[int]]]:
        """Each with the row of its header, and the place here of each of its columns."""
        places = {key: at for at, key in enumerate(self._keys)}
        return [
            (sheet, part.first_row - bool(part.header), [places[key] for key in part.columns])
            for part, sheet in zip(self._parts, self._sheets, strict=True)
        ]

    def _label(self) -> None:
        parts = [part for part in self._parts if not part.is_empty]
        if any(part.dates for part in parts) or any(map(is_date, self.header)):
            return
        if all(part.date for part in parts):
            self._labels = {part.name: part.date for part in parts}
            self.header.append(pgettext("column", "Date"))
            self.notices.append(_("Each row has the date in its sheet's name or title."))
        elif sum(day_sheets.is_day(part.name) for part in parts) > 1 and not any(
            vocabulary.key(heading) in ("day", "tag", "día") for heading in self.header
        ):
            self._labels = {part.name: tidy(part.name) for part in parts}
            self.header.append(pgettext("column", "Day"))
            self.names_days = True
            self.notices.append(_("Each sheet's name was taken as the name of its day."))

    def __iter__(self) -> Iterator[Record]:
        if self.has_header:
            yield 1, self.header
        last = 1
        for part, sheet, merged in zip(self._parts, self._sheets, self._merged, strict=True):
            places = [part.columns.index(key) if key in part.columns else -1 for key in self._keys]
            label = [self._labels.get(part.name, "")] if self._labels else []
            offset = last + 1 - part.first_row
            for number, cells in merged.fill(iter(sheet)):
                if number >= part.first_row and cells != part.header and "".join(cells).strip():
                    last = number + offset
                    row = [cells[at] if at >= 0 else "" for at in places]
                    # A note or a signature gets no date.
                    alone = len(row) > 1 and not "".join(row[1:]).strip()
                    yield (
                        SheetRow.of(last, part.name, number),
                        row + ([""] if alone and label else label),
                    )

"""Fills down what is written once for several rows: merged cells, and the date of a block."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise
from statistics import median_low
from typing import Literal

from app.files import vocabulary
from app.files.cells.dates import date_in, is_date
from app.files.messages import Question, quote, row_name
from app.files.tables.delimited import Record
from app.files.tables.open_document import Merge
from app.files.tables.trailing_notes import before_notes
from app.language import _

BlankDates = Literal["carry", "leave"]

_DAY = frozenset(["day", "weekday", "tag", "wochentag", "día", "dia", "jour", "hari"])
_LABELS = (
    vocabulary.LABEL | vocabulary.DATE | vocabulary.TIME | vocabulary.SUBJECT | vocabulary.ROUND
) | _DAY
_AMOUNT = re.compile(r"[-+]?\d+([.,]\d+)?%?|[|/xX✓✔ ]+")


class Merged:
    """A cell that is merged over several rows holds for each, unless it could be a count."""

    def __init__(self, merges: Sequence[Merge], first_row: int, header: Sequence[str]) -> None:
        self._starts: dict[int, list[tuple[int, int]]] = {}
        for (top, column), (bottom, _right) in merges:
            if bottom > top >= first_row - 1 and column >= 0:
                self._starts.setdefault(top + 1, []).append((column, bottom + 1))
        self._labels = {at for at, one in enumerate(header) if vocabulary.key(one) in _LABELS}

    def notices(self) -> list[str]:
        if not self._starts:
            return []
        return [_("Dates and names in merged cells were carried down to each of their rows.")]

    def fill(self, rows: Iterator[Record]) -> Iterator[Record]:
        return self._filled(rows) if self._starts else rows

    def _filled(self, rows: Iterator[Record]) -> Iterator[Record]:
        held: dict[int, tuple[str, int]] = {}
        for number, cells in rows:
            for at, last in self._starts.get(number, ()):
                if at < len(cells) and (at in self._labels or not _AMOUNT.fullmatch(cells[at])):
                    held[at] = cells[at], last
            if "".join(cells).strip():
                for at, (cell, last) in held.items():
                    if number <= last and not cells[at]:
                        cells[at] = cell
            yield number, cells


class Blocks:
    """A date that is written once for its rows: beside the first, or in a row above them.

    `at` is the column that gets the dates, which may be one more than the file has.
    """

    def __init__(self, at: int, top: Sequence[Record], above: str | None = None) -> None:
        self.at, self._above = at, above
        self.date_rows: set[int] = set()
        self._usual = median_low(_filled(cells, at) for _number, cells in top)
        self._named = above is None and not is_date(top[0][1][at])

    def notices(self) -> list[str]:
        if self._named:
            return [_("A day that is written once was carried down to the rows beneath it.")]
        return [_("A date that is written once was carried down to the rows beneath it.")]

    def fill(self, rows: Iterator[Record]) -> Iterator[Record]:
        at, day, previous = self.at, self._above or "", 0
        for number, given in rows:
            cells = given + [""] * (at + 1 - len(given))
            if self._above is not None and (heading := _lone_date(cells)):
                day, previous = heading, number
                self.date_rows.add(number)
                continue
            if cell := cells[at].strip():
                day = cell if is_date(cell) or (self._named and not _is_total(cells)) else day
            # Notes stand apart, and are narrower than the table.
            elif not _is_total(cells) and (
                number == previous + 1 or _filled(cells, at) >= self._usual
            ):
                cells[at] = day
            if cells[at]:
                previous = number
            yield number, cells


class _SheetDate(Blocks):
    def notices(self) -> list[str]:
        return [_("Each row has the date in its sheet's name or title.")]

    def fill(self, rows: Iterator[Record]) -> Iterator[Record]:
        for number, cells in rows:
            # A note or a signature gets no date.
            alone = len(cells) > 1 and not "".join(cells[1:]).strip()
            yield number, [*cells, "" if alone else self._above or ""]


def date_of_sheet(
    name: str, top: Sequence[Record], headings: Sequence[str], titles: Sequence[Record]
) -> Blocks | None:
    """For one day's sheet, whose rows have no dates of their own."""
    above = {date_in(cell) for _number, cells in titles for cell in cells} - {""}
    day = date_in(name) or (above.pop() if len(above) == 1 else "")
    if not (day and top) or any(
        is_date(one) or vocabulary.key(one) in _DAY | vocabulary.DATE for one in headings
    ):
        return None
    if any(date_in(cell) for _number, cells in top[:2] for cell in cells):
        return None
    return _SheetDate(len(headings), top, day)


def find_blocks(
    top: Sequence[Record],
    headings: Sequence[str],
    titles: Sequence[Record],
    given: BlankDates | None,
) -> Blocks | None:
    """`top` are the table's first rows, and `titles` the rows above its header."""
    rows = [row for row in top if not _is_total(row[1])]
    if given == "leave" or len(rows) < 2:
        return None
    if blocks := _under_date_rows(rows, len(headings), titles):
        return blocks
    for at, heading in enumerate(headings):
        key = vocabulary.key(heading)
        first = rows[0][1][at].strip()
        dated = is_date(first) and (key in vocabulary.DATE or not first.isdecimal())
        # The date of a block heads it. One far to the right is more likely a remark.
        if ((dated and (at < 3 or key in vocabulary.DATE)) or (first and key in _DAY)) and (
            key not in vocabulary.NOTE
        ):
            return Blocks(at, rows) if _written_once(rows, at, given) else None
    return None


def _under_date_rows(rows: Sequence[Record], width: int, titles: Sequence[Record]) -> Blocks | None:
    lone = {number for number, cells in rows if _lone_date(cells)}
    others = [row for row in rows if row[0] not in lone]
    if not lone or not others or min(lone) > others[-1][0]:
        return None
    if any(date_in(cell) for _number, cells in others[:50] for cell in cells if len(cell) > 5):
        return None
    above = [day for _number, cells in titles for cell in cells if (day := date_in(cell))]
    cells = next(cells for number, cells in rows if number in lone)
    at = next(at for at, cell in enumerate(cells) if cell.strip())
    is_free = not any(cells[at].strip() for _number, cells in others[: len(others) // 2 + 1])
    return Blocks(at if is_free else width, others, above[-1] if above else "")


def _written_once(rows: Sequence[Record], at: int, given: BlankDates | None) -> bool:
    """Dates that are merely missing here and there repeat in the rows that have them."""
    rows = rows[: before_notes([cells for _number, cells in rows], shortest=2)]
    usual = median_low(_filled(cells, at) for _number, cells in rows)
    rows = [row for row in rows if 2 * _filled(row[1], at) >= usual]
    while len(rows) > 1 and is_date(rows[0][1][at]) and re.search(r"^\D+$", rows[-1][1][at]):
        rows = rows[:-1]  # A legend.
    column = [cells[at].strip() for _number, cells in rows]
    written = [cell for cell in column if cell]
    blanks = len(column) - len(written)
    if given or not blanks:
        return bool(blanks)
    if any(one == other for one, other in pairwise(written)):
        if blanks <= len(written):
            return False
    elif blanks >= max(2, len(written)):
        return True
    elif blanks == 1 and not column[-1]:
        return False  # As likely a row of totals.
    place = column.index("")
    raise Question(
        _(
            "Row %(row)s has no date, and stands beneath %(cell)s. Say whether such rows have "
            "the date above them (carry) or none (leave).",
            row=row_name(rows[place][0]),
            cell=quote(column[place - 1]),
        ),
        "blank_dates",
        [("carry", _("They have the date above them")), ("leave", _("They have no date"))],
    )


def _filled(cells: Sequence[str], but: int) -> int:
    return sum(bool(cell.strip()) for at, cell in enumerate(cells) if at != but)


def _is_total(cells: Sequence[str]) -> bool:
    return any(vocabulary.is_total(cell) for cell in cells[:3] if cell[:1].isalpha())


def _lone_date(cells: Sequence[str]) -> str:
    filled = [cell for cell in cells if cell.strip()]
    if len(filled) == 2 and vocabulary.key(filled[0]) in vocabulary.DATE:
        del filled[0]
    return date_in(filled[0]) if len(filled) == 1 and not filled[0].isdecimal() else ""

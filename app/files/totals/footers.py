"""Finds the legends, footnotes and signatures under a table, before the columns are mapped."""

import re
from collections import Counter, deque
from itertools import groupby, islice, pairwise, takewhile
from typing import Literal, cast

from app.files import own_exports, vocabulary
from app.files.cells.tick_marks import count_marks
from app.files.cells.total_words import first_filled, is_called_total, opens_with_total, word_in
from app.files.messages import SheetRow
from app.files.tables.combined_sheets import Stack
from app.files.tables.delimited import Record
from app.files.tables.table import Table
from app.files.totals.excluded_rows import ExcludedRows

Kind = Literal["", "number", "clock", "date", "text"]

_SAMPLED_CELLS = 20_000
_LONGEST_FOOTER = 60
_KINDS: dict[Kind, re.Pattern[str]] = {
    "number": re.compile(r"[-+]?\d[\d ]*([.,]\d+)? ?%?"),
    "clock": re.compile(r"\d{1,2}[:h.]\d\d(?![./-]\d{4}).{0,12}"),
    "date": re.compile(r"\d{1,4}[./年-] ?\w{1,9}[./月-] ?\d.{0,30}"),
}
_NOTE_WORDS = (
    "key|legend|notes?|source|signed|signature|(checked|prepared|approved|observed|recorded) by|"
    "observer|legende|quelle|hinweis|anmerkung(en)?|unterschrift|beobachter|leyenda|notas?|fuente|"
    "firma|légende|remarques?|legenda|fonte|assinatura|keterangan|catatan|примечание|подпись|注|"
    "备注|備考|凡例|签名|비고|범례"
)
_PLAINLY_A_NOTE = re.compile(
    rf".*[:：]$|.*_{{3}}|.*\.{{5}}|[*†‡※¹²³]|[^=＝]{{1,20}}[=＝]|({_NOTE_WORDS}) ?[:：]",
    re.I | re.S,
)
_PERHAPS_A_NOTE = re.compile(
    rf".*\D[:：]|\(?\d\) |\w{{1,3}} [-–—] |(\S+\s+){{5}}|.*。|({_NOTE_WORDS})$|"
    r"(signed|\w+ by) ",
    re.I | re.S,
)
_ABOUT_THE_STUDY = re.compile(
    r"(signed|signature|\w+ by|unterschrift|firma|подпись) ?[:：]|((number|no\.) of )?"
    r"(observers|days|days observed|sample size|beobachter|tage|observadores|días)$",
    re.I,
)


def find_footer(table: Table, kept: frozenset[int]) -> ExcludedRows:
    found = ExcludedRows()
    if table.row_count < 2 or own_exports.is_observations(table) or own_exports.is_summary(table):
        return found
    size = max(20, _SAMPLED_CELLS // len(table.columns))
    if not isinstance(table.source, Stack):
        return _footer(table, list(islice(table, size)), table.tail(), table.row_count, kept)
    for _name, sheet in groupby(table, lambda row: cast(SheetRow, row[0]).sheet):
        top = list(islice(sheet, size))
        rest = deque(enumerate(sheet, start=len(top) + 1), maxlen=_LONGEST_FOOTER + 1)  # noqa: B031
        tail = [*top, *(row for _count, row in rest)][-_LONGEST_FOOTER - 1 :]
        found |= _footer(table, top, tail, rest[-1][0] if rest else len(top), kept)
    return found


def _as_written(rows: list[Record], filled_in: list[int]) -> list[Record]:
    """A day that was filled down to a note does not make it an observation."""
    for at in filled_in:
        days = Counter(cells[at] for _number, cells in rows)
        bare = ((number, cells, [*cells[:at], "", *cells[at + 1 :]]) for number, cells in rows)
        rows = [
            (number, without if days[cells[at]] > 1 and first_filled(without) else cells)
            for number, cells, without in bare
        ]
    return rows


def _footer(
    table: Table, top: list[Record], tail: list[Record], size: int, kept: frozenset[int]
) -> ExcludedRows:
    found, tail = ExcludedRows(), _as_written(tail, table.filled_in)
    body = _Body(table, _as_written(top, table.filled_in), tail)
    first = len(tail)
    while first > max(1, len(tail) - _LONGEST_FOOTER):
        number, cells = tail[first - 1]
        if number in kept or body.takes(cells, size - len(tail) + first - 1):
            break
        first -= 1
    for at in range(first, len(tail)):
        above = size - len(tail) + at
        gap = body.is_gap(tail[at - 1][0], tail[at][0])
        sure = body.opens_footer(tail[at][1], gap, above, following=len(tail) - at - 1)
        if sure is None:
            continue
        if not sure:
            found.unclear_notes.append(tail[at])
            continue
        for number, cells in tail[at:]:
            is_total = any(map(is_called_total, cells)) or _states(cells, above)
            (found.totals if is_total else found.notes).add(number)
        if body.is_a_list and _miscounts(tail[at][1], above):
            found.miscounted.add(tail[at][0])
        break
    return found


class _Body:
    """What the rows of the table proper look like."""

    def __init__(self, table: Table, top: list[Record], tail: list[Record]) -> None:
        rows = [[cell.strip() for cell in cells] for cells in dict(top + tail).values()]
        self._seen = [Counter(column) for column in zip(*rows, strict=True)]
        # A line that two legends share is no name from the table.
        notes = list(takewhile(_is_plainly_a_note, reversed(rows[2:])))
        for cells in notes if len(set(map(first_filled, notes))) > 2 else ():
            for seen, cell in zip(self._seen, cells, strict=True):
                seen[cell] -= 1
        # In a short table the footer may be the longer part.
        early = rows[: min(100, max(2, len(rows) // 3))]
        self._early = early
        kinds = [Counter(map(_kind, column)) for column in zip(*early, strict=True)]
        self._kinds = [max(one, key=lambda kind: (bool(kind), one[kind])) for one in kinds]
        self._typed = [at for at, kind in enumerate(self._kinds) if kind not in ("", "text")]
        self._always_timed = any(
            self._kinds[at] != "number" and not kinds[at][""] for at in self._typed
        )
        self.is_a_list = "number" not in self._kinds and not any(
            opens_with_total(cells) for cells in rows[:-1]
        )
        steps = [b[0] - a[0] for a, b in pairwise(top[: max(2, len(early))])]
        self._step = min(steps, default=1)
        self._headers = set(table.repeated_headers)

    def is_gap(self, above: int, row: int) -> bool:
        return row - above > self._step and row - 1 not in self._headers

    def takes(self, cells: list[str], rows_above: int) -> bool:
        """Whether the row is plainly one of the table's own."""
        filled = {at: cell.strip() for at, cell in enumerate(cells) if _kind(cell)}
        if self._is_about_the_study(cells):
            return False
        fitting = [at for at in self._typed if _kind(cells[at]) == self._kinds[at]]
        if any(self._kinds[at] == "number" for at in fitting):
            lone = len(filled) == 2 and self._kinds[0] in ("clock", "date")
            return not (lone and self._misfits(cells) and _states(cells, rows_above))
        if fitting:
            return not first_filled(cells).endswith((":", "："))
        known = all(self._seen[at][cell] > 1 for at, cell in filled.items())
        return known and not self._misfits(cells) and not self._marked(_PLAINLY_A_NOTE, cells)

    def opens_footer(self, cells: list[str], gap: bool, above: int, following: int) -> bool | None:
        """True if it surely does, False if it may, and None if it is read as data."""
        filled = [at for at, cell in enumerate(cells) if _kind(cell)]
        misfits = self._misfits(cells)
        known = any(self._seen[at][cells[at].strip()] > 1 for at in filled if at not in misfits)
        if self._marked(_PLAINLY_A_NOTE, cells):
            return True
        if self._is_about_the_study(cells):
            return False
        if known and not misfits:
            return None
        # Beside a real activity, a first cell such as "Sum" is somebody's name.
        worded = sum(_kind(cell) == "text" and not _numbers([cell]) for cell in cells)
        if opens_with_total(cells) and not known and (worded == 1 or gap or misfits):
            return True
        if _states(cells, above) and not known:
            if gap or misfits or word_in(first_filled(cells)):
                return True
            if any(_kind(cells[at]) == "number" for at in filled):
                return False
        if self._marked(_PERHAPS_A_NOTE, cells) and not known:
            return gap or bool(self._typed)
        if gap:
            unlisted = filled == [0] and bool(self._typed) and max(self._seen[0].values()) < 3
            return unlisted or bool(misfits and (following or not known))
        if misfits == filled == [0] and len(cells) > 1:
            return True
        # A bad date or count is reported when it is read, but a time alone is not read.
        untimed = "date" not in self._kinds and any(self._kinds[at] == "clock" for at in misfits)
        if misfits:
            return False if untimed and (following or not known) else None
        return False if self._always_timed and filled and "number" not in self._kinds else None

    def _is_about_the_study(self, cells: list[str]) -> bool:
        """A dated signature, or "Observers, 2", has the shape of a row of data."""
        filled = [(at, cell.strip()) for at, cell in enumerate(cells) if cell.strip()]
        return len(filled) == 2 and any(
            self._seen[at][text] < 2 and _ABOUT_THE_STUDY.match(text[:300]) for at, text in filled
        )

    def _misfits(self, cells: list[str]) -> list[int]:
        return [at for at in self._typed if _kind(cells[at]) not in ("", self._kinds[at])]

    def _marked(self, pattern: re.Pattern[str], cells: list[str]) -> bool:
        """Where names in the table are written so too, the mark says nothing."""
        at = next(at for at, cell in enumerate(cells) if cell.strip())
        text = cells[at].strip()[:300]
        if _kind(text) != "text" or not pattern.match(text):
            return False
        above = (row[at][:300] for row in self._early if row[at][:300] != text)
        return self._seen[at][text] < 2 and not any(map(pattern.match, above))


def _is_plainly_a_note(cells: list[str]) -> bool:
    return _PLAINLY_A_NOTE.match(first_filled(cells)[:300]) is not None


def _kind(cell: str) -> Kind:
    text = cell.strip()
    if vocabulary.is_missing(text):
        return ""
    if _KINDS["number"].fullmatch(text[:100]) or (not text.isalpha() and count_marks(text)):
        return "number"
    if _KINDS["date"].fullmatch(text):
        return "date"
    return "clock" if _KINDS["clock"].fullmatch(text) else "text"


def _numbers(cells: list[str]) -> list[str]:
    return re.findall(r"\d+", " ".join(cells))


def _states(cells: list[str], rows_above: int) -> bool:
    return rows_above > 1 and _numbers(cells) == [str(rows_above)]


def _miscounts(cells: list[str], rows_above: int) -> bool:
    called = opens_with_total(cells)
    numbers = _numbers(cells)
    # A row may hold several looks, so a much larger total is no sign of a slip.
    near = len(numbers) == 1 and int(numbers[0][:9]) < 1.5 * rows_above
    return called and near and not _states(cells, rows_above)

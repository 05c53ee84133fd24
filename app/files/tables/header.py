"""Finds the header among the first rows of a file."""

import re
from collections.abc import Sequence
from statistics import median_low

from app.files import vocabulary
from app.files.names import fold, tidy
from app.files.tables.delimited import Record
from app.files.tables.trailing_notes import before_notes
from app.language import _

SEARCHED_ROWS = 30

_VALUE = re.compile(r"[-+]?\d[\d\s.,:/%+TZ-]*([ap]m)?", re.I)
_DATE_OR_TIME = re.compile(r"\d{1,4}[./-]\d{1,2}[./-]\d|\d{1,2}:\d\d")
_ACTIVITY = vocabulary.ACTIVITY | vocabulary.LIKE_ACTIVITY


def find_header(top: Sequence[Record]) -> tuple[int, bool]:
    """Where in `top`, the first rows that are not empty, the table starts; and if with a header."""
    rows = [[cell.strip() for cell in cells] for _number, cells in top]
    size = before_notes(rows)
    usual = median_low(len(_filled(row)) for row in rows[size // 2 : size])
    searched = range(min(len(rows), SEARCHED_ROWS))
    first = next((at for at in searched if _is_full(rows, at, usual)), 0)
    best = max(searched, key=lambda at: _familiarity(rows[at], usual))
    if _familiarity(rows[best], usual):
        return best, True
    if usual == 1 and _is_title_of_a_list(top[first:]):
        first += 1
    return first, not _is_data(rows[first], rows[first + 1 :])


def column_names(headings: Sequence[str]) -> list[str]:
    """A different name for every column, also where headings are blank or repeated."""
    names: dict[str, str] = {}
    for place, heading in enumerate(headings, start=1):
        name = base = tidy(heading) or _("Column %(place)s", place=place)
        copy = 1
        while fold(name) in names:
            copy += 1
            name = f"{base} ({copy})"
        names[fold(name)] = name
    return list(names.values())


def _filled(row: Sequence[str]) -> list[str]:
    return [cell for cell in row if cell]


def _is_full(rows: Sequence[Sequence[str]], at: int, usual: int) -> bool:
    """Whether a row is as wide as the table, unlike a title or "Observer:, Ann"."""
    filled = _filled(rows[at])
    # The column of row labels often has no heading.
    if len(filled) + (not rows[at][0] and len(filled) > 1) < usual or filled[0].endswith(":"):
        return False
    # A tally sheet's rows can be as sparse as its title, but a wider row of words gives it away.
    return len(filled) > 2 or not any(
        len(_filled(row)) > max(usual, len(filled))
        and not any(map(_VALUE.fullmatch, row))
        and all(
            # A date may be written once for its rows.
            any(map(_VALUE.fullmatch, below)) or (second and not below[0])
            for second, below in enumerate(rows[place + 1 : place + 3])
        )
        for place, row in enumerate(rows[at + 1 : at + 6], start=at + 1)
    )


def _is_title_of_a_list(top: Sequence[Record]) -> bool:
    """Over a single column, a title is as wide as the header, but longer and set apart."""
    if len(top) < 4 or top[1][0] - top[0][0] <= top[2][0] - top[1][0]:
        return False
    title, heading, *names = (fold("".join(cells)) for _number, cells in top)
    return len(title) >= len(heading) and {title, heading}.isdisjoint(names)


def _familiarity(row: Sequence[str], usual: int) -> int:
    """How many known headings a row has, where they are too many to be chance."""
    filled = _filled(row)
    keys = [vocabulary.key(cell) for cell in filled]
    known = sum(key in vocabulary.HEADINGS for key in keys)
    if any(map(_DATE_OR_TIME.match, filled)) or 2 * len(filled) <= usual:
        return 0
    if _ACTIVITY.intersection(keys):
        return known + 1
    return known if known > 1 and len(filled) >= usual and not filled[0].endswith(":") else 0


def _is_data(row: Sequence[str], below: Sequence[Sequence[str]]) -> bool:
    """Taking such a row for the header would lose an observation."""
    if any(vocabulary.key(cell) in vocabulary.HEADINGS for cell in row):
        return False
    others = [other for other in below if len(row) == 1 or other != row]
    for at, cell in enumerate(row):
        column = [other[at] for other in others if at < len(other) and other[at]]
        if not cell or not column:
            continue
        if _DATE_OR_TIME.match(cell) and _DATE_OR_TIME.match(column[0]):
            return True
        if not _VALUE.fullmatch(cell) and fold(cell) in map(fold, column):
            return True
    # "Idle, 12" over "Working, 30". Several numbers could be activity codes over their tallies.
    return len(row) == 2 and not _VALUE.fullmatch(row[0]) and row[1].isdecimal()

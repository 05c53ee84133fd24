"""Reads a list of activities or of subjects."""

from itertools import chain, islice
from typing import NamedTuple

from app import words
from app.errors import Invalid, TooLarge
from app.files import limits, vocabulary
from app.files.cells.values import BadCell, read_name, read_note
from app.files.names import fold
from app.files.tables.delimited import Record
from app.files.tables.table import Table, filled_rows, open_source
from app.language import _, pgettext

# In order of preference: beside "activity", a "category" is the group.
_NAME_HEADINGS = (
    vocabulary.ACTIVITY | vocabulary.NAME,
    vocabulary.LIKE_ACTIVITY | vocabulary.SUBJECT,
    frozenset(["category", "state"]),
)
# Alone on a line these are headings, whereas "Operator" or "Task" could be an entry.
_SURE_HEADINGS = vocabulary.ACTIVITY | vocabulary.NAME | {"subject", "subjects", "subject name"}
_SEARCHED_ROWS, _TOP_ROWS = 10, 2000


class Entry(NamedTuple):
    name: str
    group: str | None
    definition: str | None


def read_list(table_or_bytes: Table | bytes, most: int = limits.MAX_ROWS) -> list[Entry]:
    """Without a header the columns are name, group and definition. Repeated names count once.

    >>> read_list(b"Welding;Work\\nIdle;Waiting\\nidle ;Waiting")[-1]
    Entry(name='Idle', group='Waiting', definition=None)
    """
    given = table_or_bytes
    source = given.source if isinstance(given, Table) else open_source(given)
    records = filled_rows(source)
    top = list(islice(records, _TOP_ROWS))
    start, places = _find_columns(top)
    entries: dict[str, Entry] = {}
    for count, (number, cells) in enumerate(chain(top[start:], records)):
        if count == limits.MAX_ROWS:
            raise limits.too_many_rows()
        name, group, definition = (
            _read(field, number, cells[at]) if at is not None and at < len(cells) else None
            for field, at in zip(Entry._fields, places, strict=True)
        )
        if name:
            entries.setdefault(fold(name), Entry(name, group, definition))
        if len(entries) > most:
            raise TooLarge(
                _(
                    "The list has more than %(most)s names, which is the most that a study can "
                    "have. Shorten it.",
                    most=words.number(most),
                ),
                "file",
            )
    if not entries:
        raise Invalid(_("The list is empty. Put one name on each row."), "file")
    return list(entries.values())


def _find_columns(records: list[Record]) -> tuple[int, list[int | None]]:
    """Where the entries start, and the places of the name, the group and the definition."""
    for row, (_number, cells) in enumerate(records[:_SEARCHED_ROWS]):
        keys = [vocabulary.key(cell) for cell in cells]
        known = [key for key in keys if key in vocabulary.HEADINGS]
        if len(set(known)) < 2 and not _SURE_HEADINGS.intersection(known):
            continue
        for headings in _NAME_HEADINGS:
            name = _place(keys, headings)
            if name is not None:
                keys[name] = ""
                definition = _place(keys, vocabulary.DEFINITION | vocabulary.NOTE)
                return row + 1, [name, _place(keys, vocabulary.GROUP), definition]
    first = min((_indent(cells) for _number, cells in records), default=0)
    return 0, [first, first + 1, first + 2]


def _place(keys: list[str], headings: frozenset[str]) -> int | None:
    return next((at for at, key in enumerate(keys) if key in headings), None)


def _indent(cells: list[str]) -> int:
    return next(at for at, cell in enumerate(cells) if cell.strip())


def _read(field: str, number: int, cell: str) -> str | None:
    try:
        return (read_note(cell.strip()) if field == "definition" else read_name(cell)) or None
    except BadCell as problem:
        columns = {
            "name": pgettext("list column", "name"),
            "group": pgettext("list column", "group"),
            "definition": pgettext("list column", "definition"),
        }
        raise problem.at(number, columns[field], cell) from None

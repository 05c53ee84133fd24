"""A look has one activity. These find the rows and cells that hold more, and ask what is meant."""

from collections.abc import Collection, Iterable, Sequence

from app.files.candidates import doubts
from app.files.cells.tick_marks import read_tick
from app.files.cells.total_words import opens_with_total
from app.files.column_profiles import Column
from app.files.mapping import ReadAs
from app.files.messages import Question, listing
from app.files.names import loose
from app.files.tables.table import Table
from app.files.vocabulary import is_missing
from app.language import _

_ANSWERS: tuple[ReadAs, ...] = "any_of", "first", "each"
_SEPARATORS = ";,|+/&、；，"


def answer_in(read_as: Sequence[str] | None) -> str | None:
    return next((one for one in reversed(read_as or ()) if one in _ANSWERS), None)


def makes_one_look(read_as: Sequence[str] | None) -> bool:
    return answer_in(read_as) in ("any_of", "first")


def ask(finding: str, otherwise: ReadAs) -> Question:
    advice = _("An observation has one activity. Say what is meant.")
    return doubts.question(f"{finding} {advice}", "any_of", "first", otherwise)


def split(name: str, separators: str) -> list[str]:
    parts = [name]
    for separator in separators:
        parts = [piece.strip() for part in parts for piece in part.split(separator)]
    return [part for part in parts if part] or [name]


def lists_among(names: Iterable[str]) -> dict[str, str]:
    """The names that list other names, each with its separator.

    >>> lists_among(["Phone", "Mail", "Phone,Mail", "Waiting", "Waiting, crane"])
    {'Phone,Mail': ','}
    """
    names = list(names)
    alone = set(map(loose, names))
    return {
        name: separator
        for name in names
        for separator in _SEPARATORS
        if len(parts := split(name, separator)) > 1
        # Other marks are common within one name.
        and sum(loose(part) in alone for part in parts) >= (1 if separator in ";|；" else 2)
    }


def check_names(names: Iterable[str], known: Collection[str]) -> None:
    """`known` are the study's own names, which are no lists."""
    had = set(map(loose, known))
    if lists := [name for name in lists_among([*names, *known]) if loose(name) not in had]:
        finding = _("Some cells list several activities: %(cells)s.", cells=listing(lists, most=3))
        raise ask(finding, "names")


def are_slots(columns: Sequence[Column], names_its_subject: bool) -> bool:
    """Whether they are places for one look's activities, and not a column for each subject."""
    rows = zip(*(one.cells for one in columns), strict=True)
    filled = [sum(not is_missing(cell) for cell in row) for row in rows]
    return names_its_subject or filled.count(1) > max(3, 0.6 * sum(map(bool, filled)))


def are_overlapping_ticks(table: Table, columns: Sequence[Column]) -> bool:
    if any(read_tick(value) is None for one in columns for value in set(one.values)):
        return False
    places = [table.columns.index(one.name) for one in columns]
    rows = {tuple(cells[at] for at in places) for _n, cells in table if not opens_with_total(cells)}
    ticks = [[read_tick(cell) for cell in row if not is_missing(cell)] for row in rows]
    return all(None not in row for row in ticks) and any(row.count(True) > 1 for row in ticks)

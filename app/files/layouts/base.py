"""What the readers of all layouts share."""

from collections.abc import Callable
from functools import cached_property, lru_cache, partial
from typing import TypeVar

from app.errors import Invalid, TooLarge
from app.files import limits, vocabulary
from app.files.cells.tick_marks import count_marks, has_bundle, has_tick
from app.files.cells.total_words import first_filled, is_called_figure, is_called_total
from app.files.cells.values import BadCell, read_count, read_name
from app.files.column_profiles import is_number, profile
from app.files.mapping import Mapping
from app.files.messages import RowNumbers, quote
from app.files.tables.table import Table
from app.language import N_, _, ngettext

T = TypeVar("T")
# The name of an activity, its group and how often it was seen.
Count = tuple[str, str | None, int]
CellReader = Callable[[int, list[str]], T | None]


def cell_reader(
    table: Table, column: str | None, read: Callable[[str], T], literal: bool = False
) -> CellReader[T]:
    """Reads one column of a row; None where it is blank or, unless `literal`, says NA."""
    at = table.find(column or "")
    if at is None:
        return lambda number, cells: None

    @lru_cache(maxsize=4096)
    def value(cell: str) -> T | None:
        return None if (not cell if literal else vocabulary.is_missing(cell)) else read(cell)

    def from_row(number: int, cells: list[str]) -> T | None:
        try:
            return value(cells[at])
        except BadCell as problem:
            raise problem.at(number, table.columns[at], cells[at]) from None

    return from_row


class CountReaders:
    """Reads numbers or strokes, and says so if it met strokes."""

    def __init__(self, table: Table) -> None:
        self._table = table
        self._marks = self._bundles = False

    def of(self, column: str | None) -> CellReader[int]:
        return cell_reader(self._table, column, partial(self._read, column))

    def _read(self, column: str | None, cell: str) -> int:
        if has_tick(cell) and column in self._of_numbers:
            raise BadCell(N_("%(cell)s is not a whole number. Give the number of observations."))
        if count_marks(cell):
            self._marks = True
            self._bundles = self._bundles or has_bundle(cell)
        return read_count(cell, self._table.delimiter)

    @cached_property
    def _of_numbers(self) -> set[str]:
        """Among numbers, an x could as well stand for "unknown" or "none"."""
        return {
            one.name
            for one in profile(self._table)
            if sum(is_number(value) and value != "0" for value in one.values)
            >= max(1, sum(map(has_tick, one.values)))
        }

    def notices(self) -> list[str]:
        each = _("Counted each stroke or tick as one, and 卌 or 正 as five.")
        bundles = _(
            "So |||| is four and ||||/ is five. If four strokes stand for a bundle of five, "
            "write the counts as numbers."
        )
        return [f"{each} {bundles}" if self._bundles else each] if self._marks else []


class Layout:
    def __init__(self, table: Table, mapping: Mapping) -> None:
        self.table = table
        self.tally = mapping.layout != "rows"
        # Whether the row that was read last is an empty visit.
        self.nobody = False
        self.listed: list[str] = []
        self._count_readers = CountReaders(table)
        self.kept = frozenset(mapping.kept_rows or ())
        self.blank, self.totals, self.uncounted = RowNumbers(), RowNumbers(), RowNumbers()

    def counts(self, number: int, cells: list[str]) -> list[Count]:
        raise NotImplementedError

    def notices(self) -> list[str]:
        return [
            *self.blank.notice(
                ngettext(
                    "Left out %(count)s row where the activity is blank or NA",
                    "Left out %(count)s rows where the activity is blank or NA",
                    self.blank.count,
                )
            ),
            *self.uncounted.notice(
                ngettext(
                    "Left out %(count)s row where a count is blank or NA",
                    "Left out %(count)s rows where a count is blank or NA",
                    self.uncounted.count,
                )
            ),
            *self._count_readers.notices(),
        ]

    def count_reader(self, column: str | None) -> CellReader[int]:
        return self._count_readers.of(column)


class CountColumns(Layout):
    """What tally sheets and counts out of a total share: a row's labels say if it is a total."""

    def __init__(self, table: Table, mapping: Mapping, columns: list[str]) -> None:
        super().__init__(table, mapping)
        self._readers = [self.count_reader(column) for column in columns]
        others = [*columns, mapping.note_column, mapping.observer_column]
        self._labels = [at for at, name in enumerate(table.columns) if name not in others]

    def read(self, number: int, cells: list[str]) -> list[int | None] | None:
        """The counts of a row, or None for a row of totals."""
        labels = [first_filled(cells), *(cells[at] for at in self._labels)]
        if number not in self.kept and any(map(_is_summary, labels)):
            self.totals.add(number)
            return None
        return [read(number, cells) for read in self._readers]


def too_many_activities(advice: str) -> TooLarge:
    return TooLarge(
        _(
            "The file has more than %(most)s activities. %(advice)s",
            most=limits.MAX_ACTIVITIES,
            advice=advice,
        ),
        "file",
    )


@lru_cache(maxsize=4096)
def _is_summary(label: str) -> bool:
    return is_called_total(label) or is_called_figure(label)


def activity_name(name: str) -> str:
    try:
        return read_name(name)
    except BadCell as problem:
        raise Invalid(problem.about(_("The activity %(name)s", name=quote(name))), "file") from None

"""Turns a row of each layout into counts of activities."""

from collections.abc import Callable
from functools import lru_cache
from typing import TypeVar

from app.errors import Invalid, TooLarge
from app.files import limits, own_exports, vocabulary
from app.files.cells import BadCell, read_count, read_name
from app.files.columns import opens_with_total
from app.files.mapping import Mapping
from app.files.messages import RowNumbers, listing, quote
from app.files.names import fold
from app.files.tables.table import Table
from app.language import _, ngettext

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


class Layout:
    def __init__(self, table: Table, mapping: Mapping) -> None:
        self.table = table
        self.tally = mapping.layout != "rows"
        # Whether the row that was read last is an empty visit.
        self.nobody = False
        self.listed: list[str] = []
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
            *self.totals.notice(
                ngettext(
                    "Left out %(count)s row of totals",
                    "Left out %(count)s rows of totals",
                    self.totals.count,
                )
            ),
            *self.uncounted.notice(
                ngettext(
                    "Left out %(count)s row where a count is blank or NA",
                    "Left out %(count)s rows where a count is blank or NA",
                    self.uncounted.count,
                )
            ),
        ]

    def count_reader(self, column: str | None) -> CellReader[int]:
        return cell_reader(self.table, column, lambda cell: read_count(cell, self.table.delimiter))


class ActivityColumn(Layout):
    """A row for each observation, or for each activity with its count."""

    def __init__(self, table: Table, mapping: Mapping) -> None:
        super().__init__(table, mapping)
        self._literal = own_exports.is_summary(table) or own_exports.is_observations(table)
        self._activity = cell_reader(table, mapping.activity_column, read_name, self._literal)
        self._group = cell_reader(table, mapping.group_column, read_name, self._literal)
        self._count = self.count_reader(mapping.count_column)

    def counts(self, number: int, cells: list[str]) -> list[Count]:
        name = self._activity(number, cells)
        if not self._literal and self._is_total(name, cells):
            self.totals.add(number)
            return []
        if not name:
            self.blank.add(number)
            return []
        count = self._count(number, cells) if self.tally else 1
        if count is None:
            self.uncounted.add(number)
        return [(name, self._group(number, cells) or None, count or 0)]

    def _is_total(self, name: str | None, cells: list[str]) -> bool:
        if name and vocabulary.is_total(name):
            return True
        # Beside a real activity, a first cell such as "Sum" is somebody's name.
        return (not name or name.isdecimal()) and opens_with_total(cells)


class OwnObservations(ActivityColumn):
    def __init__(self, table: Table, mapping: Mapping) -> None:
        super().__init__(table, mapping)
        self._status = cell_reader(table, "status", fold)
        self._source = cell_reader(table, "source", fold)
        self._count = self.count_reader("count")
        self._not_counted = RowNumbers()

    def counts(self, number: int, cells: list[str]) -> list[Count]:
        if self._status(number, cells) not in ("counted", None):
            self._not_counted.add(number)
            return []
        self.tally = self._source(number, cells) == "tally"
        return super().counts(number, cells)

    def notices(self) -> list[str]:
        left_out = self._not_counted.notice(
            ngettext(
                "Left out %(count)s row whose status is not “counted”",
                "Left out %(count)s rows whose status is not “counted”",
                self._not_counted.count,
            )
        )
        return [*super().notices(), *left_out]


class CountColumns(Layout):
    """What tally sheets and counts out of a total share: a row's labels say if it is a total."""

    def __init__(self, table: Table, mapping: Mapping, columns: list[str]) -> None:
        super().__init__(table, mapping)
        self._readers = [self.count_reader(column) for column in columns]
        others = [*columns, mapping.note_column, mapping.observer_column]
        self._labels = [at for at, name in enumerate(table.columns) if name not in others]
        self._sums = [0] * len(columns)
        self._rows = self._summed = 0
        self._labelled: set[int] = set()

    def read(self, number: int, cells: list[str]) -> list[int | None] | None:
        """The counts of a row, or None for a row of totals."""
        self._rows += 1
        labels = {at: cells[at] for at in self._labels if cells[at].strip()}
        if not (opens_with_total(cells) or any(map(_is_summary, labels.values()))):
            counts = [read(number, cells) for read in self._readers]
            seen = [count or 0 for count in counts]
            if not self._is_bare_total(seen, set(labels)):
                self._sums = [a + b for a, b in zip(self._sums, seen, strict=True)]
                self._summed += any(seen)
                self._labelled.update(labels)
                return counts
        self.totals.add(number)
        return None

    def _is_bare_total(self, counts: list[int], labels: set[int]) -> bool:
        """A last row that sums those above it, where that is too much to be chance."""
        if self._rows < self.table.row_count or counts != self._sums:
            return False
        if self._labelled:
            return self._summed > 1 and not self._labelled <= labels
        return self._summed > 2 and sum(counts) >= 10 and len(counts) > 1


class TallySheet(CountColumns):
    def __init__(self, table: Table, mapping: Mapping) -> None:
        columns = mapping.tally_columns or []
        super().__init__(table, mapping, columns)
        if len(columns) > limits.MAX_ACTIVITIES:
            raise too_many_activities(_("Choose fewer columns."))
        # By heading, so that two columns called "Idle" are one activity.
        headings = dict(zip(table.columns, table.headings, strict=True))
        self.listed = [_activity_name(headings[column] or column) for column in columns]

    def counts(self, number: int, cells: list[str]) -> list[Count]:
        counts = self.read(number, cells)
        if counts is None:
            return []
        if all(count is None for count in counts):
            self.uncounted.add(number)
        return [(name, None, n) for name, n in zip(self.listed, counts, strict=True) if n]


class OutOf(CountColumns):
    def __init__(self, table: Table, mapping: Mapping) -> None:
        self._columns = [mapping.count_column or "", mapping.total_column or ""]
        super().__init__(table, mapping, self._columns)
        self.listed = [_activity_name(self._columns[0]), _activity_name(mapping.rest_name or "")]

    def counts(self, number: int, cells: list[str]) -> list[Count]:
        counts = self.read(number, cells)
        if counts is None:
            return []
        count, total = counts
        if count is None or total is None:
            self.uncounted.add(number)
            return []
        if count > total:
            raise Invalid(
                _(
                    "Row %(row)s: the count %(part)s is more than its total %(total)s. "
                    "Correct it, or check that %(columns)s are the count and the total.",
                    row=number,
                    part=count,
                    total=total,
                    columns=listing(self._columns),
                ),
                "file",
            )
        return [(self.listed[0], None, count), (self.listed[1], None, total - count)]


def layout_of(table: Table, mapping: Mapping) -> Layout:
    if mapping.layout == "tallies":
        return TallySheet(table, mapping)
    if mapping.layout == "out_of":
        return OutOf(table, mapping)
    if own_exports.is_observations(table):
        return OwnObservations(table, mapping)
    return ActivityColumn(table, mapping)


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
    return vocabulary.is_total(label) or vocabulary.key(label) in vocabulary.SHARE


def _activity_name(name: str) -> str:
    try:
        return read_name(name)
    except BadCell as problem:
        raise Invalid(problem.about(_("The activity %(name)s", name=quote(name))), "file") from None

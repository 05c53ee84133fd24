"""What the first rows show about each column."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

from app.files import vocabulary
from app.files.cells import BadCell, read_number
from app.files.dates import read_date, read_time, split_moment
from app.files.tables.table import Table
from app.files.totals.labels import first_filled, is_called_total

SAMPLED_ROWS = 2000
SAMPLED_CELLS = 100_000


@dataclass(frozen=True)
class Column:
    name: str
    key: str
    cells: list[str]

    @cached_property
    def values(self) -> list[str]:
        return [cell.strip() for cell in self.cells if not vocabulary.is_missing(cell)]

    def mostly(self, test: Callable[[str], object]) -> bool:
        """Half is enough, so that a slip of the pen is an error and does not hide the column."""
        values = self.values[:200]
        return bool(values) and 2 * sum(bool(test(value)) for value in values) >= len(values)

    @cached_property
    def holds_numbers(self) -> bool:
        return self.mostly(lambda value: _is_number(value.removesuffix("%")))

    @cached_property
    def holds_counts(self) -> bool:
        return self.mostly(lambda value: _is_number(value, whole=True))

    @cached_property
    def numbers_the_rows(self) -> bool:
        values = self.values
        return len(values) > 3 and any(
            values == [str(start + at) for at in range(len(values))] for start in (0, 1)
        )

    @cached_property
    def holds_dates(self) -> bool:
        # 20180710 and 45000 are dates only under a heading that says so.
        says_so = self.key in vocabulary.DATE | vocabulary.TIME | {"day"} or "date" in self.words
        return (says_so or not self.holds_numbers) and self.mostly(_is_date)

    @cached_property
    def holds_times(self) -> bool:
        return not self.holds_numbers and self.mostly(read_time)

    @property
    def holds_words(self) -> bool:
        return bool(self.values) and not (
            self.holds_numbers or self.holds_dates or self.holds_times
        )

    @property
    def words(self) -> list[str]:
        return self.key.split()

    @property
    def is_label(self) -> bool:
        """Whether its numbers say which row this is, rather than how many were seen."""
        return (
            self.key in vocabulary.LABEL
            or not self.key
            or self.words[-1] in ("id", "no", "nr", "number", "#")
            or self.numbers_the_rows
        )

    @property
    def is_summary(self) -> bool:
        return vocabulary.is_total(self.name) or self.key in vocabulary.SHARE or "%" in self.name


def profile(table: Table) -> list[Column]:
    size = min(SAMPLED_ROWS, SAMPLED_CELLS // len(table.columns))
    rows = [cells for _, cells in islice(table, size) if not opens_with_total(cells)]
    return [
        Column(name, vocabulary.key(heading), [cells[at] for cells in rows])
        for at, (name, heading) in enumerate(zip(table.columns, table.english, strict=True))
    ]


def opens_with_total(cells: list[str]) -> bool:
    return is_called_total(first_filled(cells))


def _is_number(value: str, whole: bool = False) -> bool:
    try:
        number = read_number(value)
    except BadCell:
        return True
    return number is not None and (not whole or number == int(number))


def _is_date(value: str) -> bool:
    text, _ = split_moment(value)
    return bool(read_date(text, "dmy") or read_date(text, "mdy"))

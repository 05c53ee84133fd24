"""What each column seems to hold, judged from a sample of the first rows."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby, islice, pairwise

from app.files import vocabulary
from app.files.cells.dates import in_either_order, past_midnight, read_time, split_moment
from app.files.cells.tick_marks import count_marks, is_crossed_out, is_plainly_marks
from app.files.cells.total_words import opens_with_total
from app.files.cells.values import BadCell, read_number
from app.files.tables.table import Table

SAMPLED_ROWS = 2000
SAMPLED_CELLS = 100_000
_WHOLE = re.compile(r"-?\d{1,18}([.,]0)?", re.A)


@dataclass(frozen=True)
class Column:
    name: str
    key: str
    cells: list[str]
    first: bool = False
    # Whether the sheet has ticks or strokes that cannot be anything else.
    among_marks: bool = False

    @cached_property
    def values(self) -> list[str]:
        return [cell.strip() for cell in self.cells if not vocabulary.is_missing(cell)]

    def mostly(self, test: Callable[[str], object]) -> bool:
        """Half is enough, so that a typo is reported as an error and does not hide the column."""
        values = self.values[:200]
        return bool(values) and 2 * sum(bool(test(value)) for value in values) >= len(values)

    @cached_property
    def holds_numbers(self) -> bool:
        return self.mostly(lambda value: is_number(value.removesuffix("%")))

    @cached_property
    def holds_counts(self) -> bool:
        return self.holds_marks or self.mostly(lambda value: is_number(value, whole=True))

    @cached_property
    def holds_marks(self) -> bool:
        values = set(self.values[:200]) if self.among_marks else set()
        marks = {value for value in values if count_marks(value) or is_crossed_out(value)}
        others = [value for value in values - marks if not is_number(value)]
        return len(marks) > 2 * len(others)

    @cached_property
    def may_hold_strokes(self) -> bool:
        """Such as III, which could be three or a name."""
        return self.holds_words and all(map(count_marks, set(self.values)))

    @cached_property
    def numbers(self) -> list[int]:
        """The whole numbers among its values."""
        found = (read_number(value) for value in self.values if _WHOLE.fullmatch(value))
        marks = map(count_marks, self.values if self.holds_marks else ())
        return [int(number) for number in (*found, *marks) if number is not None]

    @cached_property
    def runs_on(self) -> bool:
        """Whether its numbers count up as days or rounds do, allowing small gaps and restarts."""
        run = [number for number, _same in groupby(self.numbers)]
        if len(run) < 2 or self.holds_marks:
            return False
        low, high = min(run), max(run)
        steps = [b - a for a, b in pairwise(run) if (a, b) != (high, low)]
        fresh_starts = len(steps) < len(run) - 1
        return (
            all(0 < step <= 4 for step in steps)
            and 3 * steps.count(1) >= 2 * len(steps) > 0
            and (not fresh_starts or (low > 0 and high - low > 1 + (len(run) < len(self.numbers))))
        )

    @property
    def may_number_days(self) -> bool:
        return len(self.numbers) > 3 and min(self.numbers) > 0 and self.runs_on

    @property
    def of_years(self) -> bool:
        return bool(self.numbers) and 1980 <= min(self.numbers) <= max(self.numbers) <= 2050

    @property
    def described(self) -> str:
        """Its name and a few of its values, for a person who is to choose among columns."""
        values = list(dict.fromkeys(" ".join(value.split()) for value in self.values[:200]))
        shown = [one if len(one) <= 20 else one[:20] + "…" for one in values[:3]]
        text = ", ".join(shown + ["…"] * (len(values) > 3))
        text = "".join(char for char in text if char.isprintable())
        return f"{self.name} ({text})" if text else self.name

    @property
    def mostly_percent(self) -> bool:
        return self.mostly(lambda value: value.endswith("%"))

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
        return (says_so or not self.holds_numbers) and self.mostly(
            lambda value: in_either_order(split_moment(value)[0])
        )

    @cached_property
    def holds_times(self) -> bool:
        return not self.holds_numbers and self.mostly(
            lambda value: read_time(value) or past_midnight(value)
        )

    @property
    def holds_words(self) -> bool:
        return bool(self.values) and not (
            self.holds_numbers or self.holds_dates or self.holds_times or self.holds_marks
        )

    @property
    def words(self) -> list[str]:
        return self.key.split()

    def says(self, words: frozenset[str]) -> bool:
        """Whether its heading has one of these: also in brackets, or in a script with no spaces."""
        heading = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", self.name[:300]).casefold()
        return not words.isdisjoint(re.findall(r"[^\W\d_]+", heading)) or any(
            word in heading for word in words if word >= "\u2e80"
        )

    @property
    def is_label(self) -> bool:
        """Whether its numbers say which row this is, rather than how many were seen."""
        return (
            self.key in vocabulary.LABEL
            or not self.key
            or self.words[-1] in ("id", "no", "nr", "number", "#")
            or self.numbers_the_rows
            or self._numbers_days
        )

    @cached_property
    def _numbers_days(self) -> bool:
        """A few counts could go up by chance."""
        numbers, distinct = self.numbers, len(set(self.numbers))
        if self.first and self.key in vocabulary.DAY and self.runs_on:
            return True
        enough = len(numbers) >= 8 or (self.first and numbers == sorted(set(numbers)))
        return enough and distinct > 2 and min(numbers) > 0 and self.runs_on

    @property
    def is_detail(self) -> bool:
        return self.key in vocabulary.DETAIL

    @property
    def is_summary(self) -> bool:
        return vocabulary.is_total(self.name) or self.key in vocabulary.SHARE or "%" in self.name


def profile(table: Table) -> list[Column]:
    size = min(SAMPLED_ROWS, SAMPLED_CELLS // len(table.columns))
    rows = [cells for _, cells in islice(table, size) if not opens_with_total(cells)]
    marks = any(map(is_plainly_marks, {cell for cells in rows[:200] for cell in cells}))
    return [
        Column(name, vocabulary.key(heading), [cells[at] for cells in rows], at == 0, marks)
        for at, (name, heading) in enumerate(zip(table.columns, table.english, strict=True))
    ]


def offered(columns: Iterable[Column]) -> list[tuple[str, str]]:
    """As the choices of a `Question`."""
    return [(column.name, column.described) for column in columns]


def is_number(value: str, whole: bool = False) -> bool:
    try:
        number = read_number(value)
    except BadCell:
        return True
    return number is not None and (not whole or number == int(number))

"""The observations that were read from a file."""

from dataclasses import dataclass, field
from datetime import date, datetime
from typing import NamedTuple

from app.files.answers.columns import Asked, Given
from app.files.by_column.rows import CodedRows
from app.files.mapping import Mapping
from app.files.row_roles import RowRole


class Row(NamedTuple):
    """`key` is the id that the file gives. `in_pilot` depends on the study it goes into.

    `minute_of_day` is given where there is a time but no date.
    """

    activity: int
    count: int  # type: ignore[assignment]  # It hides `tuple.count`, which nobody needs here.
    tally: bool
    observed_at: datetime | None
    day: date | None
    subject: int | None
    round_key: str | None
    observer: str | None
    note: str | None
    rating: int | None
    day_name: str | None = None
    key: str | None = None
    in_pilot: bool = False
    answers: Given = ()
    delay: int | None = None
    minute_of_day: int | None = None


@dataclass(frozen=True)
class Reading:
    """A row's `activity` and `subject` are indexes into these lists. `mapping` is the resolved one.

    `at_each_time` is how many observations that name no round there are at each time.
    `empty_visits` are rows with no activity and a count of 0.
    Of a table that was opened `by_column`, `coded` may stand in for `rows`, which is then empty.
    """

    activities: list[tuple[str, str | None]]
    subjects: list[str]
    rows: list[Row]
    blank_rows: int
    notices: list[str]
    mapping: Mapping
    at_each_time: list[int] = field(default_factory=list)
    is_export: bool = False
    is_summary: bool = False
    questions: list[Asked] = field(default_factory=list)
    empty_visits: list[Row] = field(default_factory=list)
    row_roles: dict[int, RowRole] = field(default_factory=dict)
    total_columns: list[str] = field(default_factory=list)
    coded: CodedRows | None = None
    classes: dict[str, str] = field(default_factory=dict)

    @property
    def n(self) -> int:
        return len(self.coded) if self.coded else sum(row.count for row in self.rows)

"""Which column of a table holds what. `resolver` fills in what a person has not said."""

from typing import Any, Literal

from pydantic import BaseModel, ConfigDict

from app import kinds
from app.files.cells.dates import DateOrder
from app.files.cells.decimal_times import TimeNotation
from app.files.messages import Question

__all__ = ["Mapping", "Question"]

# From "ticks" on, `tally_columns` are the columns that hold the data.
LayoutName = Literal[
    "rows",
    "counts",
    "tallies",
    "out_of",
    "ticks",
    "subjects_across",
    "rounds_across",
    "groups_across",
    "days_across",
    "subject_counts",
    "counts_across",
]
# `candidates.doubts` says what each means.
ReadAs = Literal[
    "chosen", "typed", "sample", "any_of", "first", "each", "names", "areas", "activities"
]
# The layouts whose `tally_columns` hold counts, and so may hold totals.
COUNTS_IN_COLUMNS = frozenset(["tallies", "days_across", "subject_counts", "counts_across"])
# Those whose `tally_columns` hold the names of activities.
GRIDS = frozenset(["subjects_across", "rounds_across", "groups_across"])


class Mapping(BaseModel):
    """None means "work it out", and "" or an empty list "there is no such column".

    A column that is headed like a question is taken as one, unless it is in `not_asked`.
    `read_as` has the answers to the checks' doubts.
    """

    model_config = ConfigDict(frozen=True, extra="forbid")

    layout: LayoutName | None = None
    activity_column: str | None = None
    group_column: str | None = None
    subject_column: str | None = None
    observer_column: str | None = None
    note_column: str | None = None
    rating_column: str | None = None
    date_column: str | None = None
    time_column: str | None = None
    round_columns: list[str] | None = None
    count_column: str | None = None
    total_column: str | None = None
    tally_columns: list[str] | None = None
    rest_name: str | None = None
    date_order: DateOrder | None = None
    bad_dates: Literal["skip_rows", "drop_dates"] | None = None
    day_column: str | None = None
    question_columns: list[str] | None = None
    any_of_columns: list[str] | None = None
    not_asked: list[str] | None = None
    kind: kinds.KindName | None = None
    total_rows: list[int] | None = None
    left_out_rows: list[int] | None = None
    kept_rows: list[int] | None = None
    time_notation: TimeNotation | None = None
    left_out_columns: list[str] | None = None
    answered_column: str | None = None
    bad_delays: Literal["skip_rows", "drop_delays"] | None = None
    read_as: list[ReadAs] | None = None
    future_dates: Literal["keep", "skip_rows", "drop_dates"] | None = None

    @property
    def has(self) -> kinds.Kind:
        return kinds.of(self.kind)

    @property
    def answer_columns(self) -> list[str]:
        return [*(self.question_columns or ()), *(self.any_of_columns or ())]


def single_columns(fields: dict[str, Any]) -> list[str]:
    """The columns that the `*_column` fields of a mapping name."""
    return [value for field, value in fields.items() if value and field.endswith("_column")]

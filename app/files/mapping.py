"""Which column of a table holds what."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, Literal

from pydantic import BaseModel, ConfigDict

from app import kinds
from app.errors import SnapreadError
from app.files.answers.columns import Known, take_by_heading
from app.files.areas import guessing
from app.files.dates import DateOrder
from app.files.messages import Question
from app.files.number_times import TimeNotation
from app.files.resolver import Resolver
from app.files.self_reports import guessing as self_reports
from app.files.tables.table import Table
from app.files.totals import set_aside

__all__ = ["Mapping", "Question", "resolve", "suggest"]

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
# The layouts whose `tally_columns` hold counts, and so may hold totals.
COUNTS_IN_COLUMNS = frozenset(["tallies", "days_across", "subject_counts", "counts_across"])


class Mapping(BaseModel):
    """None means "work it out", and "" or an empty list "there is no such column".

    A column that is headed like a question is taken as one, unless it is in `not_asked`.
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

    @property
    def has(self) -> kinds.Kind:
        return kinds.of(self.kind)

    @property
    def answer_columns(self) -> list[str]:
        return [*(self.question_columns or ()), *(self.any_of_columns or ())]


def resolve(table: Table, given: Mapping, known: Sequence[Known] = ()) -> Mapping:
    """Fill in what the file settles, and raise a `Question` for the first thing it does not.

    Columns come back spelled as in `table.columns`; those that the layout has no use for, empty.
    """
    resolver = Resolver(set_aside(table, given)[0], given.model_dump())
    for step in _steps(resolver, known):
        step()
    return Mapping(**resolver.fields)


def suggest(table: Table, given: Mapping | None = None, known: Sequence[Known] = ()) -> Mapping:
    """A start for a form that a person will check. Open questions stay None, except the layout."""
    fields: dict[str, Any] = (given or Mapping()).model_dump()
    for name, value in fields.items():
        # The choices may have been made for another sheet.
        named = [value] if name.endswith("_column") else value if name.endswith("_columns") else []
        if any(column and table.find(column) is None for column in named or ()):
            fields[name] = None
    resolver = Resolver(set_aside(table, given or Mapping())[0], fields)
    for step in _steps(resolver, known):
        try:
            step()
        except SnapreadError as error:
            if isinstance(error, Question) and error.field == "layout":
                resolver.fields["layout"] = error.choices[0][0]
    return Mapping(**resolver.fields)


def without_details(table: Table, given: Mapping) -> Mapping:
    """For a summary, in which observers, notes and ratings play no part, so are not read.

    Their columns are still no candidates for another role, just as in an import.
    """
    resolver = Resolver(table, given.model_dump())
    resolver.spell_given()
    resolver.guess_details()
    unread = "observer_column", "note_column", "rating_column"
    columns = [*(given.left_out_columns or ()), *filter(None, map(resolver.fields.get, unread))]
    return given.model_copy(update=dict.fromkeys(unread, "") | {"left_out_columns": columns})


def _steps(resolver: Resolver, known: Sequence[Known]) -> list[Callable[[], None]]:
    table, columns, fields = resolver.table, resolver.columns, resolver.fields
    return [
        partial(take_by_heading, table, fields, known),
        partial(guessing.before, table, columns, fields),
        partial(self_reports.before, table, columns, fields),
        *resolver.steps(),
        partial(guessing.rounds, table, columns, fields),
    ]

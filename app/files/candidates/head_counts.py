"""Works out which columns of a count hold the area, the people and the round."""

from collections.abc import Collection, Sequence
from typing import Any

from app import kinds
from app.files import own_exports, vocabulary
from app.files.cells.dates import read_time
from app.files.column_profiles import Column
from app.files.mapping import single_columns
from app.files.messages import Question, choices
from app.files.tables.table import Table
from app.language import _

# From this many areas at each time on average, they were walked together.
_TOGETHER = 1.5
_NO_ACTIVITY = vocabulary.NOTE | vocabulary.OBSERVER | vocabulary.SUBJECT | vocabulary.LABEL


def looks_like_a_count(columns: Sequence[Column]) -> bool:
    numbers = [one for one in columns if one.holds_counts]
    if _first(columns, vocabulary.AREA):
        return bool(_first(numbers, vocabulary.PEOPLE | vocabulary.COUNT))
    return any("0" in one.values for one in numbers if one.key in vocabulary.PEOPLE)


def guess_columns(table: Table, columns: Sequence[Column], fields: dict[str, Any]) -> None:
    """Sets the kind of study and, for a count, the columns of area, time and people."""
    fields["kind"] = fields["kind"] or own_exports.kind_of(table)
    if not _is_foreign_count(table, fields):
        return
    free = _free(table, columns, fields)
    clocks = [one for one in free if one.mostly(read_time)]
    guesses = {"subject_column": _first(free, vocabulary.AREA)}
    if not _first(columns, vocabulary.TIME):
        guesses["time_column"] = _first(clocks, vocabulary.START)
    numbers = [one for one in free if one.holds_counts]
    if (
        fields["layout"] == "rows"
        and fields["count_column"] is None
        and _first(numbers, vocabulary.PEOPLE)
    ):
        # A row for each person still needs that column to mark the empty visits.
        fields["layout"] = "counts"
    if fields["layout"] in (None, "counts"):
        guesses["count_column"] = _first(numbers, vocabulary.PEOPLE | vocabulary.COUNT)
    fields |= {field: name for field, name in guesses.items() if fields[field] is None}
    named = fields["activity_column"]
    if named is None:
        rest = _free(table, columns, fields)
        named = any(one.holds_words and one.key not in _NO_ACTIVITY for one in rest)
    if fields["count_column"] and not named and fields["layout"] is None:
        fields |= {"layout": "tallies", "tally_columns": [fields["count_column"]]}


def guess_rounds(table: Table, columns: Sequence[Column], fields: dict[str, Any]) -> None:
    """A count cannot do without rounds. Areas with times of their own are a round each."""
    if fields["round_columns"] or not _is_foreign_count(table, fields):
        return
    day, area = fields["date_column"] or fields["day_column"], fields["subject_column"]
    numbered = _first(columns, vocabulary.ROUND)
    when = [name for name in (day, numbered or fields["time_column"]) if name]
    if not when and table.row_count:
        raise Question(
            _("Say which columns tell the rounds of the count apart."),
            "round_columns",
            choices(table.columns),
        )
    apart = area and not numbered and not _walked_together(table, area, when)
    fields["round_columns"] = [area, *when] if apart else when


def _is_foreign_count(table: Table, fields: dict[str, Any]) -> bool:
    """Our own exports need no guessing."""
    return kinds.of(fields["kind"]).head_count and not own_exports.is_observations(table)


def _walked_together(table: Table, area: str, when: list[str]) -> bool:
    places = [table.columns.index(name) for name in (area, *when)]
    visits = {tuple(cells[at] for at in places) for _number, cells in table}
    return len(visits) >= _TOGETHER * len({visit[1:] for visit in visits})


def _free(table: Table, columns: Sequence[Column], fields: dict[str, Any]) -> list[Column]:
    names = [*single_columns(fields), *(fields["left_out_columns"] or ())]
    taken = set(map(table.find, [*names, *fields["question_columns"], *fields["any_of_columns"]]))
    return [one for at, one in enumerate(columns) if at not in taken]


def _first(columns: Sequence[Column], headings: Collection[str]) -> str | None:
    return next((one.name for one in columns if one.key in headings and one.values), None)

"""A mapping while it is being filled in, and the columns that have no role yet."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

from app import kinds
from app.files import vocabulary
from app.files.candidates import label_patterns
from app.files.cells.date_order import settle_order
from app.files.column_profiles import Column, offered, profile
from app.files.mapping import COUNTS_IN_COLUMNS, single_columns
from app.files.messages import Question, listing
from app.files.tables.table import Table
from app.language import N_, _, pgettext

LAYOUTS = {
    "rows": N_("A row for each observation"),
    "counts": N_("A row for each activity, with a count"),
    "tallies": N_("A tally sheet, with a column for each activity"),
    "out_of": N_("A count out of a total"),
    "ticks": N_("A row for each observation, with a tick under its activity"),
    "subjects_across": N_("A row for each round and a column for each subject"),
    "rounds_across": N_("A row for each subject and a column for each round"),
    "groups_across": N_("A column for each group, with the activity in one of them"),
    "days_across": N_("A row for each activity, with a count for each day"),
    "subject_counts": N_("A row for each activity, with a count for each subject"),
    "counts_across": N_("A row for each activity, with several counts to add up"),
}
_WHICH = {
    "date_column": N_("Say which column holds the date of the observation: %(columns)s."),
    "time_column": N_("Say which column holds the time of the observation: %(columns)s."),
    "activity_column": N_("Say which column holds the activity: %(columns)s."),
    "count_column": N_("Say which column holds the count: %(columns)s."),
    "total_column": N_("Say which column holds the total: %(columns)s."),
}


# Guessed from the heading alone, which an activity or a subject may have too.
_GUESSED = "subject_column", "observer_column", "note_column", "rating_column"
_COUNTED = COUNTS_IN_COLUMNS | {"counts"}
_LONGEST_FOOT = 12


class Unclear(Question):
    """Asks for the layout, among the few that fit. The likeliest comes first."""

    def __init__(self, reason: str, *layouts: str) -> None:
        found = [(layout, _(LAYOUTS[layout])) for layout in layouts]
        named = "; ".join(f"{label} ({layout})" for layout, label in found)
        super().__init__(
            reason + " " + _("Choose the layout: %(layouts)s.", layouts=named), "layout", found
        )
        self.reason = reason

    def __reduce__(self) -> tuple[object, ...]:
        return Question, (self.message, self.field, self.choices)


class Draft:
    def __init__(self, table: Table, fields: dict[str, Any]) -> None:
        self.table = table
        self.fields = fields
        self.notices: list[str] = []
        # Unless a person has said that there is no such column.
        self.may_have_counts = fields["count_column"] != ""
        self.columns = profile(table)
        if fields["layout"] in _COUNTED:
            self.columns = [replace(column, among_marks=True) for column in self.columns]

    @property
    def has(self) -> kinds.Kind:
        return kinds.of(self.fields["kind"])

    def free(self) -> list[Column]:
        """The columns with no role. A round's are among them: they may be date and time too."""
        taken = {*single_columns(self.fields), *(self.fields["tally_columns"] or ()), *self.asked()}
        return [column for column in self.columns if column.name not in taken]

    def asked(self) -> set[str]:
        """The columns that are questions, or that a person has left out."""
        fields = "question_columns", "any_of_columns", "left_out_columns"
        return {name for field in fields for name in self.fields.get(field) or ()}

    @cached_property
    def whole_body(self) -> list[Column]:
        """The columns without any footer rows, which would hide the sheet's layout."""
        rows = list(zip(*(column.cells for column in self.columns), strict=True))
        size = len(rows)
        while size > max(1, len(rows) - _LONGEST_FOOT) and _is_foot(rows[size - 1], rows[0]):
            size -= 1
        if size == len(rows):
            return self.columns
        return [replace(column, cells=column.cells[:size]) for column in self.columns]

    def body(self) -> list[Column]:
        """Those of `whole_body` that could hold the data of a wide sheet."""
        names = {column.name for column in self.free()} | {self.fields[one] for one in _GUESSED}
        names -= {*self.asked(), *(self.fields["round_columns"] or ())}
        return [column for column in self.whole_body if column.name in names]

    def place(self, column: Column) -> int:
        return self._places[column.name]

    @cached_property
    def _places(self) -> dict[str, int]:
        return {name: at for at, name in enumerate(self.table.columns)}

    def take(self, columns: Sequence[Column], unclear: Sequence[Column] = ()) -> None:
        """Sets `tally_columns`, or asks if there are none or the `unclear` ones may belong too."""
        if unclear or not columns:
            found = sorted([*columns, *unclear], key=self.place) or self.columns
            names = [column.name for column in found]
            raise Question(
                _(
                    "Say which of these columns hold what was seen: %(columns)s.",
                    columns=listing(names),
                ),
                "tally_columns",
                offered(found),
            )
        names = self.fields["tally_columns"] = [column.name for column in columns]
        self.fields |= {field: "" for field in _GUESSED if self.fields[field] in names}

    def taken(self) -> list[Column]:
        return [one for one in self.whole_body if one.name in self.fields["tally_columns"]]

    def settle_dated_headings(self) -> None:
        headings = self.fields["tally_columns"]
        if self.fields["date_order"] is None and all(map(label_patterns.is_date, headings)):
            row = self.table.header_row
            self.fields["date_order"] = settle_order((row, heading) for heading in headings)

    def names_the_activity(self) -> bool:
        """Whether a person or a heading says which column holds the activity."""
        return bool(self.fields["activity_column"] or self.headed(vocabulary.ANY_ACTIVITY))

    def headed(self, headings: frozenset[str]) -> list[Column]:
        return [column for column in self.free() if column.key in headings]

    def column(self, field: str) -> Column:
        return self.columns[self.table.columns.index(self.fields[field])]

    def choose(self, field: str, found: list[Column], optional: bool = False) -> None:
        if len(found) == 1 or (optional and not found):
            self.fields[field] = found[0].name if found else ""
            return
        found = found or self.columns
        names = [column.name for column in found]
        raise Question(
            _(_WHICH[field], columns=listing(names, "or")),
            field,
            [*offered(found), *([("", pgettext("column", "None of them"))] if optional else [])],
        )

    def activity_columns(self) -> list[Column]:
        if self.fields["activity_column"]:
            return [self.column("activity_column")]
        free = self.free()
        exact = self.headed(vocabulary.ACTIVITY)
        likely = exact + self.headed(vocabulary.LIKE_ACTIVITY)
        likely += [
            one
            for one in free
            if "activity" in one.words
            and one.holds_words
            and one not in likely
            and one.key not in vocabulary.GROUP | vocabulary.MAYBE_ACTIVITY
        ]
        if exact:
            return [one for one in free if one in likely]
        if likely:
            return [one for one in free if one in likely or one.key in vocabulary.MAYBE_ACTIVITY]
        return [
            one
            for one in free
            if one.key in vocabulary.MAYBE_ACTIVITY
            or (
                one.holds_words
                and one.key not in vocabulary.LABEL | vocabulary.SUBJECT | vocabulary.TIME
            )
        ]

    def count_columns(self) -> list[Column]:
        return [
            one
            for one in self.free()
            if one.holds_counts and not one.is_label and one.key not in vocabulary.MAYBE_ACTIVITY
        ]

    def named_counts(self) -> list[Column]:
        named = [one for one in self.headed(vocabulary.COUNT) if one.values]
        return named or [one for one in self.count_columns() if one.key in vocabulary.MAYBE_COUNT]


def _is_foot(row: Sequence[str], top: Sequence[str]) -> bool:
    filled = [cell.strip() for cell in row if cell.strip()]
    numbered = top[0].strip()[:1].isdecimal()
    return (
        filled[0].endswith(":")
        or (filled[0].startswith("*") and len(filled[0]) > 1)
        or any("=" in cell for cell in filled)
        or (numbered and not row[0].strip()[:1].isdecimal())
        or (len(filled) == 1 and sum(bool(cell.strip()) for cell in top) > 1)
    )

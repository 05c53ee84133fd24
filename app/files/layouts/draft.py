"""A mapping while it is worked out, and the columns that are still free."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from app.files import vocabulary
from app.files.columns import Column, profile
from app.files.messages import Question, listing
from app.files.tables.table import Table
from app.language import N_, _, pgettext

_WHICH = {
    "date_column": N_("Say which column holds the date of the observation: %(columns)s."),
    "time_column": N_("Say which column holds the time of the observation: %(columns)s."),
    "activity_column": N_("Say which column holds the activity: %(columns)s."),
    "count_column": N_("Say which column holds the count: %(columns)s."),
    "total_column": N_("Say which column holds the total: %(columns)s."),
}


class Draft:
    def __init__(self, table: Table, fields: dict[str, Any]) -> None:
        self.table = table
        self.fields = fields
        self.columns = profile(table)

    def free(self) -> list[Column]:
        # A round's columns stay free: they are often the date and the time as well.
        taken = {value for field, value in self.fields.items() if field.endswith("_column")}
        for field in ("tally_columns", "question_columns", "any_of_columns", "left_out_columns"):
            taken.update(self.fields.get(field) or ())
        return [column for column in self.columns if column.name not in taken]

    def headed(self, headings: frozenset[str]) -> list[Column]:
        return [column for column in self.free() if column.key in headings]

    def column(self, field: str) -> Column:
        return self.columns[self.table.columns.index(self.fields[field])]

    def choose(self, field: str, found: list[Column], optional: bool = False) -> None:
        if len(found) == 1 or (optional and not found):
            self.fields[field] = found[0].name if found else ""
            return
        names = [column.name for column in found] or self.table.columns
        raise Question(
            _(_WHICH[field], columns=listing(names, "or")),
            field,
            [*choices(names), *([("", pgettext("column", "None of them"))] if optional else [])],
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


def choices(names: Iterable[str]) -> list[tuple[str, str]]:
    return [(name, name) for name in names]

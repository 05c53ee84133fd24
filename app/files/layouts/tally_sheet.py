"""A column for each activity, with counts in the cells."""

from __future__ import annotations

from typing import TYPE_CHECKING

from app.files import limits
from app.files.layouts.base import (
    Count,
    CountColumns,
    activity_name,
    too_many_activities,
)
from app.files.layouts.draft import Draft
from app.files.tables.table import Table
from app.files.tallies import tally_columns
from app.language import _

if TYPE_CHECKING:
    from app.files.mapping import Mapping


def settle(draft: Draft) -> None:
    if not draft.fields["tally_columns"]:
        free = [one for one in draft.free() if one.name not in draft.fields["round_columns"]]
        draft.fields["tally_columns"] = tally_columns(free)


class TallySheet(CountColumns):
    def __init__(self, table: Table, mapping: Mapping) -> None:
        columns = mapping.tally_columns or []
        super().__init__(table, mapping, columns)
        if len(columns) > limits.MAX_ACTIVITIES:
            raise too_many_activities(_("Choose fewer columns."))
        # By heading, so that two columns called "Idle" are one activity.
        headings = dict(zip(table.columns, table.headings, strict=True))
        self.listed = [activity_name(headings[column] or column) for column in columns]

    def counts(self, number: int, cells: list[str]) -> list[Count]:
        counts = self.read(number, cells)
        if counts is None:
            return []
        if all(count is None for count in counts):
            self.uncounted.add(number)
        return [(name, None, n) for name, n in zip(self.listed, counts, strict=True) if n]

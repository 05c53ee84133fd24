"""A row for each observation."""

from app.files import own_exports
from app.files.candidates import rival_columns
from app.files.candidates.mapping_draft import Draft
from app.files.cells.total_words import is_total_row
from app.files.cells.values import read_name
from app.files.layouts.base import (
    Count,
    Layout,
    cell_reader,
)
from app.files.layouts.wide_to_long import Look, Unfolded
from app.files.mapping import Mapping
from app.files.messages import RowNumbers
from app.files.names import fold
from app.files.tables.table import Table
from app.language import ngettext


def settle(draft: Draft) -> None:
    if not draft.fields["activity_column"]:
        only = list(draft.columns) if len(draft.columns) == 1 else []
        found = draft.activity_columns() or only
        if len(found) == 1 and not own_exports.is_summary(draft.table):
            found += rival_columns.possible_outcomes(draft, found[0])
        if found and (len(found) > 1 or not draft.names_the_activity()):
            found += [one for one in rival_columns.yes_or_no(draft) if one not in found]
        draft.choose("activity_column", found)


class ActivityColumn(Layout):
    """A row for each observation, or for each activity with its count."""

    def __init__(self, table: Table, mapping: Mapping) -> None:
        super().__init__(table, mapping)
        self._literal = own_exports.is_summary(table) or own_exports.is_observations(table)
        self.activity = cell_reader(table, mapping.activity_column, read_name, self._literal)
        self.group = cell_reader(table, mapping.group_column, read_name, self._literal)
        self._count = self.count_reader(mapping.count_column)

    def counts(self, number: int, cells: list[str]) -> list[Count]:
        name = self.activity(number, cells)
        if not self._literal and is_total_row(name, cells) and number not in self.kept:
            self.totals.add(number)
            return []
        if not name:
            self.blank.add(number)
            return []
        count = self._count(number, cells) if self.tally else 1
        if count is None:
            self.uncounted.add(number)
        return [(name, self.group(number, cells) or None, count or 0)]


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


class ListedInCells(Unfolded):
    """A column of activities in which a cell may list several, as in "Phone; Mail"."""

    def __init__(self, table: Table, mapping: Mapping) -> None:
        column = mapping.activity_column or ""
        super().__init__(table, mapping.model_copy(update={"tally_columns": [column]}), "activity")
        self.mapping = self.mapping.model_copy(update={"layout": mapping.layout})
        self._name = cell_reader(table, column, read_name)

    def looks(self, number: int, cells: list[str]) -> list[Look]:
        name = self._name(number, cells)
        return [Look(name)] if name else []

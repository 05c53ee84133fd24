"""A count out of a total."""

from app.errors import Invalid
from app.files import vocabulary
from app.files.candidates.mapping_draft import Draft
from app.files.layouts.base import (
    Count,
    CountColumns,
    activity_name,
)
from app.files.mapping import Mapping
from app.files.messages import listing, row_name
from app.files.names import fold, rest_of, tidy
from app.files.tables.table import Table
from app.language import _


def settle(draft: Draft) -> None:
    fields = draft.fields
    totals = [one for one in draft.free() if vocabulary.is_total(one.name)]
    if not fields["count_column"]:
        found = [one for one in draft.count_columns() if one not in totals]
        draft.choose("count_column", found)
    if not fields["total_column"]:
        draft.choose("total_column", totals or draft.count_columns())
    if fields["count_column"] == fields["total_column"]:
        raise Invalid(_("The count and the total are one column. Choose two."), "total_column")
    fields["rest_name"] = tidy(fields["rest_name"] or "") or rest_of(fields["count_column"])
    if fold(fields["rest_name"]) == fold(fields["count_column"]):
        raise Invalid(_("The rest is named like the count. Give it another name."), "rest_name")


class OutOf(CountColumns):
    def __init__(self, table: Table, mapping: Mapping) -> None:
        self._columns = [mapping.count_column or "", mapping.total_column or ""]
        super().__init__(table, mapping, self._columns)
        self.listed = [activity_name(self._columns[0]), activity_name(mapping.rest_name or "")]

    def counts(self, number: int, cells: list[str]) -> list[Count]:
        counts = self.read(number, cells)
        if counts is None:
            return []
        count, total = counts
        if count is None or total is None:
            self.uncounted.add(number)
            return []
        if count > total:
            raise Invalid(
                _(
                    "Row %(row)s: the count %(part)s is more than its total %(total)s. "
                    "Correct it, or check that %(columns)s are the count and the total.",
                    row=row_name(number),
                    part=count,
                    total=total,
                    columns=listing(self._columns),
                ),
                "file",
            )
        return [(self.listed[0], None, count), (self.listed[1], None, total - count)]

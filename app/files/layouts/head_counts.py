"""Reads the rows of a count, in which a number is of people and 0 is an empty visit."""

from app.errors import Invalid
from app.files.cells.total_words import is_total_row
from app.files.layouts.base import Count
from app.files.layouts.rows import ActivityColumn, OwnObservations
from app.files.layouts.tally_sheet import TallySheet
from app.files.mapping import Mapping
from app.files.messages import RowNumbers, row_name
from app.files.tables.table import Table
from app.language import _, ngettext


class PeopleByActivity(ActivityColumn):
    def __init__(self, table: Table, mapping: Mapping) -> None:
        super().__init__(table, mapping)
        self._unnamed = RowNumbers()

    def counts(self, number: int, cells: list[str]) -> list[Count]:
        name, self.nobody = self.activity(number, cells), False
        if is_total_row(name, cells) and number not in self.kept:
            return super().counts(number, cells)
        people = self._count(number, cells)
        self.nobody = people == 0
        if self.nobody:
            return []
        if people and not name:
            # To leave them out would lower the head count.
            self._unnamed.add(number)
            return [(_("Not noted"), None, people)]
        return super().counts(number, cells)

    def notices(self) -> list[str]:
        kept = ngettext(
            "Counted %(count)s row with people but no activity as “Not noted”",
            "Counted %(count)s rows with people but no activity as “Not noted”",
            self._unnamed.count,
        )
        return [*super().notices(), *self._unnamed.notice(kept)]


class PeopleInColumns(TallySheet):
    def read(self, number: int, cells: list[str]) -> list[int | None] | None:
        counts = super().read(number, cells)
        self.nobody = counts is not None and 0 in counts and not any(counts)
        return counts


class OwnCount(OwnObservations):
    def counts(self, number: int, cells: list[str]) -> list[Count]:
        stands = self._status(number, cells) in ("counted", None)
        self.nobody = stands and self._count(number, cells) == 0
        return [] if self.nobody else super().counts(number, cells)


def undated_visit(number: int) -> Invalid:
    problem = _(
        "Row %(row)s: an empty visit needs a date and a round. Fill them in, or remove the row.",
        row=row_name(number),
    )
    return Invalid(problem, "file")

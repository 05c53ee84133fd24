"""The rows that are not observations, with the notices and questions about them."""

from dataclasses import dataclass, field

from app import words
from app.files.messages import RowNumbers, listing, row_name
from app.files.row_roles import RowQuestion, RowRole
from app.files.tables.delimited import Record
from app.language import ngettext

_MOST_NAMED = 12


@dataclass
class ExcludedRows:
    """`miscounted` are totals too. `by_choice` are the rows that a person left out."""

    totals: set[int] = field(default_factory=set)
    miscounted: set[int] = field(default_factory=set)
    notes: set[int] = field(default_factory=set)
    by_choice: set[int] = field(default_factory=set)
    unclear_totals: list[Record] = field(default_factory=list)
    unclear_notes: list[Record] = field(default_factory=list)

    def __or__(self, other: "ExcludedRows") -> "ExcludedRows":
        return ExcludedRows(
            self.totals | other.totals,
            self.miscounted | other.miscounted,
            self.notes | other.notes,
            self.by_choice | other.by_choice,
            self.unclear_totals + other.unclear_totals,
            self.unclear_notes + other.unclear_notes,
        )

    def roles(self) -> dict[int, RowRole]:
        roles: dict[int, RowRole] = dict.fromkeys(self.notes | self.by_choice, "left_out")
        return roles | dict.fromkeys(self.totals, "total")

    def ask(self) -> None:
        if rows := self.unclear_totals:
            message = ngettext(
                "Row %(rows)s (%(labels)s) could be a total or another figure worked out from "
                "other rows. Say whether it is a total or data.",
                "Rows %(rows)s (%(labels)s) could be totals or other figures worked out from "
                "other rows. Say whether they are totals or data.",
                len(rows),
                rows=_numbers(rows),
                labels=_labels(rows),
            )
        elif rows := self.unclear_notes:
            message = ngettext(
                "Row %(rows)s (%(labels)s) is unlike the rows above it. Say whether it is data, "
                "or a total or note to leave out.",
                "Rows %(rows)s (%(labels)s) are unlike the rows above them. Say whether they are "
                "data, or totals or notes to leave out.",
                len(rows),
                rows=_numbers(rows),
                labels=_labels(rows),
            )
        else:
            return
        raise RowQuestion(message, [number for number, _cells in rows])

    def notices(self) -> list[str]:
        totals = ngettext(
            "Left out %(count)s row of totals",
            "Left out %(count)s rows of totals",
            len(self.totals),
        )
        miscounted = ngettext(
            "%(count)s total does not match the rows that it sums, so check the sheet for a slip",
            "%(count)s totals do not match the rows that they sum, so check the sheet for slips",
            len(self.miscounted),
        )
        notes = ngettext(
            "Left out %(count)s row of notes under the table",
            "Left out %(count)s rows of notes under the table",
            len(self.notes),
        )
        by_choice = ngettext(
            "Left out %(count)s row as you chose",
            "Left out %(count)s rows as you chose",
            len(self.by_choice),
        )
        return [
            *RowNumbers(sorted(self.totals)).notice(totals),
            *RowNumbers(sorted(self.miscounted)).notice(miscounted),
            *RowNumbers(sorted(self.notes)).notice(notes),
            *RowNumbers(sorted(self.by_choice)).notice(by_choice),
        ]


def _numbers(rows: list[Record]) -> str:
    named = [row_name(number) for number, _cells in rows[:_MOST_NAMED]]
    return ", ".join(named) + ", …" if len(rows) > _MOST_NAMED else words.listed(named, "standard")


def _labels(rows: list[Record]) -> str:
    return listing([" ".join(" ".join(cells).split()) for _number, cells in rows], most=3)

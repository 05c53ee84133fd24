"""Reshapes a wide sheet, whose rows hold several observations or counts, to one in each row."""

from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple, cast

from app.files.answers import spelling
from app.files.candidates import several_activities as several
from app.files.cells.total_words import opens_with_total
from app.files.mapping import Mapping
from app.files.messages import RowNumbers, listing, row_name
from app.files.tables.delimited import Record
from app.files.tables.table import Table
from app.language import _, ngettext


class Look(NamedTuple):
    """The cells that are added to a row. Each is named like the field that points to it."""

    activity: str = ""
    group: str = ""
    subject: str = ""
    round: str = ""
    count: str = ""  # type: ignore[assignment]  # It hides `tuple.count`, which nobody needs here.
    date: str = ""
    time: str = ""
    day: str = ""


# No heading of a file is like these, since a tidied one holds no tab.
_ADDED = [f"\0\t{name}" for name in Look._fields]


class _Widened(Table):
    """The table with a blank column added for each field of `Look`, and for each of `asked`."""

    def __init__(self, table: Table, asked: list[str]) -> None:
        vars(self).update(vars(table))
        self._narrow, self._added = table, _ADDED + asked
        self.columns, self.headings = table.columns + self._added, table.headings + self._added
        self.english = table.english + self._added

    def __iter__(self) -> Iterator[Record]:
        return ((number, cells + [""] * len(self._added)) for number, cells in self._narrow)

    def find(self, name: str) -> int | None:
        return self.columns.index(name) if name in self._added else self._narrow.find(name)


class Plain:
    """Passes a long table through unchanged. `table` and `mapping` describe what `rows` yields."""

    def __init__(self, table: Table, mapping: Mapping) -> None:
        self.table, self.mapping = table, mapping
        self.totals = RowNumbers()
        # Activities that the sheet names, whether seen or not.
        self.listed: list[str] = []

    def rows(self, rows: Iterable[Record]) -> Iterable[Record]:
        return rows

    def notices(self) -> list[str]:
        return []


class Unfolded(Plain):
    """`fills` are the cells of a `Look` that the layout fills in."""

    # Whether a row is one look, however many of its columns are filled.
    one_a_row = False

    def __init__(self, table: Table, mapping: Mapping, *fills: str) -> None:
        self.columns = mapping.tally_columns or []
        self.kept = frozenset(mapping.kept_rows or ())
        self.places = [cast(int, table.find(column)) for column in self.columns]
        self.headings = [table.headings[at] or table.columns[at] for at in self.places]
        added = dict(zip(Look._fields, _ADDED, strict=True))
        fields: dict[str, Any] = {f"{one}_column": added[one] for one in fills if one != "round"}
        if "round" in fills:
            fields["round_columns"] = [added["round"]]
        fields |= {"layout": "counts" if "count" in fills else "rows", "tally_columns": []}
        self._several = several.answer_in(mapping.read_as) if "activity" in fills else None
        self._crowded, self._separators = RowNumbers(), ""
        if self._several in ("any_of", "first"):
            names = {cell.strip() for at in self.places for _number, cell in table.under(at)}
            self._separators = "".join(set(several.lists_among(names).values()))
        asked = [spelling.heading(_("All that was seen"), True)] * (self._several == "any_of")
        fields["any_of_columns"] = [*(mapping.any_of_columns or ()), *asked]
        super().__init__(_Widened(table, asked), mapping.model_copy(update=fields))

    def looks(self, number: int, cells: list[str]) -> list[Look] | None:
        """None for a row of totals."""
        raise NotImplementedError

    def is_called_total(self, number: int, cells: list[str]) -> bool:
        return number not in self.kept and opens_with_total(cells)

    def rows(self, rows: Iterable[Record]) -> Iterator[Record]:
        finding = ""
        for number, cells in rows:
            looks = self.looks(number, cells)
            if looks is None:
                self.totals.add(number)
                continue
            if self.one_a_row and len(looks) > 1:
                self._crowded.add(number)
                finding = finding or _crowded_row(number, looks)
            if self._several in ("any_of", "first"):
                for seen in [looks] if self.one_a_row or not looks else [[one] for one in looks]:
                    yield number, [*cells, *self._as_one(seen, cells)]
                continue
            # A row with no look is reported as one with a blank activity.
            for look in looks or [Look()]:
                yield number, [*cells, *look]
        if finding and not self._several:
            others = self.notices() if self._crowded.count > 1 else []
            raise several.ask(" ".join([finding, *others]), "each")

    def saw_none(self, cells: list[str]) -> bool:
        """Whether a row with no activity says so, and was not just left blank."""
        return False

    def _as_one(self, looks: list[Look], cells: list[str]) -> list[str]:
        parts = (name for one in looks for name in several.split(one.activity, self._separators))
        names, look = list(dict.fromkeys(parts)), looks[0] if looks else Look()
        if self._several == "first":
            return [*look._replace(activity=names[0] if names else "")]
        if len(names) > 1:
            look = look._replace(activity=_("Several at once"), group="")
        elif names or self.saw_none(cells):
            look = look._replace(activity=names[0] if names else _("None of these"))
        return [*look, spelling.write(names, True)]

    def notices(self) -> list[str]:
        return self._crowded.notice(
            ngettext(
                "%(count)s row holds several activities",
                "%(count)s rows hold several activities",
                self._crowded.count,
            )
        )


def _crowded_row(number: int, looks: list[Look]) -> str:
    return _(
        "Row %(row)s has an activity under each of %(columns)s.",
        row=row_name(number),
        columns=listing([one.subject or one.group or one.activity for one in looks]),
    )

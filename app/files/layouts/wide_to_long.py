"""Reshapes a wide sheet, whose rows hold several observations or counts, to one in each row."""

from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple, cast

from app.files.cells.total_words import opens_with_total
from app.files.mapping import Mapping
from app.files.messages import RowNumbers
from app.files.tables.delimited import Record
from app.files.tables.table import Table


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
    """The table with a blank column added for each field of `Look`."""

    def __init__(self, table: Table) -> None:
        vars(self).update(vars(table))
        self._narrow = table
        self.columns, self.headings = table.columns + _ADDED, table.headings + _ADDED
        self.english = table.english + _ADDED

    def __iter__(self) -> Iterator[Record]:
        return ((number, [*cells, *Look()]) for number, cells in self._narrow)

    def find(self, name: str) -> int | None:
        return self.columns.index(name) if name in _ADDED else self._narrow.find(name)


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
        super().__init__(_Widened(table), mapping.model_copy(update=fields))

    def looks(self, number: int, cells: list[str]) -> list[Look] | None:
        """None for a row of totals."""
        raise NotImplementedError

    def is_called_total(self, number: int, cells: list[str]) -> bool:
        return number not in self.kept and opens_with_total(cells)

    def rows(self, rows: Iterable[Record]) -> Iterator[Record]:
        for number, cells in rows:
            looks = self.looks(number, cells)
            if looks is None:
                self.totals.add(number)
                continue
            # A row with no look is reported as one with a blank activity.
            for look in looks or [Look()]:
                yield number, [*cells, *look]

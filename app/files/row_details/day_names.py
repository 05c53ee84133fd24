"""Which day each row is from, in a file that numbers or names its days."""

from unicodedata import normalize

from app.files.cells.values import BadCell, read_name, read_number
from app.files.column_profiles import profile
from app.files.layouts.base import cell_reader
from app.files.mapping import Mapping
from app.files.messages import RowNumbers
from app.files.names import fold
from app.files.tables.table import Table
from app.language import N_, _, ngettext


class DayNames:
    def __init__(self, table: Table, mapping: Mapping, own: bool) -> None:
        # A column that holds the dates gives no day names.
        column = "" if mapping.day_column == mapping.date_column else mapping.day_column
        self.column = column
        self._spellings: dict[str, str] = {}
        self._read = cell_reader(table, column, read_name if own else self._spelled, own)
        self.checked = bool(column) and not own
        self._numbered = self.checked and any(
            one.name == column and one.holds_numbers for one in profile(table)
        )
        self._day_of_round: dict[str, str] = {}
        self.unnamed, self.strayed = RowNumbers(), RowNumbers()

    def name(self, number: int, cells: list[str]) -> str | None:
        return self._read(number, cells) or None

    def read(self, number: int, cells: list[str], round_key: str | None, dated: bool) -> str | None:
        name = self.name(number, cells)
        if self.checked:
            if not name and not dated:
                self.unnamed.add(number)
            elif name and round_key and self._day_of_round.setdefault(round_key, name) != name:
                self.strayed.add(number)
        return name

    def notices(self) -> list[str]:
        strayed = self.strayed.notice(
            ngettext(
                "Counted %(count)s row under the first day of the same round",
                "Counted %(count)s rows under the first day of the same round",
                self.strayed.count,
            )
        )
        if strayed:
            strayed.append(_("If rounds start again each day, add the day to the round's columns."))
        return [
            *self.unnamed.notice(
                ngettext(
                    "A typical week leaves out %(count)s row with no day",
                    "A typical week leaves out %(count)s rows with no day",
                    self.unnamed.count,
                )
            ),
            *strayed,
        ]

    def _spelled(self, cell: str) -> str:
        """Day "01" is day "1.0", and "monday" is "Monday"."""
        name = read_name(cell)
        number = read_number(normalize("NFKC", name))
        if number is not None:
            return f"{number.normalize():f}"
        if self._numbered:
            # A typo would otherwise be one more day, and a very small one.
            raise BadCell(
                N_(
                    "%(cell)s is not a number, as the other days are. Correct it, or leave it "
                    "blank."
                )
            )
        return self._spellings.setdefault(fold(name), name)

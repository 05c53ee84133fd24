"""`Question`, which is raised instead of a guess, and helpers for the wording of messages."""

from array import array
from collections.abc import Iterable, Sequence

from app import words
from app.errors import Invalid
from app.language import _, ngettext


class Question(Invalid):
    """The mapping's `field` cannot be inferred. Each choice is a value for it and a label."""

    field: str

    def __init__(self, message: str, field: str, choices: Iterable[tuple[str, str]]) -> None:
        super().__init__(message, field)
        self.choices = list(choices)

    def __reduce__(self) -> tuple[object, ...]:
        """An error that cannot be unpickled would break the pool of workers that it comes from."""
        return type(self), (self.message, self.field, self.choices)


def choices(names: Iterable[str]) -> list[tuple[str, str]]:
    """For a `Question` whose values are their own labels."""
    return [(name, name) for name in names]


def quote(text: str) -> str:
    """Text from a file, short and safe to print."""
    text = text.strip()
    shown = "".join(char if char.isprintable() else "\ufffd" for char in text[:60])
    return _("“%(text)s”", text=shown + "…" if len(text) > 60 else shown)


def listing(names: Sequence[str], last: str = "and", most: int = 12) -> str:
    """Names as they are listed in a sentence.

    >>> listing(["a", "b", "c"], "or")
    '“a”, “b” or “c”'
    """
    parts = [quote(name) for name in names[:most]]
    if len(names) > most:
        parts.append(ngettext("%(count)s more", "%(count)s more", len(names) - most))
    return words.listed(parts, "or" if last == "or" else "standard")


class SheetRow(int):
    """The number of a row among several sheets that are read as one."""

    sheet: str
    row: int

    @classmethod
    def of(cls, number: int, sheet: str, row: int) -> "SheetRow":
        made = cls(number)
        made.sheet, made.row = sheet, row
        return made


def row_name(number: int) -> str:
    """A row's number as a spreadsheet shows it, with its sheet if several were read."""
    if isinstance(number, SheetRow):
        return _("%(row)s of the sheet %(sheet)s", row=number.row, sheet=quote(number.sheet))
    return str(number)


class RowNumbers:
    """Collects the numbers of the rows that one notice is about."""

    def __init__(self, numbers: Iterable[int] = ()) -> None:
        self.count = 0
        self.numbers = array("q")
        self._first: list[int] = []
        for number in numbers:
            self.add(number)

    def add(self, number: int) -> None:
        self.count += 1
        self.numbers.append(number)
        if self.count <= 3:
            self._first.append(number)

    def extend(self, numbers: Sequence[int]) -> None:
        self.count += len(numbers)
        self.numbers.extend(numbers)
        self._first = [*self._first, *numbers[:3]][:3]

    def notice(self, sentence: str) -> list[str]:
        """The sentence with the rows' numbers, unless there are no such rows.

        Screens pass a translated sentence that holds `count`. `{rows}` serves English only.

        >>> RowNumbers([2, 5, 6, 9]).notice("Left out {rows} with no activity")
        ['Left out 4 rows with no activity (rows 2, 5, 6, …).']
        """
        if not self.count:
            return []
        sentence = sentence.replace("{rows}", words.counted(self.count, "row"), 1)
        numbers = ", ".join(map(row_name, self._first)) + (", …" if self.count > 3 else "")
        return [
            ngettext(
                "%(sentence)s (row %(numbers)s).",
                "%(sentence)s (rows %(numbers)s).",
                self.count,
                sentence=sentence,
                numbers=numbers,
            )
        ]

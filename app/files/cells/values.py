"""Reads one cell as a name, a note, a count or a rating."""

import re
from decimal import Decimal

from app import words
from app.errors import Invalid
from app.fields import MAX_NAME, MAX_TEXT, is_storable
from app.files import limits
from app.files.cells.tick_marks import count_marks, is_crossed_out
from app.files.messages import quote, row_name
from app.files.names import tidy
from app.language import N_, _

_PLAIN = re.compile(r"[-+]?\d{1,30}([.,]\d{0,30})?([eE][-+]?\d{1,2})?", re.A)
_GROUPED = re.compile(
    r"([-+]?[1-9]\d{0,2}([ '’.,])\d{3}(?:\2\d{3}){0,5})((?!\2)[.,]\d{1,9})?", re.A
)
# A file separated by commas has decimal points, and one separated by semicolons decimal commas.
_THOUSANDS = {",": ",", ";": "."}
# As a CSV file holds them, in English, German and Spanish. "#N/A" stands for a missing value.
_ERROR_VALUES = frozenset(
    ["#REF!", "#DIV/0!", "#VALUE!", "#NAME?", "#NUM!", "#NULL!", "#SPILL!", "#CALC!"]
) | {"#BEZUG!", "#WERT!", "#ZAHL!", "#¡REF!", "#¡DIV/0!", "#¡VALOR!", "#¿NOMBRE?", "#¡NUM!"}


class BadCell(Exception):
    """A message with the placeholder `cell`. The caller adds the row and the column."""

    def __init__(self, sentence: str = "", /, **blanks: object) -> None:
        super().__init__(sentence)
        self._sentence, self._blanks = sentence, blanks

    def __str__(self) -> str:
        return self.about("").strip()

    def about(self, cell: str) -> str:
        return _(self._sentence, cell=cell, **self._blanks)

    def at(self, row: int, column: str, cell: str) -> Invalid:
        place = _(
            "Row %(row)s: %(cell)s under %(column)s",
            row=row_name(row),
            cell=quote(cell),
            column=quote(column),
        )
        return Invalid(self.about(place), "file")


def read_name(cell: str) -> str:
    if cell.strip() in _ERROR_VALUES:
        raise BadCell(
            N_("%(cell)s is not a number or a name, but an error value. Correct it or clear it.")
        )
    return _checked(tidy(cell), MAX_NAME)


def read_note(cell: str) -> str:
    return _checked(cell, MAX_TEXT)


def _checked(text: str, longest: int) -> str:
    if not is_storable(text):
        raise BadCell(N_("%(cell)s holds a control character. Retype it."))
    if len(text) > longest:
        raise BadCell(
            N_("%(cell)s is longer than %(most)s characters. Shorten it."),
            most=words.number(longest),
        )
    return text


def read_number(cell: str, delimiter: str | None = None) -> Decimal | None:
    """The number in a cell, if there is one.

    >>> read_number("12,0"), read_number("1 250"), read_number("1.250", ";"), read_number("x")
    (Decimal('12.0'), Decimal('1250'), Decimal('1250'), None)
    """
    text = tidy(cell).replace("−", "-")
    if grouped := _GROUPED.fullmatch(text):
        whole, mark, fraction = grouped.groups("")
        alone = mark in ".," and whole.count(mark) == 1 and not fraction
        if alone and mark != _THOUSANDS.get(delimiter or ""):
            raise BadCell(
                N_("%(cell)s could have decimals or thousands. Write it as a plain whole number.")
            )
        text = whole.replace(mark, "") + fraction
    return Decimal(text.replace(",", ".")) if _PLAIN.fullmatch(text) else None


def read_count(cell: str, delimiter: str | None = None) -> int:
    number = read_number(cell, delimiter)
    if number is None and (marks := count_marks(cell)) is not None:
        return marks
    if number is None and is_crossed_out(cell):
        raise BadCell(
            N_(
                "%(cell)s has crossed strokes, which could be a bundle of five or struck out. "
                "Write it as a number."
            )
        )
    if number is None or number != int(number):
        raise BadCell(N_("%(cell)s is not a whole number. Give the number of observations."))
    if not 0 <= number <= limits.MAX_COUNT:
        raise BadCell(
            N_("%(cell)s is not a count from 0 to %(most)s. Correct it."),
            most=words.number(limits.MAX_COUNT),
        )
    return int(number)


def read_rating(cell: str) -> int:
    number = read_number(cell.strip().removesuffix("%"))
    if not number or number != int(number) or not limits.MIN_RATING <= number <= limits.MAX_RATING:
        raise BadCell(
            N_(
                "%(cell)s is not a whole rating from %(least)s to %(most)s, where 100 is "
                "a normal pace. Correct it, or import without that column."
            ),
            least=limits.MIN_RATING,
            most=limits.MAX_RATING,
        )
    return int(number)

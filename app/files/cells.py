"""Reads one cell as a name, a note, a count or a rating."""

import re
from decimal import Decimal

from app.errors import Invalid
from app.fields import MAX_NAME, MAX_TEXT, is_storable
from app.files import limits
from app.files.messages import quote
from app.files.names import tidy

_PLAIN = re.compile(r"[-+]?\d{1,30}([.,]\d{0,30})?([eE][-+]?\d{1,2})?", re.A)
_GROUPED = re.compile(
    r"([-+]?[1-9]\d{0,2}([ '’.,])\d{3}(?:\2\d{3}){0,5})((?!\2)[.,]\d{1,9})?", re.A
)
# A file separated by commas has decimal points, and one separated by semicolons decimal commas.
_THOUSANDS = {",": ",", ";": "."}


class BadCell(Exception):
    """The end of a sentence about a cell. Whoever knows the row and column begins it."""

    def at(self, row: int, column: str, cell: str) -> Invalid:
        return Invalid(f"Row {row}: {quote(cell)} under {quote(column)} {self}", "file")


def read_name(cell: str) -> str:
    return _checked(tidy(cell), MAX_NAME)


def read_note(cell: str) -> str:
    return _checked(cell, MAX_TEXT)


def _checked(text: str, longest: int) -> str:
    if not is_storable(text):
        raise BadCell("holds a control character. Retype it.")
    if len(text) > longest:
        raise BadCell(f"is longer than {longest:,} characters. Shorten it.")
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
            raise BadCell("could have decimals or thousands. Write it as a plain whole number.")
        text = whole.replace(mark, "") + fraction
    return Decimal(text.replace(",", ".")) if _PLAIN.fullmatch(text) else None


def read_count(cell: str, delimiter: str | None = None) -> int:
    number = read_number(cell, delimiter)
    if number is None or number != int(number):
        raise BadCell("is not a whole number. Give the number of observations.")
    if not 0 <= number <= limits.MAX_COUNT:
        raise BadCell(f"is not a count from 0 to {limits.MAX_COUNT:,}. Correct it.")
    return int(number)


def read_rating(cell: str) -> int:
    number = read_number(cell.strip().removesuffix("%"))
    if not number or number != int(number) or not limits.MIN_RATING <= number <= limits.MAX_RATING:
        raise BadCell(
            f"is not a whole rating from {limits.MIN_RATING} to {limits.MAX_RATING}, where 100 "
            "is a normal pace. Correct it, or import without that column."
        )
    return int(number)

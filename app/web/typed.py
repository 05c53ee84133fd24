"""Numbers as people type them: 95, 95%, 0.95, 0,95, 1,500 and 1.234,5.

Every language reads both marks, since keyboards and pasted text need not follow the screen.
A `label` is already translated.
"""

import re
from itertools import pairwise

from babel.numbers import get_decimal_symbol

from app import language, words
from app.errors import Invalid
from app.language import _

_NUMBER = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]{1,2})?")
_GROUPED = re.compile(r"[+-]?[1-9][0-9]{0,2}([,.'’ ])[0-9]{3}(\1[0-9]{3})*")
_EITHER = re.compile(r"[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}")
# Thousands and decimals together, whose marks differ and so explain each other.
_BOTH = re.compile(r"([+-]?[1-9][0-9]{0,2}([,.'’ ])[0-9]{3}(?:\2[0-9]{3})*)(?!\2)([.,])([0-9]+)")
_LONGEST = 40
_LONGEST_LIST = 12


def whole(text: str, label: str, field: str, low: int, high: int) -> int:
    """In a whole number, any separator before three digits marks thousands."""
    text = _plain(text)
    digits = ungrouped(text)
    if not re.fullmatch("[0-9]+", digits) or len(text) > _LONGEST or not low <= int(digits) <= high:
        message = _(
            "%(label)s must be a whole number from %(low)s to %(high)s.",
            label=label,
            low=words.number(low),
            high=words.number(high),
        )
        raise Invalid(message, field)
    return int(digits)


def wholes(text: str, label: str, field: str, low: int, high: int) -> list[int]:
    """A short list, in which a comma or a space may part numbers or mark thousands.

    Of several readings, the one that rises from `low` to `high` is taken. Otherwise it asks.
    """
    text = _plain(text).strip(" ,;")
    readings = _list_readings(text) or [re.findall(r"[^ ,;]+", text)]
    if len(readings) > 1:
        numbers = [[int(ungrouped(part)) for part in reading] for reading in readings]
        rising = [
            one for one in numbers if all(a < b for a, b in pairwise([low - 1, *one, high + 1]))
        ]
        if len(rising) == 1:
            return rising[0]
        first, *_others, last = ("; ".join(map(str, one)) for one in rising or numbers)
        raise _question(label, field, text, first, last)
    return [whole(part, label, field, low, high) for part in readings[0]]


def _list_readings(text: str) -> list[list[str]]:
    """Every way to cut a list into well-formed whole numbers. 000 is not one."""
    pieces = list(re.finditer(r"[^ ,;]+", text))
    if not pieces:
        return [[]]
    if len(pieces) > _LONGEST_LIST or len(text) > _LONGEST * _LONGEST_LIST:
        return []
    heads = (text[pieces[0].start() : piece.end()] for piece in pieces)
    return [
        [head, *rest]
        for head in heads
        if re.fullmatch("[0-9]{1,2}|[1-9][0-9]+", ungrouped(head))
        for rest in _list_readings(text.partition(head)[2])
    ]


def ungrouped(text: str) -> str:
    return re.sub("[^0-9+-]", "", text) if _GROUPED.fullmatch(text) else text


def decimal(text: str, label: str, field: str, low: float, high: float) -> float:
    value = _read(_plain(text), label, field)
    if value is None or not low <= value <= high:
        message = _(
            "%(label)s must be a number from %(low)s to %(high)s.",
            label=label,
            low=words.plain(low),
            high=words.plain(high),
        )
        raise Invalid(message, field)
    return value


def percent(text: str, label: str, field: str, low: float, high: float) -> float:
    """A fraction, from a field whose unit is percent or points.

    A bare number below 1 may be meant as a fraction. It is taken if only one reading is in range.
    """
    text = _plain(text).removeprefix("±")
    number = text.replace("%", "", 1).strip() if "%" in (text[:1], text[-1:]) else text
    # No percentage here runs to thousands, so either mark is a decimal one.
    value = _read(_settled(number), label, field)
    readings: set[float] = set()
    if value is not None:
        readings.add(round(value / 100, 12))
        if value < 1 and "%" not in text:
            readings.add(value)
    possible = sorted(one for one in readings if low <= one <= high)
    if not possible:
        message = _(
            "%(label)s must be from %(low)s to %(high)s.",
            label=label,
            low=words.exact_percent(low),
            high=words.exact_percent(high),
        )
        raise Invalid(message, field)
    if len(possible) > 1:
        small, large = map(words.exact_percent, possible)
        raise _question(label, field, text, large, small)
    return possible[0]


def decimals(text: str, label: str, field: str, largest: float) -> list[float]:
    """A list. A comma inside a number is its decimal mark, unless commas are all there is.

    One number such as 2.25 settles what the same mark means in 1.500.
    """
    parts = [part.strip(",") for part in re.split(r"[\s;]+", text.strip())]
    if len(parts) == 1:
        parts = _split_at_commas(parts[0], label, field)
    for mark in ".,":
        if any(_shows_decimal_mark(_plain(part), mark) for part in parts):
            parts = [_settled(_plain(part)) if mark in part else part for part in parts]
    return [
        decimal(
            part, _("%(label)s: “%(text)s”", label=label, text=part[:20]), field, -largest, largest
        )
        for part in parts
        if part
    ]


def as_typed(fraction: float | None) -> str:
    """What to put in a percent field so that `percent` reads the same fraction back."""
    if fraction is None:
        return ""
    written = f"{fraction * 100:.10g}".replace(".", _mark())
    # Without its sign, a number below 1 could be a fraction.
    return words.with_percent(written) if 0 < abs(fraction) < 0.01 else written


def as_number(value: float | None) -> str:
    """What to put in a decimal field so that it is read back with no question.

    >>> as_number(1.5), as_number(1.125)
    ('1.5', '1.1250')
    """
    return "" if value is None else _settled(f"{value:.15g}").replace(".", _mark())


def _mark() -> str:
    return "," if get_decimal_symbol(language.locale()) == "," else "."


def _split_at_commas(text: str, label: str, field: str) -> list[str]:
    """Where the comma is the decimal mark, 1,5 is one number and 1,5,2 is anyone's guess."""
    if _mark() == "." or ("." in text and not _BOTH.fullmatch(_plain(text))):
        return text.split(",")
    if text.count(",") > 1:
        message = _("%(label)s: put spaces or semicolons between the numbers.", label=label)
        raise Invalid(message, field)
    return [text]


def _shows_decimal_mark(text: str, mark: str) -> bool:
    if both := _BOTH.fullmatch(text):
        return both[3] == mark
    return mark in text and not _GROUPED.fullmatch(text)


def _question(label: str, field: str, text: str, one: str, other: str) -> Invalid:
    message = _(
        "%(label)s: %(text)s could mean %(one)s or %(other)s. Type one of those.",
        label=label,
        text=text,
        one=one,
        other=other,
    )
    return Invalid(message, field)


def _plain(text: str) -> str:
    return " ".join(text.replace("−", "-").split())


def _settled(text: str) -> str:
    """With a fourth decimal, the mark cannot stand for thousands."""
    return f"{text}0" if _EITHER.fullmatch(text) else text


def _read(text: str, label: str, field: str) -> float | None:
    if len(text) > _LONGEST:
        return None
    if _EITHER.fullmatch(text):
        thousands, small = int(re.sub("[.,]", "", text)), float(text.replace(",", "."))
        raise _question(label, field, text, str(thousands), as_number(small))
    if both := _BOTH.fullmatch(text):
        return float(f"{both[1].replace(both[2], '')}.{both[4]}")
    text = ungrouped(text).replace(",", ".")
    return float(text) if _NUMBER.fullmatch(text) else None

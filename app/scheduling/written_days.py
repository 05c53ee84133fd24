"""Days in figures, as each language writes and types them."""

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import date
from itertools import groupby
from typing import NamedTuple

from app.language import ENGLISH, current, locale

_YEAR_LAST = re.compile(r"([0-9]{1,2})([./-])([0-9]{1,2})\2([0-9]{4}|[0-9]{2})")


class _Custom(NamedTuple):
    mark: str
    day_first: bool


def in_figures(day: date) -> str:
    if not (custom := _own_custom()):
        return day.isoformat()
    first, second = (day.day, day.month) if custom.day_first else (day.month, day.day)
    return f"{first:02}{custom.mark}{second:02}{custom.mark}{day.year:04}"


def in_ranges(days: Iterable[date]) -> str:
    """Three or more days in a row are written as a range."""
    parts = []
    for _, run in groupby(enumerate(sorted(set(days))), lambda at: at[1].toordinal() - at[0]):
        own = [in_figures(day) for _, day in run]
        parts += own if len(own) < 3 else [f"{own[0]} – {own[-1]}"]
    return ", ".join(parts)


def readings(text: str) -> list[date]:
    """The days that a typed date can mean. Dots put the day first in any language."""
    if not (found := _YEAR_LAST.fullmatch(text)):
        with suppress(ValueError):
            return [date.fromisoformat(text)]
        return []
    first, mark, second, year = found.groups()
    custom = _own_custom()
    if custom and mark == custom.mark:
        orders = [custom.day_first]
    elif mark == ".":
        orders = [True]
    else:
        # 26-12-24 could also begin with its year.
        orders = [True, False] if len(year) == 4 else []
    days = set()
    for day_first in orders:
        day, month = (first, second) if day_first else (second, first)
        with suppress(ValueError):
            days.add(date(int(year if len(year) == 4 else f"20{year}"), int(month), int(day)))
    return sorted(days)


def _own_custom() -> _Custom | None:
    """English has none: its readers differ on the order of day and month."""
    pattern = locale().datetime_skeletons["yMd"].pattern
    found = re.fullmatch(r"(d+|M+)([./-])(d+|M+)\2y+", pattern)
    return _Custom(found[2], found[1][0] == "d") if found and current() != ENGLISH else None

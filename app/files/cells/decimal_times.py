"""Times of day that are written or stored as plain numbers, such as 8.15."""

import re
from collections.abc import Iterable, Sequence
from datetime import time
from functools import lru_cache
from typing import Literal

from app.files.messages import Question, quote
from app.language import _

TimeNotation = Literal["clock", "hours", "days"]

_NUMBER = re.compile(r"([01]?\d|2[0-3])(?:[.,](\d{1,20}))?", re.A)


def are_number_times(values: Sequence[str]) -> bool:
    """Whole numbers alone are not: they are as likely minutes, or the number of a period."""
    found = [one for one in map(_NUMBER.fullmatch, values) if one]
    return 2 * len(found) > len(values) and any(one[2] for one in found)


def settle_notation(cells: Iterable[str]) -> TimeNotation | None:
    """None where no time is a number with decimals.

    >>> settle_notation(["8.15", "9.3"]), settle_notation(["8.5", "8.75"])
    ('clock', 'hours')
    """
    found = [one for cell in dict.fromkeys(cells) if (one := _NUMBER.fullmatch(cell.strip()))]
    found = [one for one in found if one[2]]
    if not found:
        return None
    decimals = [one[2] for one in found]
    unlike_a_clock = sum(read_number_time(one[0], "clock") is None for one in found)
    quarters = all(digits.rstrip("0") in ("", "25", "5", "75") for digits in decimals)
    fine = any(len(digits) > 2 for digits in decimals)
    if all(int(one[1]) == 0 for one in found):
        if fine:
            return "days"
    elif fine and all(int(one[1]) < 2 for one in found):
        pass  # Hours just after midnight, or fractions of a day that run past it.
    elif unlike_a_clock:
        # One 8.75 among many times like 8.15 is more likely a slip.
        if quarters or unlike_a_clock >= max(2, len(found) / 4):
            return "hours"
    elif not any(map(int, decimals)) or not (quarters or max(map(len, decimals)) == 1):
        return "clock"
    raise _question(next((one[0] for one in found if int(one[2])), found[0][0]))


@lru_cache(maxsize=8192)
def read_number_time(cell: str, notation: TimeNotation) -> time | None:
    found = _NUMBER.fullmatch(cell.strip())
    if not found:
        return None
    hours, decimals = found.groups("")
    if notation == "clock":
        minutes = int(decimals.ljust(2, "0"))
        return time(int(hours), minutes) if len(decimals) <= 2 and minutes < 60 else None
    seconds = round(float(f"{hours}.{decimals}") * (3600 if notation == "hours" else 86400))
    return time(seconds // 3600, seconds // 60 % 60, seconds % 60) if seconds < 86400 else None


def days_past_midnight(cell: str) -> time | None:
    """Of fractions of a day, 1.25 is 06:00 on the next."""
    found = _NUMBER.fullmatch(cell.strip())
    return read_number_time(f"0.{found[2] or 0}", "days") if found and found[1] == "1" else None


def is_number(cell: str) -> bool:
    return _NUMBER.fullmatch(cell.strip()) is not None


def notations() -> dict[TimeNotation, str]:
    return {
        "clock": _("Hours and minutes (8.30 is 08:30)"),
        "hours": _("Decimal hours (8.5 is 08:30)"),
        "days": _("Fractions of a day (0.5 is 12:00)"),
    }


def _question(cell: str) -> Question:
    return Question(
        _(
            "Times such as %(cell)s can be read in more than one way. Say whether they are hours "
            "and minutes (clock), decimal hours (hours) or fractions of a day (days).",
            cell=quote(cell),
        ),
        "time_notation",
        notations().items(),
    )

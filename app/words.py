"""Numbers and dates as people read them."""

import math
from datetime import date


def percent(share: float | None, digits: int = 1) -> str:
    """Only none reads as 0%, and only all as 100%."""
    if share is None:
        return "–"
    step = 10.0**-digits
    if 0 < share * 100 < step / 2:
        return f"<{step:.{digits}f}%"
    if 100 - step / 2 <= share * 100 < 100:
        return f">{100 - step:.{digits}f}%"
    return f"{share * 100:.{digits}f}%".replace("-", "−")


def lower_limit(share: float | None, digits: int = 1) -> str:
    """Limits are rounded outwards, so that none claims more than the data show."""
    return percent(None if share is None else -_up(-share, digits) + 0.0, digits)


def upper_limit(share: float | None, digits: int = 1) -> str:
    return percent(None if share is None else _up(share, digits), digits)


def limits(lower: float, upper: float, digits: int = 1) -> str:
    return f"{lower_limit(lower, digits)} to {upper_limit(upper, digits)}"


def points(half_width: float) -> str:
    """Rounded up, so that a width just outside its target never reads as on it."""
    return f"±{_up(half_width, 1) * 100:.1f}"


def exact_percent(fraction: float) -> str:
    """For what someone chose, such as a confidence of 99.5%."""
    return f"{fraction * 100:.10g}%"


def number(value: float | None, digits: int = 0) -> str:
    return "–" if value is None else f"{value:,.{digits}f}".replace("-", "−")


def counted(count: int, noun: str, plural: str = "") -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def day(when: date) -> str:
    return f"{when:%a} {when.day} {when:%b %Y}"


def near_day(when: date, today: date) -> str:
    ahead = (when - today).days
    if ahead in (0, 1):
        return ("today", "tomorrow")[ahead]
    return f"{when:%A}" if 0 < ahead < 7 else f"{when.day} {when:%B %Y}"


def _up(share: float, digits: int) -> float:
    scale: int = 10 ** (digits + 2)
    return math.ceil(round(share * scale, 7)) / scale

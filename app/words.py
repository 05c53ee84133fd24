"""Numbers and dates as people read them."""

import math
from datetime import date
from typing import Literal

Way = Literal["down", "nearest", "up"]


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


def points(half_width: float, digits: int = 1) -> str:
    """Rounded up, so that a width just outside its target never reads as on it."""
    return f"±{_up(half_width, digits) * 100:.{digits}f}"


def exact_percent(fraction: float) -> str:
    """For what someone chose, such as a confidence of 99.5%."""
    return f"{fraction * 100:.10g}%"


def number(value: float | None, digits: int = 0) -> str:
    return "–" if value is None else f"{value:,.{digits}f}".replace("-", "−")


def plain(value: float | None) -> str:
    """For what someone typed: nothing added and nothing lost."""
    return "" if value is None else f"{value:,.12g}"


def span_of(lower: float, upper: float, digits: int = 0) -> str:
    low, high = _rounded(lower, digits, "down"), _rounded(upper, digits, "up")
    return f"{number(low, digits)} to {number(high, digits)}"


def significant(value: float, way: Way = "nearest") -> str:
    """Four figures. A limit is rounded outwards by `way`."""
    digits = max(0, 3 - math.floor(math.log10(abs(value)))) if value else 0
    return number(_rounded(value, digits, way), digits)


def change(cut: float, way: Way = "nearest") -> str:
    """A relative cut as a signed change: 0.2 is −20.0%."""
    value = _rounded(-cut * 100, 1, way)
    return f"{'+' if value > 0 else ''}{number(value, 1)}%"


def p_value(value: float) -> str:
    return "< 0.0001" if value < 0.0001 else f"= {value:.4f}"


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
    return _rounded(share, digits + 2, "up")


def _rounded(value: float, digits: int, way: Way) -> float:
    scale: int = 10**digits
    scaled = round(value * scale, 7)
    return {"down": math.floor(scaled), "up": math.ceil(scaled), "nearest": round(scaled)}[
        way
    ] / scale

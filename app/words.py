"""Numbers, money and dates as people read them, in the reader's language."""

import math
from collections.abc import Sequence
from datetime import date, datetime, timedelta
from decimal import ROUND_HALF_UP, Context, Decimal, localcontext
from functools import cache, lru_cache
from typing import Literal
from zoneinfo import ZoneInfo

from babel import Locale, dates, lists, numbers

from app import clock
from app.language import ENGLISH, _, current, locale

Way = Literal["down", "nearest", "up"]

_FLOAT_DIGITS = 330
_HALF_UP = Context(prec=2 * _FLOAT_DIGITS, rounding=ROUND_HALF_UP)


def percent(share: float | None, digits: int = 1) -> str:
    """Only none reads as 0%, and only all as 100%."""
    if share is None:
        return "–"
    step, shown = 10.0**-digits, nearest(share * 100, digits)
    if share > 0 and shown == 0:
        return f"<{with_percent(number(step, digits))}"
    if share * 100 < 100 and shown == 100:
        return f">{with_percent(number(100 - step, digits))}"
    return with_percent(number(shown, digits))


def lower_limit(share: float | None, digits: int = 1) -> str:
    """Limits are rounded outwards, so that none claims more than the data show."""
    return percent(None if share is None else -_up(-share, digits) + 0.0, digits)


def upper_limit(share: float | None, digits: int = 1) -> str:
    return percent(None if share is None else _up(share, digits), digits)


def limits(lower: float, upper: float, digits: int = 1) -> str:
    return from_to(lower_limit(lower, digits), upper_limit(upper, digits))


def from_to(lower: str, upper: str) -> str:
    return _("%(lower)s to %(upper)s", lower=lower, upper=upper)


def points(half_width: float, digits: int = 1) -> str:
    """Rounded up, so that a width just outside its target never reads as on it."""
    return f"±{number(_up(half_width, digits) * 100, digits)}"


def exact_percent(fraction: float) -> str:
    """For what someone chose, such as a confidence of 99.5%."""
    return with_percent(plain(float(f"{fraction * 100:.10g}")))


def nearest(value: float, digits: int = 0) -> float:
    """As a spreadsheet's ROUND: halves go away from zero, where `round` takes the even neighbour.

    >>> nearest(12.5), nearest(-0.5), nearest(1.005, 2), nearest(125, -1)
    (13.0, -1.0, 1.01, 130.0)
    """
    return float(_decimal(value, digits))


def _decimal(value: float, digits: int) -> Decimal:
    # Like a spreadsheet, keep 15 figures first: as a float, 1.005 is just under the half.
    exact = Decimal(int(value) if float(value).is_integer() else f"{value:.15g}")
    return _HALF_UP.quantize(exact, Decimal(1).scaleb(-digits)) if exact.is_finite() else exact


def number(value: float | None, digits: int = 0) -> str:
    return "–" if value is None else _written(str(_decimal(value, digits)), "#,##0." + "0" * digits)


def plain(value: float | None, *, grouped: bool = True) -> str:
    """For what someone typed: nothing added and nothing lost."""
    pattern = ("#,##0." if grouped else "0.") + "#" * 20
    return "" if value is None else _written(f"{value:.12g}", pattern)


def money(value: float, currency: str | None, digits: int = 0) -> str:
    if not currency:
        return number(value, digits)
    pattern = locale().currency_formats["standard"].pattern
    pattern = pattern.replace(".00", "." + "0" * digits if digits else "")
    amount = _decimal(value, digits)
    return numbers.format_currency(amount, currency, pattern, locale(), currency_digits=False)


def outwards(lower: float, upper: float, digits: int = 0) -> tuple[float, float]:
    return _rounded(lower, digits, "down"), _rounded(upper, digits, "up")


def span_of(lower: float, upper: float, digits: int = 0) -> str:
    low, high = outwards(lower, upper, digits)
    return from_to(number(low, digits), number(high, digits))


def significant(value: float, way: Way = "nearest") -> str:
    """Four figures. A limit is rounded outwards by `way`."""
    digits = max(0, 3 - math.floor(math.log10(abs(value)))) if value else 0
    return number(_rounded(value, digits, way), digits)


def change(cut: float, way: Way = "nearest") -> str:
    """A relative cut as a signed change: 0.2 is −20.0%."""
    value = _rounded(-cut * 100, 1, way)
    return with_percent(f"{'+' if value > 0 else ''}{number(value, 1)}")


def p_value(value: float) -> str:
    return f"< {number(0.0001, 4)}" if value < 0.0001 else f"= {number(value, 4)}"


def counted(count: int, noun: str, plural: str = "") -> str:
    """English only, for the command line. Screens use `ngettext` on the whole sentence."""
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def listed(items: Sequence[str], style: Literal["standard", "or"] = "standard") -> str:
    """A, B and C"""
    return lists.format_list(items, style, "en_GB" if current() == ENGLISH else locale())


def day(when: date) -> str:
    return _dated(when, "yMMMEd", "EEE d MMM y")


def short_day(when: date) -> str:
    return _dated(when, "MMMd", "d MMM")


def dated(when: date) -> str:
    return _dated(when, "yMMMd", "d MMM y")


def month(when: date) -> str:
    return _dated(when, "yMMM", "MMM y")


def period(first: date, last: date) -> str:
    if first == last:
        return dated(first)
    return from_to(short_day(first) if first.year == last.year else dated(first), dated(last))


def weekday(iso_number: int, width: Literal["abbreviated", "wide"] = "wide") -> str:
    return str(dates.get_day_names(width, "stand-alone", locale())[iso_number - 1])


def long_day(when: date) -> str:
    return dates.format_date(when, "d MMMM y" if current() == ENGLISH else "long", locale())


def moment(when: datetime | date | None, zone: ZoneInfo, seconds: bool = False) -> str:
    if not isinstance(when, datetime):
        return day(when) if when else _("No date")
    return f"{day(when.astimezone(zone))}, {clock_time(when, zone, seconds)}"


def clock_time(when: datetime | None, zone: ZoneInfo, seconds: bool = False) -> str:
    return when.astimezone(zone).strftime("%H:%M:%S" if seconds else "%H:%M") if when else ""


def ago(when: datetime | None) -> str:
    if when is None:
        return _("never")
    passed = when - clock.now()
    if passed > -timedelta(minutes=1):
        return _("just now")
    return dates.format_timedelta(passed, threshold=1, add_direction=True, locale=locale())


def _dated(when: date, skeleton: str, english: str) -> str:
    # An aware datetime equals the same instant in another zone, where it may be another day.
    return _dated_in(current(), when.toordinal(), skeleton, english)


@lru_cache(maxsize=4096)
def _dated_in(code: str, ordinal: int, skeleton: str, english: str) -> str:
    """English puts the day first here, whatever the country."""
    pattern = english if code == ENGLISH else locale().datetime_skeletons[skeleton].pattern
    return dates.format_date(date.fromordinal(ordinal), pattern, locale())


def _written(digits: str, pattern: str) -> str:
    return _written_in(current(), digits, pattern)


@lru_cache(maxsize=4096)
def _written_in(code: str, digits: str, pattern: str) -> str:
    """A dashboard has a hundred numbers, and few of them change from one refresh to the next."""
    # Babel rounds within the context's precision, and fails on a number that needs more.
    with localcontext(prec=len(digits) + _FLOAT_DIGITS):
        written = numbers.format_decimal(Decimal(digits), pattern.rstrip("."), code)
    return written.replace("-", "−")


def with_percent(written: str) -> str:
    before, after = _around_percent(current())
    return f"{before}{written}{after}"


@cache
def _around_percent(code: str) -> tuple[str, str]:
    pattern = Locale.parse(code).percent_formats[None]
    return pattern.prefix[0], pattern.suffix[0]


def _up(share: float, digits: int) -> float:
    return _rounded(share, digits + 2, "up")


def _rounded(value: float, digits: int, way: Way) -> float:
    scale: int = 10**digits
    scaled = round(value * scale, 7)
    if way == "nearest":
        return nearest(scaled) / scale + 0.0
    return (math.ceil(scaled) if way == "up" else math.floor(scaled)) / scale

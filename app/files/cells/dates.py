"""Reads the ways in which people and spreadsheets spell a date and a time."""

import re
from datetime import date, datetime, time, timedelta
from functools import lru_cache
from typing import Literal

from app.files.cells.time_zones import ZONE, offset_of
from app.files.limits import FIRST_YEAR, LAST_YEAR

DateOrder = Literal["dmy", "mdy"]

_MONTH_NAMES = (
    "january januar enero",
    "february februar febrero",
    "march märz mrz marzo",
    "april abril",
    "may mai mayo",
    "june juni junio",
    "july juli julio",
    "august agosto",
    "september sept septiembre",
    "october oktober octubre",
    "november noviembre",
    "december dezember diciembre",
)
_MONTHS = {
    spelling: number
    for number, names in enumerate(_MONTH_NAMES, start=1)
    for name in names.split()
    for spelling in (name, name[:3])
}
_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? ")
_YEAR_FIRST = re.compile(r"(\d{4})[-/.年년] ?(\d\d?)[-/.月월] ?(\d\d?)[.日일]?|(\d{4})(\d\d)(\d\d)")
_YEAR_LAST = re.compile(r"(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d)")
_DAY_THEN_NAME = re.compile(r"(\d\d?)(?:st|nd|rd|th|\.)?[- /]?([a-zä]+)\.?,?[- /]?(\d{4}|\d\d)")
_NAME_THEN_DAY = re.compile(r"([a-zä]+)\.?[- ](\d\d?)(?:st|nd|rd|th)?,?[- ](\d{4})")
_SERIAL = re.compile(r"\d{5}(?:[.,]\d+)?")
_CLOCK = re.compile(
    r"(\d\d?)(?:(?:[:.,]| ?h ?)?(\d\d)(?:[:.]?(\d\d)(?:[.,](\d+))?)?)? ?(?:([ap])\.? ?m\.?|uhr|h)?"
    rf" ?\(?({ZONE})?\)?"
)
_HALVES = {"vorm.": "am", "nachm.": "pm", "上午": "am", "下午": "pm", "午前": "am", "午後": "pm"}
_HALVES |= {"오전": "am", "오후": "pm"}
_HALF = "|".join(map(re.escape, _HALVES))
_HALF_FIRST = re.compile(rf"({_HALF}) ?([\d:]+)")
_DATE_IN_TEXT = re.compile(
    r"(?<![\d./-])(?:\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?([-/.])\d\d?\1(?:\d{4}|\d\d)|\d{8}"
    r"|\d\d?\.? ?[a-zä]{3,10}\.? ?\d{4})$"
)
_TIME_START = re.compile(
    r"(?:,? (?:at )?|(?<=\d)t)"
    rf"(?=\d\d?(?:[:h]\d\d|[.,]\d\d(?: uhr)?$|\.\d\d\.\d\d | ?[ap]\.? ?m)|\d{{6}}|{_HALF})"
)
_EXCEL_EPOCH = datetime(1899, 12, 30)  # noqa: DTZ001


def split_moment(cell: str) -> tuple[str, str]:
    """The date and the time of a cell that may hold both.

    >>> split_moment("Tue 3/4/2026  3:05 PM")
    ('3/4/2026', '3:05 pm')
    """
    text = _WEEKDAY.sub("", " ".join(cell[:80].lower().split())).replace(" de ", " ")
    if _SERIAL.fullmatch(text):  # An Excel date that has lost its format.
        moment = _EXCEL_EPOCH + timedelta(seconds=round(float(text.replace(",", ".")) * 86400))
        return moment.date().isoformat(), "" if text.isdecimal() else moment.time().isoformat()
    found = _TIME_START.search(text, 6)
    return (text[: found.start()], text[found.end() :]) if found else (text, "")


@lru_cache(maxsize=8192)
def read_date(text: str, order: DateOrder) -> date | None:
    """The date from `split_moment`, or None if it is not one.

    >>> read_date("03/04/2026", "mdy"), read_date("20180710", "dmy")
    (datetime.date(2026, 3, 4), datetime.date(2018, 7, 10))
    """
    month: str | int
    if found := _YEAR_FIRST.fullmatch(text):
        year, month, day = filter(None, found.groups())
    elif found := _YEAR_LAST.fullmatch(text):
        day, month, year = found.group(1, 3, 4) if order == "dmy" else found.group(3, 1, 4)
    elif found := _DAY_THEN_NAME.fullmatch(text):
        day, month, year = found[1], _MONTHS.get(found[2], 0), found[3]
    elif found := _NAME_THEN_DAY.fullmatch(text):
        day, month, year = found[2], _MONTHS.get(found[1], 0), found[3]
    else:
        return None
    full_year = int(year) if len(year) == 4 else FIRST_YEAR + (int(year) - FIRST_YEAR) % 100
    try:
        return (
            date(full_year, int(month), int(day)) if FIRST_YEAR <= full_year <= LAST_YEAR else None
        )
    except ValueError:
        return None


@lru_cache(maxsize=100_000)  # Every second of a day fits.
def read_time(cell: str) -> time | None:
    """The time of day, with its offset if it has one, or None if it is not one.

    >>> read_time("3:05 PM"), read_time("0830")
    (datetime.time(15, 5), datetime.time(8, 30))
    """
    text = " ".join(cell.lower().split()).replace("：", ":")
    found = _CLOCK.fullmatch(text) or _CLOCK.fullmatch(_with_english_half(text))
    if not found:
        return None
    hours, minutes, seconds, fraction, half, zone = found.groups("")
    hour = int(hours)
    if not (minutes or half) or (half and hour > 12):
        return None
    if half:
        hour = hour % 12 + (12 if half == "p" else 0)
    micro = int(fraction[:6].ljust(6, "0"))
    try:
        return time(hour, int(minutes or 0), int(seconds or 0), micro, offset_of(zone))
    except ValueError:
        return None


def past_midnight(cell: str) -> time | None:
    """A time from 24:00 to 47:59, as the time of the next day.

    >>> past_midnight("24:30"), past_midnight("23:30")
    (datetime.time(0, 30), None)
    """
    hours, colon, rest = cell.strip().partition(":")
    late = colon and len(hours) == 2 and hours.isdecimal() and 24 <= int(hours) < 48
    return read_time(f"{int(hours) - 24}:{rest}") if late else None


def _with_english_half(text: str) -> str:
    return re.sub(_HALF, lambda half: _HALVES[half[0]], _HALF_FIRST.sub(r"\2 \1", text))


def in_either_order(text: str) -> date | None:
    """The date with the day first, or else with the month first."""
    return read_date(text, "dmy") or read_date(text, "mdy")


def is_date(cell: str) -> bool:
    """Whether a cell is a date with no time, in either order."""
    text, clock = split_moment(cell)
    return not clock and bool(in_either_order(text))


def date_in(label: str) -> str:
    """The date that a short title or the name of a sheet is or ends in, if any.

    >>> date_in("Montag, 2.3.2026"), date_in("2026_03_02"), date_in("Line 4")
    ('2.3.2026', '2026-03-02', '')
    """
    if not 6 <= len(label) <= 60 or _SERIAL.fullmatch(label):
        return ""
    text = split_moment(re.sub(r"(?<=\d)[_ ](?=\d\d?[_ ]\d|\d+$)", "-", label))[0]
    found = _DATE_IN_TEXT.search(text)
    return text if is_date(text) else found[0] if found and is_date(found[0]) else ""


def depends_on_order(text: str) -> bool:
    return _YEAR_LAST.fullmatch(text) is not None

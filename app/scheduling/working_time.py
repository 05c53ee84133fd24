"""Weekly shifts and their breaks, as the wall clock shows them."""

import re
from collections.abc import Sequence
from datetime import datetime, time
from functools import cache
from importlib.resources import files
from itertools import pairwise
from typing import Annotated
from zoneinfo import ZoneInfo

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, PlainSerializer, WithJsonSchema

from app import words
from app.errors import Invalid
from app.language import _

MAX_SHIFTS = 28
MAX_BREAKS = 12
DAY = 24 * 60
WEEK = 7 * DAY
CLOCK_PATTERN = r"^(([01]?[0-9]|2[0-3]):[0-5][0-9]|24:00)$"

Span = tuple[int, int]  # The start is in it and the end is not.


def _parse_clock(value: object) -> time:
    if isinstance(value, time) and value == time(value.hour, value.minute) and not value.tzinfo:
        return value
    if isinstance(value, str) and re.fullmatch(CLOCK_PATTERN, value.strip()):
        hour, minute = value.split(":")
        return time(int(hour) % 24, int(minute))
    raise ValueError(
        _("Write the time as hours and minutes, such as 06:30, without seconds or zone.")
    )


ClockTime = Annotated[
    time,
    BeforeValidator(_parse_clock),
    PlainSerializer(lambda value: f"{value:%H:%M}", return_type=str),
    WithJsonSchema({"type": "string", "pattern": CLOCK_PATTERN, "examples": ["06:00"]}),
]


class Break(BaseModel):
    """A pause in a shift. It may cross midnight, or lie in a night shift's second day."""

    model_config = ConfigDict(frozen=True)

    start: ClockTime
    end: ClockTime


class Shift(BaseModel):
    """Starts on each weekday (Monday is 1). An end at or before the start is on the next day."""

    model_config = ConfigDict(frozen=True)

    weekdays: list[Annotated[int, Field(ge=1, le=7)]] = Field(min_length=1, max_length=7)
    start: ClockTime
    end: ClockTime
    breaks: list[Break] = Field(default=[], max_length=MAX_BREAKS)


def _minute(clock: time | datetime) -> int:
    return clock.hour * 60 + clock.minute


def _length(period: Shift | Break) -> int:
    return (_minute(period.end) - _minute(period.start)) % DAY or DAY


def shift_span(shift: Shift) -> Span:
    """In minutes from the midnight that begins the shift's day."""
    return _minute(shift.start), _minute(shift.start) + _length(shift)


def break_span(shift: Shift, pause: Break) -> Span:
    """In minutes from the midnight that begins the shift's day."""
    start = _minute(shift.start) + (_minute(pause.start) - _minute(shift.start)) % DAY
    return start, start + _length(pause)


def without(span: Span, holes: Sequence[Span]) -> list[Span]:
    """What is left of a span. Holes may overlap or stick out.

    >>> without((0, 10), [(8, 12), (2, 4), (3, 5)])
    [(0, 2), (5, 8)]
    """
    start, end = span
    pieces = []
    for hole_start, hole_end in sorted(holes):
        pieces.append((start, min(hole_start, end)))
        start = max(start, hole_end)
    return [(a, b) for a, b in [*pieces, (start, end)] if a < b]


def working_minutes(shift: Shift) -> list[Span]:
    return without(shift_span(shift), [break_span(shift, pause) for pause in shift.breaks])


def weekly_hours(shifts: Sequence[Shift]) -> float:
    """Hours worked in a week with no clock change, less breaks."""
    minutes = (len(set(s.weekdays)) * (b - a) for s in shifts for a, b in working_minutes(s))
    return sum(minutes) / 60


def working_hours_of_day(shifts: Sequence[Shift]) -> set[int]:
    """The clock hours that hold at least 30 working minutes on some weekday."""
    worked = [0] * (7 * 24)
    for shift in shifts:
        for start, end in working_minutes(shift):
            for hour in range(start // 60, (end + 59) // 60):
                minutes = min(end, hour * 60 + 60) - max(start, hour * 60)
                for weekday in set(shift.weekdays):
                    worked[((weekday - 1) * 24 + hour) % len(worked)] += minutes
    return {hour % 24 for hour, minutes in enumerate(worked) if minutes >= 30}


def _week_starts(shift: Shift) -> list[int]:
    return [(weekday - 1) * DAY + _minute(shift.start) for weekday in set(shift.weekdays)]


def shift_at(shifts: Sequence[Shift], local: datetime) -> int | None:
    """The index of the shift whose span, breaks included, holds a wall-clock moment."""
    minute = local.weekday() * DAY + _minute(local)
    for index, shift in enumerate(shifts):
        if any((minute - start) % WEEK < _length(shift) for start in _week_starts(shift)):
            return index
    return None


def shift_label(shift: Shift | Break) -> str:
    return f"{shift.start:%H:%M}–{shift.end:%H:%M}"


def describe_shift(shift: Shift) -> str:
    days = ", ".join(words.weekday(day, "abbreviated") for day in sorted(set(shift.weekdays)))
    if not shift.breaks:
        return f"{days} {shift_label(shift)}"
    breaks = words.listed([shift_label(one) for one in shift.breaks])
    return _(
        "%(days)s %(hours)s less %(breaks)s", days=days, hours=shift_label(shift), breaks=breaks
    )


def check_shifts(shifts: Sequence[Shift]) -> None:
    """Refuse breaks that leave or fill their shift, and shifts that overlap."""
    for shift in shifts:
        for pause in shift.breaks:
            if break_span(shift, pause)[1] > shift_span(shift)[1]:
                raise Invalid(
                    _(
                        "The break %(pause)s is not inside the shift %(shift)s. Move the break or "
                        "remove it.",
                        pause=shift_label(pause),
                        shift=shift_label(shift),
                    ),
                    "shifts",
                )
        if not working_minutes(shift):
            raise Invalid(
                _(
                    "Breaks fill the whole shift %(shift)s. Shorten or remove a break.",
                    shift=shift_label(shift),
                ),
                "shifts",
            )
    week = sorted((start, i) for i, shift in enumerate(shifts) for start in _week_starts(shift))
    # Sunday's night shift runs into the next week's Monday.
    week += [(start + WEEK, i) for start, i in week[:1]]
    for (start, i), (next_start, j) in pairwise(week):
        if start + _length(shifts[i]) > next_start:
            raise Invalid(
                _(
                    "The shifts %(one)s and %(other)s overlap on %(weekday)s. Change their times "
                    "or weekdays.",
                    one=shift_label(shifts[i]),
                    other=shift_label(shifts[j]),
                    weekday=words.weekday(next_start // DAY % 7 + 1),
                ),
                "shifts",
            )


@cache
def _zone_names() -> frozenset[str]:
    # ZoneInfo alone would also open any file in the system's zone folder, such as "localtime".
    names = files("tzdata").joinpath("zones").read_text(encoding="utf-8").split()
    return frozenset(names) - {"Factory"}


def zone(name: str) -> ZoneInfo:
    if name not in _zone_names():
        raise Invalid(
            _("That time zone is not known. Use a name such as Europe/Berlin or UTC."), "timezone"
        )
    return ZoneInfo(name)

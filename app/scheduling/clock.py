"""From the wall clock to real time, across clock changes.

Both are whole seconds since 1970: an instant in UTC, a reading as if the wall clock showed UTC.
"""

from bisect import bisect_left
from datetime import date, datetime, timedelta
from zoneinfo import ZoneInfo

from app.clock import EPOCH
from app.scheduling.working_time import Shift, Span, break_span, shift_span, without

SECOND = timedelta(seconds=1)


def as_datetime(instant: int) -> datetime:
    return EPOCH + timedelta(seconds=instant)


def _offset(local: datetime) -> int:
    return (local.utcoffset() or timedelta()) // SECOND


def _offset_at(instant: int, tz: ZoneInfo) -> int:
    return _offset(as_datetime(instant).astimezone(tz))


def _change_between(start: int, end: int, tz: ZoneInfo) -> int:
    """The instant at which the clocks change, or `end` if they do not."""
    before = _offset_at(start, tz)
    if _offset_at(end, tz) == before:
        return end
    return start + bisect_left(range(start, end), True, key=lambda t: _offset_at(t, tz) != before)


def _first_reached(reading: int, tz: ZoneInfo) -> int:
    """When the clock first shows a reading or jumps past it.

    This keeps readings in order, so shifts that touch on the clock never overlap in real time.
    """
    local = as_datetime(reading).replace(tzinfo=tz)
    first, second = reading - _offset(local), reading - _offset(local.replace(fold=1))
    return first if first <= second else _change_between(second, first, tz)


def _readings(day: date, minutes: Span) -> Span:
    midnight = (day - EPOCH.date()) // SECOND
    return midnight + minutes[0] * 60, midnight + minutes[1] * 60


def real_span(shift: Shift, day: date, tz: ZoneInfo) -> Span:
    """The instants at which the shift of that day starts and ends."""
    start, end = _readings(day, shift_span(shift))
    return _first_reached(start, tz), _first_reached(end, tz)


def working_spans(shift: Shift, day: date, tz: ZoneInfo) -> list[Span]:
    """The shift of that day less its breaks, as instants.

    It is break time whenever the clock says so. A break in a repeated hour is left out both times,
    as nobody can tell which of the two is taken.
    """
    start, end = real_span(shift, day, tz)
    change = _change_between(start, end, tz)
    breaks = [_readings(day, break_span(shift, pause)) for pause in shift.breaks]
    spans = []
    for part in (start, change), (change, end):
        if part[0] < part[1]:
            offset = _offset_at(part[0], tz)
            spans += without(part, [(a - offset, b - offset) for a, b in breaks])
    return spans

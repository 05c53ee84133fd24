"""Parses a column of dates and times into arrays, by the rules of `Moments`.

The minutes and seconds are taken out of each cell. `Moments` reads what is left, an hour, at its
first and last instant. If it has nothing to remark and they lie as far apart as they should, the
rows of that hour follow by addition. It reads all other rows one by one.
"""

from collections.abc import Iterator
from datetime import datetime, time, timedelta
from itertools import chain, islice
from typing import NamedTuple
from zoneinfo import ZoneInfo

import numpy as np
from numpy.typing import NDArray

from app import clock
from app.files.row_details.timestamps import Moment, Moments
from app.files.tables.columnar import Codes, Mask, Packed, Unusual, coded, decoded

SKIPPED, UNDATED, DAY, INSTANT, _UNREAD = range(5)

_BLOCK, _LONGEST = 16_384, 100
# These stand for a digit up to 5, for any digit, and for the gap between a date and its time.
_TENS, _DIGIT, _GAP = b"\1", b"\2", b"\3"
_FIRST, _LAST = (bytes.maketrans(_TENS + _DIGIT, digits) for digits in (b"00", b"59"))
_FRACTION = (100_000, 10_000, 1_000, 100, 10, 1, 0, 0, 0)
# In microseconds, what each digit of the minutes, the seconds and their fraction is worth.
_WORTH = (600_000_000, 60_000_000, 10_000_000, 1_000_000, *_FRACTION)
_MOST = (5, 9, 5, 9, *[9] * len(_FRACTION))


class Stamps(NamedTuple):
    """A day's `micros` are its midnight. `days` are ordinals in the study's zone, or 0."""

    kinds: Codes
    micros: Codes
    days: Codes


def read_stamps(packed: Packed, chosen: Mask, moments: Moments, tz: ZoneInfo) -> Stamps:
    size, places = int(chosen.sum()), moments.places
    if not places:
        return Stamps(np.full(size, UNDATED), *np.zeros((2, size), np.int64))

    def cells(rows: Mask) -> Iterator[bytes]:
        columns = [packed.cells(at, rows) for at in places]
        return map(_GAP.join, zip(*columns, strict=True)) if len(columns) > 1 else columns[0]

    within = np.zeros(size, np.int64)
    codes, hours = coded(chain.from_iterable(_hours(cells(chosen), within, len(places) - 1)))
    read = np.fromiter((_hour(one, moments, tz) for one in hours), (np.int64, 3))
    kinds, micros, days = (column[codes] for column in read.T)
    micros += within

    unread, rest = np.flatnonzero(kinds == _UNREAD), chosen.copy()
    rest[chosen] = kinds == _UNREAD
    pairs = zip(packed.numbers[rest].tolist(), cells(rest), strict=True)
    each = (_stamp(moments.of_cells(number, *_parts(cell)), tz) for number, cell in pairs)
    kinds[unread], micros[unread], days[unread] = np.fromiter(each, (np.int64, 3)).T
    return Stamps(kinds, micros, days)


def _hours(cells: Iterator[bytes], within: Codes, gaps: int) -> Iterator[list[bytes]]:
    """The cells without their minutes and seconds, which are added to `within`."""
    for start in range(0, len(within), _BLOCK):
        block = list(islice(cells, _BLOCK))
        # With room to look past the end of the longest.
        width = max(map(len, block)) + 8
        if width > _LONGEST:
            raise Unusual
        texts = np.array(block, f"S{width}")
        flat = texts.view(np.uint8)
        if np.count_nonzero(flat - 1 < ord(_GAP)) != gaps * len(block):
            raise Unusual
        colons = (flat == ord(":")).reshape(-1, width).argmax(axis=1)
        _take_out(flat, np.arange(len(block)) * width + colons, within[start : start + _BLOCK])
        yield texts.tolist()


def _take_out(flat: NDArray[np.uint8], at: Codes, within: Codes) -> None:
    """`at` is each cell's first colon."""
    going = np.ones(len(at), bool)
    for part in (0, 2):
        tens, ones = flat[at + 1] - ord("0"), flat[at + 2] - ord("0")
        going &= (flat[at] == ord(":")) & (tens <= 5) & (ones <= 9)
        within += going * (10 * tens.astype(np.int64) + ones) * _WORTH[part + 1]
        flat[at[going] + 1], flat[at[going] + 2] = ord(_TENS), ord(_DIGIT)
        at = at + 3 * going
    going &= flat[at] == ord(".")
    for worth in _FRACTION:
        at = at + going
        digits = flat[at] - ord("0")
        going &= digits <= 9
        if not going.any():
            break
        within += going * digits.astype(np.int64) * worth
        flat[at[going]] = ord(_DIGIT)


def _hour(cell: bytes, moments: Moments, tz: ZoneInfo) -> tuple[int, int, int]:
    start = moments.unremarked(*_parts(cell.translate(_FIRST)))
    if start is None:
        return _UNREAD, 0, 0
    first = _stamp(start, tz)
    if taken := cell.count(_TENS) + cell.count(_DIGIT):
        end = moments.unremarked(*_parts(cell.translate(_LAST)))
        span = sum(map(int.__mul__, _MOST[:taken], _WORTH))
        evenly = _stamp(end, tz) == (INSTANT, first[1] + span, first[2])
        # Clocks that go back just after midnight hide another day inside the hour.
        if not evenly or _offset(start, tz) != _offset(end, tz):
            return _UNREAD, 0, 0
    return first


def _offset(moment: Moment | None, tz: ZoneInfo) -> timedelta | None:
    return moment[0].astimezone(tz).utcoffset() if moment and moment[0] else None


def _parts(cell: bytes) -> tuple[str, str]:
    day, _gap, time_of_day = cell.partition(_GAP)
    return decoded(day), decoded(time_of_day)


def _stamp(moment: Moment | None, tz: ZoneInfo) -> tuple[int, int, int]:
    if moment is None:
        return SKIPPED, 0, 0
    instant, day = moment
    if instant:
        return INSTANT, clock.to_micros(instant), instant.astimezone(tz).toordinal()
    if day:
        return DAY, clock.to_micros(datetime.combine(day, time(), tz)), day.toordinal()
    return UNDATED, 0, 0

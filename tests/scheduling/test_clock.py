"""Berlin's clocks skip 02:00–03:00 on 29 March 2026 and repeat it on 25 October, at 01:00 UTC."""

from datetime import date, timedelta
from zoneinfo import ZoneInfo

import pytest

from app.scheduling.clock import as_datetime, working_spans
from app.scheduling.draw import draw
from app.scheduling.plan import shift_starts
from tests.scheduling.plans import BERLIN, plan, shift


@pytest.mark.parametrize(
    ("tz", "day", "hours"),
    [
        (BERLIN, date(2026, 3, 28), 7),
        (BERLIN, date(2026, 10, 24), 9),
        (ZoneInfo("Australia/Lord_Howe"), date(2026, 4, 4), 8.5),
    ],
)
def test_a_night_shift_follows_the_clock_change(tz, day, hours):
    night = plan(method="systematic", first_day=day, last_day=day, shifts=[shift("22:00-06:00")])
    worked = next(shift_starts(night, tz, day))
    assert worked.end - worked.start == timedelta(hours=hours)
    first, second, *_ = draw(night, tz, 1)
    assert second.due_at - first.due_at == timedelta(hours=hours) / 8


@pytest.mark.parametrize(
    ("day", "worked", "in_utc"),
    [
        ("03-28", shift("22:00-02:30"), "21:00-01:00"),
        ("03-29", shift("02:30-06:00"), "01:00-04:00"),
        ("03-29", shift("02:10-02:50"), ""),
        ("03-28", shift("22:00-06:00", "02:00-02:30"), "21:00-01:00 01:00-04:00"),
        ("03-28", shift("22:00-06:00", "02:45-03:15"), "21:00-01:00 01:15-04:00"),
        ("10-24", shift("22:00-02:30"), "20:00-00:30"),
        ("10-25", shift("02:30-06:00"), "00:30-01:00 01:00-05:00"),
        ("10-24", shift("22:00-06:00", "02:00-02:30"), "20:00-00:00 00:30-01:00 01:30-05:00"),
    ],
)
def test_skipped_times_vanish_and_a_repeated_break_is_left_out_twice(day, worked, in_utc):
    spans = working_spans(worked, date.fromisoformat(f"2026-{day}"), BERLIN)
    assert " ".join(f"{as_datetime(a):%H:%M}-{as_datetime(b):%H:%M}" for a, b in spans) == in_utc


def test_a_shift_that_the_clocks_skip_has_no_rounds():
    spring = plan(first_day="2026-03-28", last_day="2026-03-30", shifts=[shift("02:00-03:00")])
    assert {moment.due_at.day for moment in draw(spring, BERLIN, 1)} == {28, 30}

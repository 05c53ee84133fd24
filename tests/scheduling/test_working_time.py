from datetime import UTC, date, datetime, time
from itertools import islice

import pytest
from pydantic import ValidationError

from app.errors import Invalid
from app.scheduling.plan import SchedulePlan, shift_starts
from app.scheduling.working_time import (
    Break,
    shift_at,
    shift_label,
    weekly_hours,
    working_hours_of_day,
    zone,
)
from tests.scheduling.plans import BERLIN, plan, shift


def test_times_are_written_as_hours_and_minutes():
    assert shift("6:00-24:00", "12:00-12:30", on="1").model_dump() == {
        "weekdays": [1],
        "start": "06:00",
        "end": "00:00",
        "breaks": [{"start": "12:00", "end": "12:30"}],
    }
    assert shift_label(shift("6:00-14:00")) == "06:00–14:00"


def test_a_plan_survives_being_stored_as_json():
    stored = plan(seed=2**63 - 1, days_off=["2026-01-06"], shifts=[shift("22:00-06:00")])
    assert SchedulePlan.model_validate_json(stored.model_dump_json()) == stored


@pytest.mark.parametrize(
    "odd", ["06:00:30", "06:00Z", "24:01", "6", "", 600, time(6, 0, 1), time(6, tzinfo=UTC)]
)
def test_anything_but_hours_and_minutes_is_refused(odd):
    with pytest.raises(ValidationError, match="such as 06:30"):
        Break(start=odd, end="07:00")


@pytest.mark.parametrize("weekdays", ["", "0", "8", "12345671"])
def test_a_shift_needs_weekdays_from_one_to_seven(weekdays):
    with pytest.raises(ValidationError):
        shift("06:00-14:00", on=weekdays)


@pytest.mark.parametrize(
    ("worked", "hours"),
    [
        (shift("06:00-14:00", "10:00-10:30", on="12345"), 37.5),
        (shift("22:00-06:00", "23:45-00:15", "03:00-03:30", on="7"), 7),
        (shift("08:00-12:00", "09:00-10:00", "09:30-10:30", on="11"), 2.5),
        (shift("07:00-07:00"), 168),
        (shift("00:00-24:00"), 168),
    ],
)
def test_weekly_hours_count_each_working_minute_once(worked, hours):
    assert weekly_hours([worked]) == hours


def test_an_hour_of_the_day_is_worked_if_half_of_it_is():
    assert working_hours_of_day([shift("22:30-02:29", "00:00-00:31", on="7")]) == {22, 23, 1}


def test_minutes_add_up_within_a_weekday_but_not_across_weekdays():
    early = shift("08:00-08:20", on="1")
    assert working_hours_of_day([early, shift("08:40-09:00", on="1")]) == {8}
    assert working_hours_of_day([early, shift("08:40-09:00", on="2")]) == set()


@pytest.mark.parametrize(
    ("monday", "index"), [("05:59:59", 1), ("06:00", 0), ("10:10", 0), ("14:00", None)]
)
def test_a_moment_belongs_to_the_shift_that_spans_it(monday, index):
    shifts = [shift("06:00-14:00", "10:00-10:30", on="1"), shift("22:00-06:00", on="7")]
    assert shift_at(shifts, datetime.fromisoformat(f"2026-01-05T{monday}+01:00")) == index


def test_a_zone_is_found_by_name():
    assert [zone(name).key for name in ("Europe/Berlin", "UTC")] == ["Europe/Berlin", "UTC"]


@pytest.mark.parametrize("name", ["", "Europe", "Mars/Base", "localtime", "../UTC", "a\0"])
def test_an_odd_zone_is_refused(name):
    with pytest.raises(Invalid, match="such as Europe/Berlin"):
        zone(name)


def test_shifts_go_on_in_order_past_the_last_day_but_not_on_days_off():
    shifts = [shift("22:00-06:00", on="12"), shift("06:00-14:00", on="2")]
    coming = shift_starts(plan(shifts=shifts, days_off=["2026-01-12"]), BERLIN, date(2026, 1, 7))
    assert [(s.day.day, s.index, str(s.start), str(s.end)) for s in islice(coming, 3)] == [
        (13, 1, "2026-01-13 05:00:00+00:00", "2026-01-13 13:00:00+00:00"),
        (13, 0, "2026-01-13 21:00:00+00:00", "2026-01-14 05:00:00+00:00"),
        (19, 0, "2026-01-19 21:00:00+00:00", "2026-01-20 05:00:00+00:00"),
    ]


def test_no_shift_is_worked_before_the_first_day():
    assert next(shift_starts(plan(), BERLIN, date(2025, 1, 1))).day == date(2026, 1, 5)


def test_a_forecast_without_shifts_ends():
    assert list(shift_starts(plan(shifts=[]), BERLIN, date(2026, 1, 5))) == []

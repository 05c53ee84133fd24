from datetime import date, timedelta

import pytest

from app.errors import Invalid
from app.scheduling.draw import check, draw
from tests.scheduling.plans import BERLIN, plan, shift

REPEATED = {"method": "repeated_systematic"}
SHORT_NIGHT = {
    "first_day": "2026-03-27",
    "last_day": "2026-03-29",
    "min_gap_minutes": 60,
    "shifts": [shift("22:00-06:00")],
}
MOSTLY_OFF = {
    "last_day": "2027-12-31",
    "days_off": [date(2026, 1, 6) + timedelta(days=n) for n in range(700)],
    "rounds_per_shift": 500,
    "min_gap_minutes": 1,
    "shifts": [shift("00:00-12:00"), shift("12:00-24:00")],
}


@pytest.mark.parametrize(
    ("changes", "field", "reason"),
    [
        ({"last_day": "2026-01-04"}, "last_day", "before the first"),
        ({"last_day": "2028-01-06"}, "last_day", "732 days"),
        ({"first_day": "1999-12-31"}, "first_day", "2000 to 2100"),
        ({"last_day": "9999-12-31"}, "last_day", "2000 to 2100"),
        ({"rounds_per_shift": 0}, "rounds_per_shift", "1 to 500"),
        ({"rounds_per_shift": 501}, "rounds_per_shift", "1 to 500"),
        ({"rounds_per_shift": 500, "last_day": "2026-07-24"}, "rounds_per_shift", "100,500"),
        (MOSTLY_OFF, "last_day", "most of it is days off"),
        ({"min_gap_minutes": float("nan")}, "min_gap_minutes", "0 to 1,440"),
        ({"min_gap_minutes": float("inf")}, "min_gap_minutes", "0 to 1,440"),
        ({"min_gap_minutes": -1}, "min_gap_minutes", "0 to 1,440"),
        ({"min_gap_minutes": 61}, "min_gap_minutes", "480 working minutes.*at most 7"),
        (SHORT_NIGHT, "min_gap_minutes", "2026-03-28, which has 420 working minutes"),
        ({"rounds_per_shift": 61, "shifts": [shift("6:00-6:01")]}, "rounds_per_shift", "most 60"),
        (REPEATED | {"rounds_per_shift": 1}, "rounds_per_shift", "at least 2 rounds"),
        (REPEATED | {"repeats": 1}, "repeats", "2 to 8"),
        (REPEATED | {"repeats": 9}, "repeats", "2 to 8"),
        (REPEATED | {"repeats": 3, "min_gap_minutes": 60}, "min_gap_minutes", "divides 8"),
        ({"shifts": []}, "shifts", "no working time"),
        ({"last_day": "2026-01-05", "days_off": ["2026-01-05"]}, "shifts", "no working time"),
        ({"shifts": [shift("06:00-14:00", "13:45-14:15")]}, "shifts", "not inside"),
        ({"shifts": [shift("22:00-06:00", "21:45-22:15")]}, "shifts", "not inside"),
        ({"shifts": [shift("06:00-14:00", "06:00-14:00")]}, "shifts", "fill the whole"),
        ({"shifts": [shift("06:00-14:00")] * 2}, "shifts", "overlap"),
        (
            {"shifts": [shift("22:00-06:01", on="7"), shift("06:00-14:00", on="1")]},
            "shifts",
            "22:00–06:01 and 06:00–14:00 overlap on Monday",
        ),
    ],
)
def test_an_impossible_plan_is_refused_with_the_reason(changes, field, reason):
    for attempt in check, lambda *given: draw(*given, 1):
        with pytest.raises(Invalid, match=reason) as refusal:
            attempt(plan(**changes), BERLIN)
        assert refusal.value.field == field


@pytest.mark.parametrize(
    "changes",
    [
        {"last_day": "2028-01-05"},
        {"rounds_per_shift": 500, "last_day": "2026-07-23"},
        {"shifts": [shift("07:00-07:00")]},
        SHORT_NIGHT | {"days_off": ["2026-03-28"]},
    ],
)
def test_a_plan_at_the_limit_is_accepted(changes):
    check(plan(**changes), BERLIN)


@pytest.mark.parametrize("seed", [-1, 2**63])
def test_a_seed_that_cannot_be_stored_is_refused(seed):
    with pytest.raises(Invalid, match="seed is out of range"):
        draw(plan(), BERLIN, seed)

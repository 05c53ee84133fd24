from collections import Counter
from fractions import Fraction
from hashlib import sha256
from itertools import pairwise

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from app.errors import Invalid
from app.scheduling import methods, walk_time
from app.scheduling.draw import draw
from app.scheduling.limits import latest_last_day
from app.scheduling.plan import rounds_by_shift
from tests.scheduling.plans import BERLIN, GREENWICH, METHODS, plan, shift
from tests.scheduling.test_uniformity import exact_chances

# 450, 240 and 720 working minutes, back to back.
UNEQUAL = [shift("22:00-06:00", "02:00-02:30"), shift("06:00-10:00"), shift("10:00-22:00")]
# Digests of the rounds that commit 2a36139 draws for the plan in the test below.
RELEASED = [
    ("random", 0, "daa56cc61be515a5"),
    ("random", 12, "a88991e731730f13"),
    ("stratified", 0, "b21284209f77ee8c"),
    ("stratified", 12, "f5b9ed9173522a74"),
    ("systematic", 0, "0b41816d3364efb2"),
    ("systematic", 12, "797dc8813146fd96"),
    ("repeated_systematic", 0, "ba9e585db32aed4c"),
    ("repeated_systematic", 12, "80d257550cbb39bf"),
]


@pytest.mark.parametrize(("method", "gap", "digest"), RELEASED)
def test_a_released_seed_gives_the_same_schedule(method, gap, digest):
    days = {"first_day": "2026-03-25", "last_day": "2026-04-02", "days_off": ["2026-03-27"]}
    asked = plan(method=method, rounds_per_shift=11, min_gap_minutes=gap, shifts=UNEQUAL, **days)
    rounds = (f"{o.due_at.isoformat()} {o.shift} {o.sample}" for o in draw(asked, BERLIN, 2016))
    assert sha256("\n".join(rounds).encode()).hexdigest()[:16] == digest


@pytest.mark.parametrize(("rounds", "each"), [(24, [15, 8, 24]), (4, [3, 1, 4]), (1, [1, 1, 1])])
def test_a_shift_gets_its_part_by_working_time_and_at_least_one(rounds, each):
    assert rounds_by_shift(plan(rounds_per_shift=rounds, shifts=UNEQUAL, by_length=True)) == each


@pytest.mark.parametrize("method", METHODS)
def test_equal_shifts_are_drawn_alike_by_length_or_not(method):
    asked = {"method": method, "min_gap_minutes": 20}
    asked["shifts"] = [shift("06:00-14:00"), shift("14:00-22:00")]
    assert draw(plan(by_length=True, **asked), BERLIN, 5) == draw(plan(**asked), BERLIN, 5)


@settings(derandomize=True, deadline=None, database=None, max_examples=120)
@given(
    method=st.sampled_from(METHODS),
    rounds=st.integers(2, 20),
    gap=st.sampled_from([0, 1.5, 20]),
    seed=st.integers(0, 2**63 - 1),
)
def test_unequal_rounds_keep_their_number_and_their_distance(method, rounds, gap, seed):
    asked = plan(
        method=method, rounds_per_shift=rounds, min_gap_minutes=gap, shifts=UNEQUAL, by_length=True
    )
    moments = draw(asked, GREENWICH, seed)
    assert Counter(one.shift for one in moments) == {
        index: 7 * int(Fraction(rounds * minutes, 720) + Fraction(1, 2))
        for index, minutes in enumerate((450, 240, 720))
    }
    apart = min((b.due_at - a.due_at).total_seconds() for a, b in pairwise(moments))
    assert apart >= max(1, gap * 60)


@pytest.mark.parametrize("place", [methods.on_circle, methods.stratified, methods.systematic])
@pytest.mark.parametrize(
    ("first", "rounds_before", "second", "rounds"), [(7, 2, 4, 1), (4, 1, 7, 2), (5, 1, 9, 3)]
)
def test_a_handover_between_unequal_rounds_keeps_the_gap_and_is_exactly_uniform(
    place, first, rounds_before, second, rounds
):
    def entry_after_a_shift(stream):
        before = place(stream, first, rounds_before, 3, stream.below(first))
        entry = methods.handover(stream, before, first, second, 3, 0, rounds)
        assert first - before[-1] + entry // rounds >= 3
        return [entry]

    assert exact_chances(entry_after_a_shift) == dict.fromkeys(range(second), Fraction(1, second))


def test_a_shift_with_fewer_rounds_than_samples_takes_any_of_them():
    shifts = [shift("06:00-14:00"), shift("14:00-15:00")]
    asked = plan(
        method="repeated_systematic",
        repeats=4,
        last_day="2026-03-01",
        shifts=shifts,
        by_length=True,
    )
    assert {one.sample for one in draw(asked, GREENWICH, 1) if one.shift == 1} == {0, 1, 2, 3}


def test_a_short_shift_needs_room_only_for_its_own_rounds():
    asked = {"rounds_per_shift": 24, "min_gap_minutes": 30, "shifts": UNEQUAL}
    assert len(draw(plan(by_length=True, **asked), GREENWICH, 1)) == 7 * (15 + 8 + 24)
    with pytest.raises(Invalid, match="24 rounds do not fit"):
        draw(plan(**asked), GREENWICH, 1)


@pytest.mark.parametrize(("rounds", "days"), [(8, 731), (500, 200)])
def test_the_longest_schedule_keeps_to_the_limits(rounds, days):
    asked = plan(rounds_per_shift=rounds)
    assert (latest_last_day(asked) - asked.first_day).days + 1 == days


@pytest.mark.parametrize(
    ("subjects", "changes", "advice"),
    [
        (4, {}, None),
        (40, {"min_gap_minutes": 10}, None),
        (40, {"method": "systematic"}, None),
        (40, {"min_gap_minutes": 5}, (10, None)),
        (40, {"rounds_per_shift": 49}, (10, 48)),
        (40, {"rounds_per_shift": 30, "shifts": UNEQUAL}, (10, 24)),
        (1000, {"shifts": UNEQUAL, "by_length": True}, (250, 0)),
    ],
)
def test_a_walk_that_outlasts_the_time_between_rounds_is_noticed(subjects, changes, advice):
    found = walk_time.clash(plan(**changes), subjects)
    assert (found and (found.minutes, found.most_rounds)) == advice

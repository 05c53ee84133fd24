from collections import Counter
from datetime import UTC, date, timedelta
from itertools import pairwise

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from app.scheduling.draw import draw
from tests.scheduling.plans import BERLIN, GREENWICH, METHODS, plan, shift

ALL_DAY = [
    shift("22:00-06:00", "23:45-00:15", "02:00-02:30"),
    shift("06:00-14:00", "06:00-06:10"),
    shift("14:00-22:00"),
]


def gaps(moments):
    return [(b.due_at - a.due_at).total_seconds() for a, b in pairwise(moments)]


def shift_day(moment):
    return (moment.due_at.astimezone(BERLIN) - timedelta(hours=6)).date()


@settings(derandomize=True, deadline=None, database=None, max_examples=120)
@given(
    method=st.sampled_from(METHODS),
    first=st.sampled_from([date(2026, 1, 5), date(2026, 3, 27), date(2026, 10, 23)]),
    rounds=st.integers(2, 23),
    gap=st.sampled_from([0, 0.01, 1.5, 12]),
    seed=st.integers(0, 2**63 - 1),
)
def test_rounds_keep_to_working_time_and_keep_their_distance(method, first, rounds, gap, seed):
    days = [first + timedelta(days=n) for n in range(4)]
    asked = plan(
        method=method,
        first_day=first,
        last_day=days[3],
        days_off=[days[2]],
        rounds_per_shift=rounds,
        min_gap_minutes=gap,
        shifts=ALL_DAY,
    )
    moments = draw(asked, BERLIN, seed)
    assert Counter((shift_day(m), m.shift) for m in moments) == {
        (days[n], index): rounds for n in (0, 1, 3) for index in range(3)
    }
    assert min(gaps(moments)) >= max(1, gap * 60)
    for moment in moments:
        assert moment.due_at.tzinfo is UTC and not moment.due_at.microsecond
        assert (moment.sample is not None) == (method == "repeated_systematic")
        clock = f"{moment.due_at.astimezone(BERLIN):%H:%M}"
        assert [
            "22:00" <= clock < "23:45" or "00:15" <= clock < "02:00" or "02:30" <= clock < "06:00",
            "06:10" <= clock < "14:00",
            "14:00" <= clock < "22:00",
        ][moment.shift]


@pytest.mark.parametrize("method", METHODS)
def test_rounds_that_only_just_fit_are_evenly_spaced_across_shifts(method):
    shifts = [shift("00:00-08:00"), shift("08:00-24:00", "16:00-24:00")]
    asked = plan(method=method, last_day="2026-01-05", min_gap_minutes=60, shifts=shifts)
    assert gaps(draw(asked, GREENWICH, 1)) == [3600] * 15


@pytest.mark.parametrize("gap", [0, 45])
def test_a_stratified_schedule_has_one_round_in_each_block(gap):
    moments = draw(plan(method="stratified", min_gap_minutes=gap), GREENWICH, 1)
    assert [moment.due_at.hour for moment in moments] == list(range(6, 14)) * 7
    assert len(set(gaps(moments))) > 40


def test_a_systematic_schedule_has_a_fixed_interval_and_a_new_start_each_shift():
    moments = draw(plan(method="systematic"), GREENWICH, 1)
    assert gaps(moments).count(3600) == 7 * 7
    assert len({moment.due_at.time() for moment in moments[::8]}) == 7


def test_each_repeated_sample_is_systematic():
    asked = plan(
        method="repeated_systematic", last_day="2026-01-05", rounds_per_shift=12, repeats=3
    )
    moments = draw(asked, GREENWICH, 1)
    for sample in range(3):
        assert gaps([moment for moment in moments if moment.sample == sample]) == [7200] * 3


@pytest.mark.parametrize(
    ("rounds", "sizes"),
    [(2, [1, 1]), (7, [2, 2, 3]), (24, [3] * 8), (23, [2] * 7 + [3] * 3), (500, [50] * 10)],
)
def test_the_default_samples_are_as_equal_as_can_be(rounds, sizes):
    asked = plan(method="repeated_systematic", last_day="2026-01-05", rounds_per_shift=rounds)
    assert sorted(Counter(m.sample for m in draw(asked, GREENWICH, 1)).values()) == sizes


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("gap", [0, 30])
def test_extending_or_adding_a_day_off_leaves_other_days_unchanged(method, gap):
    def drawn(**changes):
        return draw(plan(method=method, min_gap_minutes=gap, shifts=ALL_DAY, **changes), BERLIN, 1)

    week = drawn()
    assert drawn(last_day="2026-01-20")[: len(week)] == week
    assert drawn(days_off=["2026-01-07"]) == [m for m in week if shift_day(m) != date(2026, 1, 7)]


def test_a_later_first_day_changes_nothing_where_work_stops_overnight():
    asked = {"min_gap_minutes": 30, "shifts": ALL_DAY[1:]}
    week = draw(plan(**asked), BERLIN, 1)
    assert draw(plan(first_day="2026-01-06", **asked), BERLIN, 1) == week[16:]


def test_another_seed_gives_another_schedule():
    assert not set(draw(plan(), BERLIN, 1)) & set(draw(plan(), BERLIN, 2))


# Recorded from the code on purpose: if these change, stored seeds no longer give their schedules.
@pytest.mark.parametrize(
    ("method", "times"),
    [
        ("random", "07:39:46 08:21:37 11:06:08 14:27:23 18:26:10 20:50:49"),
        ("stratified", "06:19:55 09:35:03 10:38:00 14:27:20 17:54:01 19:56:12"),
        ("systematic", "06:19:55 08:56:35 11:33:15 14:27:20 17:07:20 19:47:20"),
        ("repeated_systematic", "06:06:23 06:54:53 10:49:53 16:28:19 18:15:43 20:28:19"),
    ],
)
def test_a_stored_seed_gives_the_same_schedule_in_every_version(method, times):
    asked = plan(
        method=method,
        last_day="2026-01-05",
        rounds_per_shift=3,
        min_gap_minutes=30,
        shifts=ALL_DAY[1:],
    )
    assert " ".join(f"{m.due_at:%H:%M:%S}" for m in draw(asked, BERLIN, 2026)) == times

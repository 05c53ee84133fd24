"""Worked values were computed independently, from the definitions in docs/methods.md."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy.stats import beta

from app.stats.cautious import Clusters, cautious_limits, required_rounds
from app.stats.search import first_passing_many

ROUNDS = st.lists(
    st.integers(1, 60).flatmap(lambda size: st.tuples(st.integers(0, size), st.just(size))),
    min_size=1,
    max_size=30,
)


def limits(counts, sizes, confidence=0.95):
    return [one[0] for one in cautious_limits(Clusters.of(counts, sizes), confidence)]


def plain(x, n):
    return beta.ppf(0.025, x, n - x + 1) if x else 0, beta.ppf(0.975, x + 1, n - x) if x < n else 1


@pytest.mark.parametrize(
    ("counts", "sizes", "expected"),
    [
        ([0, 0], [50, 50], (0, 0.841886)),
        ([60, 60], [200, 200], (0.081466, 0.838580)),
        ([3, 5, 2, 12, 4, 1], [20, 20, 18, 20, 20, 10], (0.097846, 0.590215)),
        ([0, 1, 7, 2, 9, 3, 0, 6, 1, 1], [10] * 10, (0.121181, 0.572664)),
        ([1] * 4 + [0] * 16, [1] * 20, (0.057334, 0.436614)),
        ([0] * 72, [50] * 72, (0, 0.049944)),
        ([0] * 71, [50] * 71, (0, 0.050629)),
    ],
)
def test_worked_values(counts, sizes, expected):
    assert limits(counts, sizes) == approx(expected, abs=1e-6)


@given(st.integers(0, 200), st.integers(1, 200))
def test_with_one_look_a_round_they_are_clopper_pearsons(hits, misses):
    n = hits + misses
    assert limits([1] * hits + [0] * misses, [1] * n) == approx(plain(hits, n), abs=1e-9)


@given(ROUNDS)
def test_they_hold_the_plain_limits_and_mirror_for_the_other_activity(rounds):
    counts, sizes = np.array(rounds).T
    lower, upper = limits(counts, sizes)
    inner = plain(counts.sum(), sizes.sum())
    assert 0 <= lower <= inner[0] + 1e-12 and inner[1] - 1e-12 <= upper <= 1
    assert limits(sizes - counts, sizes) == approx([1 - upper, 1 - lower], abs=1e-7)


@given(ROUNDS, st.sampled_from([0.03, 0.05, 0.2]))
def test_the_required_rounds_are_the_first_that_meet_the_target(rounds, target):
    seen = Clusters.of(*np.array(rounds).T)

    def half_width(number):
        lower, upper = cautious_limits(seen.scaled(number / len(rounds)), 0.95)
        return max(upper - seen.shares, seen.shares - lower)[0]

    (needed,) = required_rounds(seen, target, 0.95)
    assert half_width(needed) <= target + 1e-9 and half_width(needed - 1) > target - 1e-9


@given(st.lists(st.tuples(st.integers(1, 10**9), st.integers(1, 10**6)), min_size=1, max_size=60))
def test_the_search_finds_each_rows_first_number_from_any_guess(pairs):
    wanted, guesses = np.array(pairs).T
    for doubt in (0, 0.3):
        found = first_passing_many(lambda n, rows: n >= wanted[rows], guesses, doubt)
        assert found.tolist() == wanted.tolist()

"""Expected values come from the definition, summed round by round."""

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from pytest import approx
from scipy import stats

from app.stats.clustering import design_effects, effective_n, effective_n_many
from app.stats.limits import clopper_pearson
from tests.stats import quick


def sums(counts, sizes):
    x, m = np.array(counts), np.array(sizes)
    return [int(total) for total in (x.sum(), m.sum(), x.size, x @ x, x @ m, m @ m)]


def test_ten_rounds_of_ten_are_worth_about_sixteen_observations():
    worth, effect = effective_n(*sums([0, 1, 7, 2, 9, 3, 0, 6, 1, 1], [10] * 10), 0.95)
    assert effect == approx(4.8677, abs=5e-5)
    assert worth == approx(15.805, abs=5e-4)
    assert clopper_pearson(0.3 * worth, worth, 0.95) == approx((0.101375, 0.576205), abs=5e-7)
    assert clopper_pearson(30, 100, 0.95) == approx((0.212406, 0.399815), abs=5e-7)


def test_a_single_round_says_nothing():
    assert effective_n(*sums([3], [10]), 0.95) is None


def test_a_share_of_none_or_all_keeps_its_n():
    assert effective_n(*sums([0, 0], [5, 7]), 0.95) == (12, 1)
    assert effective_n(*sums([5, 7], [5, 7]), 0.95) == (12, 1)


def test_identical_rounds_keep_their_n_however_large_the_sums():
    rounds = 33_333_333
    totals = (7 * rounds, 30 * rounds, rounds, 49 * rounds, 210 * rounds, 900 * rounds)
    assert effective_n(*totals, 0.95) == (30 * rounds, 0)


@quick
@given(st.lists(st.tuples(st.integers(0, 9), st.integers(1, 9)), min_size=2, max_size=20))
def test_running_sums_give_what_a_scan_would(rounds):
    x, m = np.array([a for a, _ in rounds]), np.array([a + b for a, b in rounds])
    n, r, share = m.sum(), len(rounds), x.sum() / m.sum()
    variance = r / (r - 1) * ((x - share * m) ** 2).sum() / n**2
    assume(variance > 1e-20)
    worth = (
        share * (1 - share) / variance * (stats.t.isf(0.05, n - 1) / stats.t.isf(0.05, r - 1)) ** 2
    )
    expected = (min(n, worth), variance * n / (share * (1 - share)))
    assert effective_n(*sums(x, m), 0.9) == approx(expected)


def test_arrays_hold_no_nan_where_there_is_too_little_to_measure():
    worth, effect = effective_n_many([0, 3], [0, 10], [0, 1], [0, 9], [0, 30], [0, 100], 0.95)
    assert (worth.tolist(), effect.tolist()) == ([0, 10], [1, 1])


def test_adjusted_limits_cover_where_plain_ones_fail():
    # 40 rounds of 20 with a share of 0.3; Beta(0.7, 49/30) makes the intraclass correlation 0.3.
    random = np.random.default_rng(1)
    plain = adjusted = 0
    for counts in random.binomial(20, random.beta(0.7, 49 / 30, size=(2000, 40))):
        worth, _ = effective_n(*sums(counts, [20] * 40), 0.95)
        lower, upper = clopper_pearson(counts.sum(), 800, 0.95)
        plain += lower <= 0.3 <= upper
        lower, upper = clopper_pearson(counts.sum() / 800 * worth, worth, 0.95)
        adjusted += lower <= 0.3 <= upper
    assert plain / 2000 < 0.6
    assert adjusted / 2000 >= 0.94


@pytest.mark.parametrize("rounds", [4, 40_000, 200_000, 240_000, 4_000_000])
def test_the_design_effect_is_exact_on_both_sides_of_64_bits(rounds):
    # Rounds of ten with 2 and 8 in turn: Σ(x − 5)² = 9R, where single looks would give 2.5R.
    effect = design_effects(5 * rounds, 10 * rounds, rounds, 34 * rounds, 50 * rounds, 100 * rounds)
    assert effect == pytest.approx(3.6 * rounds / (rounds - 1), rel=1e-14)

"""Expected values come from a separate calculation of the score test, or from its definition."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import optimize, stats

from app.errors import Invalid
from app.stats.verdict import follow_up_n, verdict
from tests.stats import quick

samples = st.tuples(st.sampled_from([0, 1]) | st.floats(0.001, 1), st.floats(0.05, 1e6))


def chance_of_met(before, before_n, after, after_n):
    """Sum over the likely counts before; fewer after is only ever better, so walk the border."""
    low, high = stats.binom.interval(1 - 1e-6, before_n, before)
    counts, most, border = np.arange(low, high + 1), 0, []
    for count in counts:
        while verdict(count, before_n, most + 1, after_n, 0.2, 0.05).goal_met:
            most += 1
        border.append(most)
    return stats.binom.pmf(counts, before_n, before) @ stats.binom.cdf(border, after_n, after)


def test_a_clear_cut_meets_the_goal():
    result = verdict(302, 1508, 181, 1508, 0.2, 0.05)
    assert result.p_value == approx(0.000396, abs=5e-7)
    assert (result.goal_met, result.outcome) == (True, "met")
    assert result.cut == approx(121 / 302)


def test_a_large_difference_from_a_higher_baseline_shows_nothing():
    result = verdict(452, 1508, 350, 1508, 0.2, 0.05)
    assert result.p_value == approx(0.29698, abs=5e-6)
    assert (result.goal_met, result.outcome) == (False, "not_shown")


def test_no_change_in_a_large_study_misses_the_goal():
    assert verdict(300, 1500, 300, 1500, 0.2, 0.05).outcome == "missed"


def test_the_error_rate_holds_at_a_baseline_where_the_planned_test_fails():
    counts = np.arange(1509)
    planned = stats.binom.pmf(counts, 1508, 0.3) @ stats.binom.cdf(counts - 96, 1508, 0.24)
    assert planned == approx(0.43, abs=0.02)
    assert chance_of_met(0.3, 1508, 0.24, 1508) == approx(0.050, abs=0.001)


def test_a_rise_matches_the_score_from_a_numerical_fit():
    def misfit(share):
        return -stats.binom.logpmf(200, 400, share) - stats.binom.logpmf(310, 500, 1.1 * share)

    first = optimize.minimize_scalar(misfit, bounds=(0.1, 0.9), options={"xatol": 1e-9}).x
    variance = 1.21 * first * (1 - first) / 400 + 1.1 * first * (1 - 1.1 * first) / 500
    result = verdict(200, 400, 310, 500, 0.1, 0.05, "raise")
    assert result.p_value == approx(stats.norm.sf(0.07 / math.sqrt(variance * 900 / 899)))
    assert (result.outcome, result.cut) == ("met", approx(-0.24))


def test_a_goal_at_a_limit_has_the_p_value_alpha():
    result = verdict(302, 1508, 181, 1508, 0.2, 0.05)
    assert verdict(302, 1508, 181, 1508, result.cut_lower, 0.05).p_value == approx(0.05)
    assert verdict(302, 1508, 181, 1508, result.cut_upper, 0.05).p_value == approx(0.95)


def test_zero_counts_leave_undefined_figures_empty():
    assert verdict(0, 50, 0, 50, 0.2, 0.05) == (1, False, "not_shown", None, None, None)
    appeared, vanished = verdict(0, 50, 9, 50, 0.2, 0.05), verdict(9, 50, 0, 50, 0.2, 0.05)
    assert (appeared.outcome, appeared.cut, appeared.cut_lower) == ("missed", None, None)
    assert (vanished.outcome, vanished.cut, vanished.cut_upper) == ("met", 1, 1)


@quick
@given(samples, samples, st.floats(0, 0.99))
def test_the_figures_are_finite_and_agree_with_the_outcome(before, after, goal):
    result = verdict(math.prod(before), before[1], math.prod(after), after[1], goal, 0.05)
    assert 0 <= result.p_value <= 1
    figures = [f for f in (result.cut_lower, result.cut, result.cut_upper) if f is not None]
    assert all(map(math.isfinite, figures))
    assert figures == approx(sorted(figures), abs=1e-9)
    assert result.goal_met == (result.cut_lower is not None and result.cut_lower > goal)


def test_the_follow_up_has_the_power_asked_for():
    n = follow_up_n(300, 1500, 0.2, 0.4, 0.05, 0.9)
    assert chance_of_met(0.2, 1500, 0.12, n) == approx(0.9, abs=0.01)


@pytest.mark.parametrize(
    "function, arguments, words",
    [
        (follow_up_n, (10, 50, 0.2, 0.3, 0.05, 0.9), "too small"),
        (follow_up_n, (0, 50, 0.2, 0.3, 0.05, 0.9), "never saw"),
        (follow_up_n, (10, 50, 0.2, 0.2, 0.05, 0.9), "larger than the goal"),
        (follow_up_n, (40, 50, 0.2, 0.5, 0.05, 0.9, "raise"), "outside"),
        (verdict, (51, 50, 1, 50, 0.2, 0.05), "The count"),
        (verdict, (5, 50, 1, 50, 1, 0.05), "The goal"),
        (verdict, (5, 50, 1, 50, 0.2, 0), "alpha"),
    ],
)
def test_a_refusal_names_its_cause(function, arguments, words):
    with pytest.raises(Invalid, match=words):
        function(*arguments)

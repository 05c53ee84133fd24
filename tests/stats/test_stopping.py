"""Expected values come from a separate calculation, or from the plain recursion below."""

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from app.errors import Invalid
from app.stats.stopping import minimum_coverage, stopping_coverage, strict_confidence


def coverage_by_recursion(share, confidence, width):
    """Carry the whole distribution of the count from page to page."""
    tail, page = (1 - confidence) / 2, stats.binom.pmf(np.arange(51), 50, share)
    running, covered = np.ones(1), 0
    while running.any():
        running = np.convolve(running, page)
        n, x = running.size - 1, np.arange(running.size)
        lower = np.nan_to_num(stats.beta.ppf(tail, x, n - x + 1), nan=0)
        upper = np.nan_to_num(stats.beta.isf(tail, x + 1, n - x), nan=1)
        stops = np.maximum(upper - x / n, x / n - lower) <= width
        covered += running[stops & (lower <= share) & (share <= upper)].sum()
        running[stops] = 0
    return covered


@pytest.mark.parametrize(
    "confidence, width, lowest, strict",
    [(0.95, 0.10, 0.94133, 0.960), (0.95, 0.05, 0.94317, 0.956), (0.90, 0.05, 0.89038, 0.912)],
)
def test_stopping_costs_coverage_and_the_strict_rule_restores_it(confidence, width, lowest, strict):
    assert minimum_coverage(confidence, width) == approx(lowest, abs=5e-6)
    assert strict_confidence(confidence, width) == strict
    assert minimum_coverage(strict, width) >= confidence


# At 0.05014 an even split is precise on page 8, while its neighbours need page 9.
@pytest.mark.parametrize("confidence, width", [(0.95, 0.05014), (0.8, 0.02), (0.999, 0.1)])
def test_coverage_matches_the_plain_recursion(confidence, width):
    shares = [0.013, 0.21, 0.48, 0.9]
    expected = [coverage_by_recursion(share, confidence, width) for share in shares]
    assert stopping_coverage(shares, confidence, width).tolist() == approx(expected, abs=1e-9)


def test_a_study_that_always_ends_on_page_one_loses_nothing():
    assert minimum_coverage(0.8, 0.25) >= 0.8
    assert strict_confidence(0.8, 0.25) == 0.8


def test_the_strict_confidence_stays_below_one():
    assert 0.999 < strict_confidence(0.999, 0.05) < 1


def test_the_finest_half_width_still_gives_a_coverage_close_to_nominal():
    assert 0.78 < minimum_coverage(0.8, 0.005) < 0.8


@pytest.mark.parametrize("function", [minimum_coverage, strict_confidence])
def test_input_past_the_limits_is_refused(function):
    with pytest.raises(Invalid, match=r"between 0\.5% and 25%"):
        function(0.95, 0.001)
    with pytest.raises(Invalid, match=r"between 80% and 99\.9%"):
        function(0.5, 0.05)

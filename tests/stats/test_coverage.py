"""The counts are from Disney (2016), table 2, but for two that a separate calculation corrects:
it prints 907 for Wald at 95%, and 6 for the arcsine at 99% because its angles are not clipped."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy import stats

from app.errors import Invalid
from app.stats.coverage import MAX_N, coverage
from tests.stats import quick


@pytest.mark.parametrize(
    "method, expected",
    [
        ("wald", [801, 905, 999]),
        ("agresti_coull", [305, 217, 232]),
        ("add_4", [345, 211, 351]),
        ("wilson_cc", [0, 0, 36]),
        ("arcsine_cc", [0, 0, 2]),
        ("clopper_pearson", [0, 0, 0]),
    ],
)
def test_the_shares_below_nominal_match_the_paper(method, expected):
    assert [coverage(50, level, method).below_nominal for level in (0.9, 0.95, 0.99)] == expected


def test_add_4_with_z_rounded_to_two_falls_short_76_times():
    result = coverage(50, 2 * stats.norm.cdf(2) - 1, "add_4")
    assert sum(covered < 0.95 for covered in result.coverage) == 76


def test_coverage_and_length_match_a_sum_over_scipys_intervals():
    lower, upper = np.array([stats.binomtest(x, 12).proportion_ci() for x in range(13)]).T
    chance = stats.binom.pmf(np.arange(13), 12, 0.3)
    result = coverage(12, 0.95)
    assert result.shares[300] == 0.3
    assert result.coverage[300] == approx(chance[(lower <= 0.3) & (upper >= 0.3)].sum())
    assert result.expected_length[300] == approx(chance @ (upper - lower))


@settings(quick, max_examples=20)
@given(st.integers(1, 300), st.floats(0.5, 0.999))
def test_exact_coverage_is_never_below_nominal(n, confidence):
    assert coverage(n, confidence).minimum >= confidence - 1e-12


def test_too_large_an_n_is_refused():
    with pytest.raises(Invalid, match="5,000"):
        coverage(MAX_N + 1, 0.95)

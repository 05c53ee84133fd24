import math

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import stats

from app.errors import Invalid
from app.stats.intervals import METHODS, interval, precision, sample_size
from tests.stats import quick

Z = 1.959963984540054


@pytest.mark.parametrize("count", [0, 1, 7, 20])
@pytest.mark.parametrize(
    "method, name", [("clopper_pearson", "exact"), ("wilson", "wilson"), ("wilson_cc", "wilsoncc")]
)
def test_intervals_match_scipy(count, method, name):
    expected = stats.binomtest(count, 20).proportion_ci(0.95, name)
    assert interval(count, 20, 0.95, method) == approx(tuple(expected))


@pytest.mark.parametrize("method, added", [("wald", 0), ("agresti_coull", Z * Z), ("add_4", 4)])
def test_the_wald_family_matches_its_formula(method, added):
    share = (7 + added / 2) / (20 + added)
    margin = Z * math.sqrt(share * (1 - share) / (20 + added))
    assert interval(7, 20, 0.95, method) == approx((share - margin, share + margin))


def test_the_arcsine_interval_matches_its_formula():
    h = Z / (2 * math.sqrt(20.5))
    lower = math.sin(math.asin(math.sqrt(6.875 / 20.75)) - h) ** 2
    upper = math.sin(math.asin(math.sqrt(7.875 / 20.75)) + h) ** 2
    assert interval(7, 20, 0.95, "arcsine_cc") == approx((lower, upper))


@pytest.mark.parametrize("method", METHODS)
@quick
@given(st.integers(0, 500), st.integers(1, 500), st.floats(0.5, 0.9999))
def test_limits_mirror_and_stay_in_range(method, count, others, confidence):
    lower, upper = interval(count, count + others, confidence, method)
    assert 0 <= lower <= upper <= 1
    assert interval(others, count + others, confidence, method) == approx((1 - upper, 1 - lower))


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("share", [0.02, 0.27, 0.5, 0.9])
def test_sample_size_is_the_first_n_that_buys_the_precision(method, share):
    n = sample_size(share, 0.05, 0.95, method)
    assert precision(share, n, 0.95, method) <= 0.05 < precision(share, n - 1, 0.95, method)


def test_sample_sizes_match_disney():
    assert sample_size(0.27, 0.05, 0.95) == 347
    assert sample_size(0.5, 0.05, 0.95, "wald") == 385


def test_an_unknown_method_is_refused_with_the_choices():
    with pytest.raises(Invalid, match="wilson_cc"):
        interval(1, 2, 0.95, "jeffreys")

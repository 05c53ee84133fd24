"""Published values are from Disney (2016) and the NIST/SEMATECH e-Handbook, section 7.2.4."""

import csv
import math
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import stats

from app.errors import Invalid
from app.stats.limits import (
    clopper_pearson,
    clopper_pearson_many,
    half_width,
    required_n,
    required_n_many,
    wald_n,
    worst_case_n,
)
from tests.stats import quick

confidences = st.floats(0.5, 0.9999)


def reference(name):
    with (Path(__file__).parent / "reference" / name).open(newline="") as file:
        return [tuple(map(float, row.values())) for row in csv.DictReader(file)]


@pytest.mark.parametrize("confidence, n, count, lower, upper", reference("limits-n50.csv"))
def test_limits_match_appendix_b(confidence, n, count, lower, upper):
    assert clopper_pearson(count, n, confidence) == approx((lower, upper), abs=1e-8)


@pytest.mark.parametrize("confidence, share, width, expected", reference("required-n.csv"))
def test_required_n_matches_appendix_c(confidence, share, width, expected):
    assert required_n(share, width, confidence) == expected


def test_limits_match_the_handbook_example():
    # The handbook's last digit is one too high: the upper limit is 0.4010281.
    assert clopper_pearson(4, 20, 0.9) == approx((0.071354, 0.401029), abs=1e-6)


def test_none_and_all_have_their_closed_forms():
    # 1 − 0.025^(1/10) and 0.025^(1/5).
    assert clopper_pearson(0, 10, 0.95) == (0, approx(0.308497, abs=5e-7))
    assert clopper_pearson(5, 5, 0.95) == (approx(0.478176, abs=5e-7), 1)


def test_a_hundred_million_observations_keep_their_precision():
    # At this size the normal curve is right to seven places: 0.3 ± 1.96·√(0.21/10⁸).
    assert clopper_pearson(30e6, 100e6, 0.95) == approx((0.2999102, 0.3000898), abs=5e-8)


@pytest.mark.parametrize("count", [999, 1000])
def test_a_count_near_a_thousand_in_a_billion_gets_the_poisson_limits(count):
    poisson = stats.chi2.ppf([0.025, 0.975], [2 * count, 2 * count + 2]) / 2e9
    assert clopper_pearson(count, 1e9, 0.95) == approx(tuple(poisson), rel=1e-6)


def test_the_nursing_totals_match_a_separate_calculation():
    assert clopper_pearson(2015, 9482, 0.95) == approx((0.204310, 0.220882), abs=5e-7)
    assert clopper_pearson(874, 9482, 0.95) == approx((0.086425, 0.098176), abs=5e-7)
    assert required_n(2015 / 9482, 0.05, 0.95) == 308


def test_the_half_width_is_the_distance_to_the_farther_limit():
    assert half_width(4, 20, 0.9) == approx(0.401029 - 0.2, abs=1e-6)
    assert half_width(16, 20, 0.9) == approx(0.401029 - 0.2, abs=1e-6)


def test_required_n_matches_the_papers_examples():
    assert required_n(0.27, 0.05, 0.95) == required_n(0.73, 0.05, 0.95) == 347
    assert [required_n(0, 0.1, level) for level in (0.9, 0.95, 0.99)] == [29, 36, 51]


def test_the_published_worst_case_is_not_at_one_half():
    assert (worst_case_n(0.05, 0.95), required_n(0.5, 0.05, 0.95)) == (404, 402)


def test_the_textbook_n_matches_the_published_values():
    assert [wald_n(0.5, 0.05, level) for level in (0.9, 0.95, 0.99)] == [271, 385, 664]


@quick
@given(st.floats(0.01, 0.5), confidences)
def test_no_share_needs_more_than_the_worst_case(width, confidence):
    most = required_n_many(np.linspace(0, 0.5, 501), width, confidence).max()
    assert most <= worst_case_n(width, confidence) <= most + 1


@quick
@given(st.floats(0, 1), st.integers(1, 100_000), confidences)
def test_limits_mirror_and_hold_the_share(share, n, confidence):
    count = round(share * n)
    lower, upper = clopper_pearson(count, n, confidence)
    assert 0 <= lower <= count / n <= upper <= 1
    assert clopper_pearson(n - count, n, confidence) == approx((1 - upper, 1 - lower), abs=1e-9)


@quick
@given(st.floats(0, 1), st.floats(0.001, 0.4), confidences)
def test_required_n_is_the_first_n_that_is_precise_enough(share, width, confidence):
    n = required_n(share, width, confidence)
    assert half_width(share * n, n, confidence) <= width + 1e-12
    assert n == 1 or half_width(share * (n - 1), n - 1, confidence) > width - 1e-12


def test_required_n_for_arrays_matches_appendix_c():
    _, shares, widths, expected = zip(
        *(row for row in reference("required-n.csv") if row[0] == 0.95), strict=True
    )
    assert required_n_many(shares, widths, 0.95).tolist() == list(expected)


def test_required_n_for_arrays_broadcasts_and_copes_with_poor_guesses():
    shares, widths = [0, 0.001, 0.5, 1], [0.00001, 0.05, 1]
    assert required_n_many(np.c_[shares], widths, 0.999).tolist() == [
        [required_n(share, width, 0.999) for width in widths] for share in shares
    ]
    assert required_n_many([], 0.05, 0.95).tolist() == []


def test_limits_for_arrays_match_scipys_binomial_test():
    lower, upper = clopper_pearson_many([0, 3, 10], [[10], [20]], 0.95)
    assert (lower[1, 1], upper[1, 1]) == approx(tuple(stats.binomtest(3, 20).proportion_ci()))
    assert (lower[0, 0], upper[0, 2]) == (0, 1)


@pytest.mark.parametrize(
    "function, arguments, field",
    [
        (clopper_pearson, (11, 10, 0.95), "count"),
        (clopper_pearson, (0, 0, 0.95), "n"),
        (clopper_pearson, (1, 10, 95), "confidence"),
        (required_n, (math.nan, 0.05, 0.95), "share"),
        (required_n, (0.5, 0, 0.95), "half_width"),
        (required_n, (0.5, 0.05, 1), "confidence"),
        (required_n_many, ([0.5, math.nan], 0.05, 0.95), "share"),
    ],
)
def test_bad_input_is_refused_with_its_field(function, arguments, field):
    with pytest.raises(Invalid) as refusal:
        function(*arguments)
    assert refusal.value.field == field

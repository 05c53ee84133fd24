"""Expected values come from SciPy's binomial quantiles."""

from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import stats

from app.stats.stability import control_limits
from tests.stats import quick


@quick
@given(st.floats(0.001, 0.999), st.integers(1, 50_000))
def test_the_limits_are_the_binomial_quantiles(share, n):
    expected = stats.binom.ppf([0.00135, 1 - 0.00135], n, share) / n
    assert control_limits(share, n, 1) == tuple(expected)


def test_a_design_effect_of_four_doubles_the_distances():
    # The plain limits are 0.17 and 0.44.
    assert control_limits(0.3, 100, 4) == approx((0.04, 0.58))


def test_a_design_effect_never_narrows_the_limits_or_takes_them_out_of_range():
    assert control_limits(0.3, 100, 0.2) == (0.17, 0.44)
    assert control_limits(0.3, 100, 100) == (0, 1)


def test_a_share_of_none_or_all_leaves_no_room():
    assert (control_limits(0, 20, 1), control_limits(1, 20, 1)) == ((0, 0), (1, 1))

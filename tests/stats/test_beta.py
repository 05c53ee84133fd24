"""Beta quantiles, against binomial tails that are summed term by term in 50 digits."""

from decimal import Decimal, localcontext

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from app.stats.beta import beta_quantile


def beta_cdf(a, b, x):
    """For whole shapes it is the chance of at least `a` successes in a + b − 1 trials."""
    with localcontext(prec=50, Emin=-(10**9)):
        x, n = Decimal(x), a + b - 1
        term, below = (1 - x) ** n, 0
        for k in range(a):
            below += term
            term *= x / (1 - x) * (n - k) / (k + 1)
        return float(1 - below)


@pytest.mark.parametrize("probability", [5e-6, 0.025, 0.5, 0.975, 0.9995])
@pytest.mark.parametrize(
    "shapes", [(999, 1000), (1000, 1000), (1000, 10**7), (9000, 1000), (4000, 37_000)]
)
def test_the_tail_beyond_a_quantile_is_its_probability(shapes, probability):
    tail = beta_cdf(*shapes, float(beta_quantile(*shapes, probability)))
    assert (tail, 1 - tail) == pytest.approx((probability, 1 - probability), rel=1e-8)


@given(st.lists(st.tuples(*[st.floats(-1, 8)] * 2), min_size=1), st.floats(1e-5, 1 - 1e-5))
def test_small_and_large_shapes_can_be_mixed(exponents, probability):
    # The offset avoids a shape of exactly 1,000, where SciPy itself goes astray.
    a, b = 10 ** np.array(exponents).T + 1e-3
    found = beta_quantile(a, b, probability)
    assert found == pytest.approx(stats.beta.ppf(probability, a, b), rel=1e-9, abs=1e-300)
    assert found.tolist() == [beta_quantile(*one, probability) for one in zip(a, b, strict=True)]


@pytest.mark.parametrize("n", [1e10, 1e12, 1e14])
def test_huge_shapes_follow_the_normal_curve(n):
    deviation = (0.21 / n) ** 0.5
    found = beta_quantile(0.3 * n, 0.7 * n, 0.975)
    assert (found - 0.3) / deviation == pytest.approx(1.959964, abs=1e-4)

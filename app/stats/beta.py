"""Quantiles of the Beta distribution, on which every exact limit rests."""

import numpy as np
from scipy.special import betainc, betaincinv, betaln, ndtri

from app.stats.arrays import Floats

_WORTH_SORTING = 500
# From here on SciPy 1.17's own search is slow. It also goes astray when one shape is exactly
# 1,000 and the other is in the millions.
_LARGE = 1000


def beta_quantile(a: float | Floats, b: float | Floats, probability: float) -> Floats:
    """Equal shapes are worked out once, since many parts of a study have the same counts.

    >>> beta_quantile(np.array([1.0, 5000.0]), np.array([1.0, 5000.0]), 0.5).round(12).tolist()
    [0.5, 0.5]
    """
    if np.size(a) < _WORTH_SORTING:
        return _each(a, b, probability)
    shapes = np.asarray(a + 1j * b)
    distinct, places = np.unique(shapes.ravel(), return_inverse=True)
    return _each(distinct.real, distinct.imag, probability)[places].reshape(shapes.shape)


def _each(a: float | Floats, b: float | Floats, probability: float) -> Floats:
    large = np.minimum(a, b) >= _LARGE
    if not large.any():
        return np.asarray(betaincinv(a, b, probability))
    a, b = (one.astype(float) for one in np.broadcast_arrays(a, b))
    if large.all():
        return _near_normal(a, b, probability)
    found = np.empty(large.shape)
    found[large] = _near_normal(a[large], b[large], probability)
    found[~large] = betaincinv(a[~large], b[~large], probability)
    return found


def _near_normal(a: Floats, b: Floats, probability: float) -> Floats:
    """One step of Halley's method on the exact distribution, from Cornish and Fisher's estimate.

    The estimate is within a thousandth of a standard deviation, and the step cubes that error.
    """
    if probability > 0.5:
        # An upper tail as a lower one, which keeps all its digits.
        return 1 - _near_normal(b, a, 1 - probability)
    z, n, product = float(ndtri(probability)), a + b, a * b
    root = np.sqrt((n + 1) / product)
    skew = 2 * (b - a) * root / (n + 2)
    excess = (1.5 * (n + 2) * skew * skew - 6) / (n + 3)
    deviations = z + skew * ((z * z - 1) / 6 - skew * ((2 * z**3 - 5 * z) / 36))
    x = (a + (deviations + excess * ((z**3 - 3 * z) / 24)) / root) / n
    density = np.exp((a - 1) * np.log(x) + (b - 1) * np.log1p(-x) - betaln(a, b))
    step = (betainc(a, b, x) - probability) / density
    return np.asarray(x - step / (1 - step / 2 * ((a - 1) / x - (b - 1) / (1 - x))))

"""Clopper-Pearson limits, and the number of observations that they call for.

Source: Disney (2016), "Revisiting activity sampling", European J. Industrial Engineering 10(6).
This module runs on every tap, so it keeps to `scipy.special`, which is far quicker to import and
to call than `scipy.stats`.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import betainc, ndtri

from app.stats.arrays import Bools, Floats, Ints
from app.stats.beta import beta_quantile
from app.stats.input_checks import check_confidence, check_count, check_half_width, check_share
from app.stats.search import first_passing, first_passing_many


class Limits(NamedTuple):
    lower: float
    upper: float


def z_value(confidence: float) -> float:
    """The normal quantile that leaves half of 1 − confidence above it.

    >>> round(z_value(0.95), 5)
    1.95996
    """
    check_confidence(confidence)
    return float(ndtri((1 + confidence) / 2))


def clopper_pearson(count: float, n: float, confidence: float) -> Limits:
    """Exact limits for a share. `count` and `n` may be fractional.

    >>> [round(limit, 6) for limit in clopper_pearson(4, 20, 0.9)]
    [0.071354, 0.401028]
    """
    check_count(count, n)
    check_confidence(confidence)
    tail = (1 - confidence) / 2
    return Limits(
        float(beta_quantile(count, n - count + 1, tail)) if count > 0 else 0.0,
        float(beta_quantile(count + 1, n - count, 1 - tail)) if count < n else 1.0,
    )


def clopper_pearson_many(
    counts: ArrayLike, ns: ArrayLike, confidence: float
) -> tuple[Floats, Floats]:
    """`clopper_pearson` over arrays that broadcast. Where n is 0 the limits are 0 and 1.

    >>> clopper_pearson_many([0, 10], 10, 0.95)[1].round(6).tolist()
    [0.308497, 1.0]
    """
    check_confidence(confidence)
    x, n = np.asarray(counts, dtype=float), np.asarray(ns, dtype=float)
    tail = (1 - confidence) / 2
    return (
        np.where(x > 0, beta_quantile(x, n - x + 1, tail), 0.0),
        np.where(x < n, beta_quantile(x + 1, n - x, 1 - tail), 1.0),
    )


def half_width(count: float, n: float, confidence: float) -> float:
    """The distance from the share to its farther limit.

    >>> round(half_width(4, 20, 0.9), 6)
    0.201028
    """
    lower, upper = clopper_pearson(count, n, confidence)
    return max(upper - count / n, count / n - lower)


def is_precise(
    shares: ArrayLike, ns: ArrayLike, half_widths: ArrayLike, confidence: float
) -> Bools:
    """Whether both limits lie within the half-width, found without computing either.

    The farther limit is the one towards 0.5, so one tail probability decides.

    >>> is_precise(0.27, [346, 347], 0.05, 0.95).tolist()
    [False, True]
    """
    share = np.minimum(shares, np.subtract(1, shares))
    count = np.multiply(share, ns)
    below = betainc(count + 1, ns - count, np.minimum(share + half_widths, 1))
    return np.asarray(below >= (1 + confidence) / 2)


def required_n(share: float, half_width: float, confidence: float) -> int:
    """Fewest observations that put both limits within `half_width` of `share`.

    The count stays fractional, as in Disney (2016), appendix C.

    >>> required_n(0.27, 0.05, 0.95)
    347
    """
    check_share(share)
    check_half_width(half_width)
    return first_passing(
        lambda n: bool(is_precise(share, n, half_width, confidence)),
        int(_guess(share, half_width, confidence)),
    )


def required_n_many(shares: ArrayLike, half_widths: ArrayLike, confidence: float) -> Ints:
    """`required_n` over arrays that broadcast.

    >>> required_n_many([0, 0.27], [0.1, 0.05], 0.95).tolist()
    [36, 347]
    """
    share, width = np.broadcast_arrays(np.asarray(shares, float), np.asarray(half_widths, float))
    shape, share, width = share.shape, share.ravel(), width.ravel()
    for extreme in (np.ndarray.min, np.ndarray.max):
        check_share(extreme(share, initial=0.5))
        check_half_width(extreme(width, initial=0.5))
    n = first_passing_many(
        lambda ns, rows: is_precise(share[rows], ns, width[rows], confidence),
        _guess(share, width, confidence),
    )
    return n.reshape(shape)


@lru_cache(maxsize=1024)
def worst_case_n(half_width: float, confidence: float) -> int:
    """The largest `required_n` of any share. That share is a little off 0.5.

    >>> worst_case_n(0.05, 0.95), required_n(0.5, 0.05, 0.95)
    (404, 402)
    """
    n = required_n(0.5, half_width, confidence)
    while (needed := required_n(least_certain_share(n, confidence), half_width, confidence)) > n:
        n = needed
    return n


def least_certain_share(n: int, confidence: float) -> float:
    """The share, at most 0.5, whose half-width is largest after `n` observations.

    >>> round(least_certain_share(404, 0.95), 2)
    0.46
    """
    low, high = 0.0, 0.5
    for _ in range(6):
        shares = np.linspace(low, high, 21)
        widest = int(np.argmax(clopper_pearson_many(shares * n, n, confidence)[1] - shares))
        low, high = shares[max(widest - 1, 0)], shares[min(widest + 1, 20)]
    return float(shares[widest])


def wald_n(share: float, half_width: float, confidence: float) -> int:
    """The textbook z²·p(1 − p)/L², rounded up. It asks for nothing at a share of 0 or 1.

    >>> wald_n(0.5, 0.05, 0.95)
    385
    """
    check_share(share)
    check_half_width(half_width)
    return math.ceil(z_value(confidence) ** 2 * share * (1 - share) / half_width**2)


def wald_margin(share: float, n: int, confidence: float) -> float:
    """The textbook z·√(p(1 − p)/n).

    >>> round(wald_margin(0.83, 100, 0.95), 4)
    0.0736
    """
    return z_value(confidence) * math.sqrt(share * (1 - share) / n)


def wald_relative_n(share: float, error: float, confidence: float) -> int:
    """The textbook (z/s)²·(1 − p)/p, rounded up, for an error s relative to a share above 0.

    >>> wald_relative_n(0.83, 0.1, 0.9545)
    82
    """
    z = z_value(confidence)
    # The books take z as 2 at 95.45%, so the few millionths above it must not add an observation.
    z = round(z) if abs(z - round(z)) < 5e-5 else z
    return math.ceil(round((z / error) ** 2 * (1 - share) / share, 6))


def _guess(shares: ArrayLike, half_widths: ArrayLike, confidence: float) -> Ints:
    """Required n from the normal curve, corrected for skew and continuity."""
    z = z_value(confidence)
    share, width = np.minimum(shares, np.subtract(1, shares)), np.asarray(half_widths)
    between = np.minimum(share + 2 * width / 3, 1)
    spread = z * np.sqrt(between * (1 - between))
    root = (spread + np.sqrt(spread**2 + 4 * width * (2 - share) / 3)) / (2 * width)
    return np.asarray(np.ceil(root**2), dtype=np.int64)

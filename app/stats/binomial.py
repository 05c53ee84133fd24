"""Binomial probabilities by way of logarithms, which neither overflow nor vanish."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import gammaln

from app.stats.arrays import Floats, Ints

# Stands in for log(0), so that a count of 0 times it is 0 and not NaN.
_LOG_ZERO = -1e30


def log_choose(n: ArrayLike, count: ArrayLike) -> Floats:
    """The logarithm of the binomial coefficient, for 0 ≤ count ≤ n.

    >>> round(float(np.exp(log_choose(5, 2))))
    10
    """
    whole, part = np.asarray(n), np.asarray(count)
    return np.asarray(gammaln(whole + 1) - gammaln(part + 1) - gammaln(whole - part + 1))


def chances(shares: ArrayLike, log_paths: Floats, counts: Ints, ns: Ints | int) -> Floats:
    """paths · p^count · (1 − p)^(n − count): a row per share p and a column per outcome.

    >>> counts = np.arange(3)
    >>> chances([0, 0.5], log_choose(2, counts), counts, 2).round(6).tolist()
    [[1.0, 0.0, 0.0], [0.25, 0.5, 0.25]]
    """
    share = np.asarray(shares, dtype=float).reshape(-1, 1)
    with np.errstate(divide="ignore"):
        logs = np.maximum(np.log(share), _LOG_ZERO) * counts
        logs += np.maximum(np.log1p(-share), _LOG_ZERO) * (ns - counts)
    logs += log_paths
    return np.asarray(np.exp(logs, out=logs))

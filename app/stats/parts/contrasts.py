"""Whether a part's share differs from the rest's by more than chance explains."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr

from app.stats.arrays import Bools, Floats
from app.stats.cautious import Clusters
from app.stats.parts.part_limits import effective_sizes

# The normal curve fits badly where fewer effective looks than this are expected.
_LEAST_EXPECTED = 5


def p_values(parts: Clusters, rests: Clusters, correlation: ArrayLike) -> Floats:
    """Two-sided, with a continuity correction, at the effective sizes. NaN where no test is made.

    Each side needs an observation. The arrays broadcast.

    >>> part = Clusters.of([2, 3, 1, 4], [10] * 4)
    >>> rest = Clusters.of([6, 7, 5, 8, 6, 5, 7, 9], [10] * 8)
    >>> p_values(part, rest, 0.149135).round(5).tolist()
    [0.01276]
    """
    m, n = effective_sizes(parts, correlation), effective_sizes(rests, correlation)
    joint, scale = (parts.counts + rests.counts) / (parts.n + rests.n), 1 / m + 1 / n
    gap = np.maximum(np.abs(parts.shares - rests.shares) - scale / 2, 0)
    with np.errstate(divide="ignore", invalid="ignore"):
        z = gap / np.sqrt(joint * (1 - joint) * scale)
    tested = np.minimum(m, n) * np.minimum(joint, 1 - joint) >= _LEAST_EXPECTED
    return np.where(tested, 2 * ndtr(-z), np.nan)


def passes_holm(ps: ArrayLike, alpha: float) -> Bools:
    """Holm's step-down correction over the tests that were made. A NaN is no test.

    >>> passes_holm([0.04, 0.01, float("nan"), 0.03], 0.05).tolist()
    [False, True, False, False]
    """
    values = np.asarray(ps, dtype=float)
    made = int(np.count_nonzero(~np.isnan(values)))
    order = np.argsort(values, axis=None, kind="stable")[:made]
    passed = np.zeros(values.shape, bool)
    passed.flat[order] = np.logical_and.accumulate(
        values.flat[order] <= alpha / np.arange(made, 0, -1)
    )
    return passed

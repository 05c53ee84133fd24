"""What observations are worth when the subjects of a round act together.

This is the effective sample size of the Korn-Graubard interval, with rounds as the clusters.
With x the activity's count in a round and m that round's size, the inputs are the running sums
of x², x·m and m² over the rounds.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import stdtrit

from app.stats.arrays import Floats
from app.stats.input_checks import check_confidence, check_count


class Effective(NamedTuple):
    n: float
    design_effect: float


def effective_n(
    count: int, n: int, rounds: int, sum_x2: int, sum_xm: int, sum_m2: int, confidence: float
) -> Effective | None:
    """The number of independent observations that would say as much, at most `n`.

    A single round shows no spread between rounds, so the answer is then None.

    >>> [round(value, 3) for value in effective_n(30, 100, 10, 182, 300, 1000, 0.95)]
    [15.805, 4.868]
    """
    if rounds < 2:
        return None
    check_count(count, n)
    worth, effect = effective_n_many(count, n, rounds, sum_x2, sum_xm, sum_m2, confidence)
    return Effective(float(worth), float(effect))


def effective_n_many(
    counts: ArrayLike,
    ns: ArrayLike,
    rounds: ArrayLike,
    sum_x2: ArrayLike,
    sum_xm: ArrayLike,
    sum_m2: ArrayLike,
    confidence: float,
) -> tuple[Floats, Floats]:
    """`effective_n` over integer arrays that broadcast, as (n*, design effect).

    With fewer than 2 rounds it gives n and 1, which the caller must not take for a finding.

    >>> effective_n_many([30, 0], 100, 10, [182, 0], [300, 0], 1000, 0.95)[0].round(3).tolist()
    [15.805, 100.0]
    """
    check_confidence(confidence)
    effect = design_effects(counts, ns, rounds, sum_x2, sum_xm, sum_m2)
    size, r = np.asarray(ns, dtype=float), np.asarray(rounds, dtype=float)
    quantile = (1 + confidence) / 2
    with np.errstate(divide="ignore", invalid="ignore"):
        # Unlike a power, this rounds alike for one number and for many.
        worth = size / effect * np.square(stdtrit(size - 1, quantile) / stdtrit(r - 1, quantile))
    return np.where(effect > 0, np.minimum(worth, size), size), np.nan_to_num(effect, nan=1.0)


def design_effects(
    counts: ArrayLike,
    ns: ArrayLike,
    rounds: ArrayLike,
    sum_x2: ArrayLike,
    sum_xm: ArrayLike,
    sum_m2: ArrayLike,
) -> Floats:
    """The variance between rounds over that of single looks, from whole numbers that broadcast.

    It is NaN with one round, or with a share of 0 or 1.

    >>> design_effects([30, 0], 100, 10, [182, 0], [300, 0], 1000).round(3).tolist()
    [4.868, nan]
    """
    # n²·Σ(x − p·m)², in integers since the terms cancel almost wholly. Python's cannot overflow.
    x, n, x2, xm, m2 = (np.asarray(one, np.int64) for one in (counts, ns, sum_x2, sum_xm, sum_m2))
    if int(n.max(initial=0)) ** 2 * int(m2.max(initial=0)) >= 2**62:
        x, n, x2, xm, m2 = (one.astype(object) for one in (x, n, x2, xm, m2))
    squares = np.asarray(n * n * x2 - 2 * n * x * xm + x * x * m2, dtype=float)
    count, size, r = (np.asarray(whole, dtype=float) for whole in (counts, ns, rounds))
    with np.errstate(divide="ignore", invalid="ignore"):
        effect = r / (r - 1) * squares / (size * count * (size - count))
    return np.where((r > 1) & (count > 0) & (count < size), effect, np.nan)

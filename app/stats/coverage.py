"""How often an interval really holds the true share, summed over every possible count.

Source: Disney (2016), "Revisiting activity sampling", European J. Industrial Engineering 10(6).
"""

from typing import NamedTuple

import numpy as np

from app.language import N_
from app.stats.binomial import chances, log_choose
from app.stats.input_checks import check_range
from app.stats.intervals import Method, interval_many

MAX_N = 5_000
SHARES = np.arange(1001) / 1000


class Coverage(NamedTuple):
    """`below_nominal` counts the shares that fall short. The lists run along `shares`."""

    below_nominal: int
    minimum: float
    mean: float
    shares: list[float]
    coverage: list[float]
    expected_length: list[float]


def coverage(n: int, confidence: float, method: Method = "clopper_pearson") -> Coverage:
    """A method's coverage and expected length at the true shares 0, 0.001, … 1.

    >>> coverage(50, 0.95, "wald").below_nominal, coverage(50, 0.95).below_nominal
    (905, 0)
    """
    check_range(n, 1, MAX_N, N_("The number of observations"), "n")
    counts = np.arange(n + 1)
    lower, upper = interval_many(counts, n, confidence, method)
    chance = chances(SHARES, log_choose(n, counts), counts, n)
    share = SHARES[:, np.newaxis]
    covered = np.minimum(chance.sum(axis=1, where=(lower <= share) & (share <= upper)), 1)
    return Coverage(
        # Rounding in the sum must not count as falling short.
        below_nominal=int((covered < confidence - 1e-10).sum()),
        minimum=float(covered.min()),
        mean=float(covered.mean()),
        shares=SHARES.tolist(),
        coverage=covered.tolist(),
        expected_length=(chance @ (upper - lower)).tolist(),
    )

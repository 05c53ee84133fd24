"""Control limits for one day's share: a p-chart with exact binomial tails."""

import math

from scipy.special import bdtr, bdtrc

from app.stats.checks import check_n, check_share
from app.stats.limits import Limits
from app.stats.search import first_passing

# What a normal curve leaves beyond three standard deviations.
TAIL = 0.00135


def control_limits(share: float, n: int, design_effect: float = 1.0) -> Limits:
    """The shares between which a day of `n` observations falls while the true share holds still.

    Only a day strictly outside them is a signal. A design effect above 1 stretches them by its
    square root; one below 1 never narrows them.

    >>> control_limits(0.3, 100)
    Limits(lower=0.17, upper=0.44)
    """
    check_share(share)
    check_n(n)
    # The search starts at 1, so it runs over count + 1.
    guess = int(share * n) + 1
    lower = (first_passing(lambda k: k > n or bdtr(k - 1, n, share) > TAIL, guess) - 1) / n
    upper = (first_passing(lambda k: k > n or bdtrc(k - 1, n, share) <= TAIL, guess) - 1) / n
    stretch = math.sqrt(max(1, design_effect)) - 1
    return Limits(
        max(lower - stretch * abs(share - lower), 0.0),
        min(upper + stretch * abs(upper - share), 1.0),
    )

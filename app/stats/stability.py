"""Control limits for one day's share: a p-chart with exact binomial tails."""

import math

from scipy.special import bdtr, bdtrc, betaincinv

from app.stats.input_checks import check_n, check_share
from app.stats.limits import Limits
from app.stats.search import first_passing

# What a normal curve leaves beyond three standard deviations.
TAIL = 0.00135
# How surely a change must be noticed, to count as one that the check could have seen.
POWER = 0.8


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


def visible_change(share: float, n: int, others: int, design_effect: float = 1.0) -> float | None:
    """How far the true share of one day of `n` must move for four such days in five to signal.

    The move is towards 50%, where it is harder to see. The `others` observations stay at `share`,
    and the day pulls the centre line after it. None if no move would be seen.

    >>> round(visible_change(0.3, 400, 1600), 2)
    0.11
    """
    share = min(share, 1 - share)

    def signals(count: int) -> bool:
        centre = min(1, (share * others + count) / (others + n))
        return count > n or count / n > control_limits(centre, n, design_effect).upper

    least = first_passing(signals, int(share * n) + 1)
    if least > n:
        return None
    effect = max(1, design_effect)
    return float(betaincinv(least / effect, (n - least + 1) / effect, POWER)) - share

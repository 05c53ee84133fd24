"""Limits for a typical week: shifts count by their hours, and days may differ from each other."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import stdtrit

from app.stats.arrays import Bools, Floats, Ints
from app.stats.cautious import Clusters, cautious_limits, guess_rounds, is_cautiously_precise
from app.stats.limits import clopper_pearson_many, is_precise, z_value
from app.stats.search import first_passing_many

MIN_DAYS = 5


def shift_weights(hours: Sequence[float], rounds: Sequence[int]) -> list[float]:
    """What each round of a shift counts, so that the shift has its part of the week's hours.

    >>> [round(weight, 3) for weight in shift_weights([40, 20], [10, 10])]
    [1.333, 0.667]
    """
    return [h / sum(hours) * sum(rounds) / r for h, r in zip(hours, rounds, strict=True)]


def typical_limits(rounds: Clusters, days: Clusters, confidence: float) -> tuple[Floats, Floats]:
    """The outer of the cautious limits by round and Korn and Graubard's by day. Both are weighted.

    >>> days = Clusters.of([96, 132, 108, 150, 114], [400] * 5)
    >>> looks = Clusters.of([1] * 600 + [0] * 1400, [1] * 2000)
    >>> [float(limit[0].round(6)) for limit in typical_limits(looks, days, 0.95)]
    [0.235177, 0.371316]
    """
    lower, upper = cautious_limits(rounds, confidence)
    worth = _worth(days, days.number, confidence)
    by_day = clopper_pearson_many(days.shares * worth, worth, confidence)
    return np.fmin(lower, by_day[0]), np.fmax(upper, by_day[1])


def is_typically_precise(
    rounds: Clusters, days: Clusters, half_widths: Floats, confidence: float
) -> Bools:
    """Whether both typical limits lie within the half-width, found without computing either."""
    by_day = is_precise(days.shares, _worth(days, days.number, confidence), half_widths, confidence)
    return by_day & is_cautiously_precise(rounds, half_widths, confidence)


def required_days(
    rounds: Clusters, days: Clusters, half_widths: ArrayLike, confidence: float
) -> Ints:
    """Fewest days that meet the target, if days and rounds go on differing as they have."""
    shares = days.shares
    widths = np.broadcast_to(np.asarray(half_widths, dtype=float), shares.shape)

    def passes(trial: Ints, places: Ints) -> Bools:
        number = (trial + MIN_DAYS - 1).astype(float)
        worth = _worth(days.only(places), number, confidence)
        more = rounds.only(places).scaled(number / days.number)
        by_round = is_cautiously_precise(more, widths[places], confidence)
        return by_round & is_precise(shares[places], worth, widths[places], confidence)

    # As many as the spread of days asks for by the normal curve, or as hold enough rounds.
    spread = days.scatter(shares) * days.number / days.n**2
    for_rounds = guess_rounds(rounds, widths, confidence) * days.number / rounds.number
    guesses = np.maximum(z_value(confidence) ** 2 * spread / widths**2 + 3, for_rounds)
    beyond = np.maximum(1, np.ceil(guesses).astype(np.int64) - MIN_DAYS + 1)
    return first_passing_many(passes, beyond, doubt=0.15) + MIN_DAYS - 1


def _worth(days: Clusters, number: float | Floats, confidence: float) -> Floats:
    """The effective n of `number` days that are spread as these are."""
    shares, quantile = days.shares, (1 + confidence) / 2
    n = days.n * number / days.number
    variance = days.scatter(shares) / (days.number - 1) * days.number**2 / days.n**2 / number
    degrees = (stdtrit(n - 1, quantile) / stdtrit(number - 1, quantile)) ** 2
    with np.errstate(divide="ignore", invalid="ignore"):
        worth = shares * (1 - shares) / variance * degrees
    # Rounding can leave a trace of variance where the share is all or none.
    return np.where(worth > 1e-3, np.fmin(worth, n), n)

"""Standard time from a rated activity sample, as in ordinary work measurement."""

import math

import numpy as np
from scipy.special import stdtrit

from app.language import N_
from app.stats.arrays import Ints
from app.stats.input_checks import check_percent, check_range, check_share
from app.stats.limits import Limits

MAX_MINUTES = 1e9
MIN_RATING = 1
MAX_RATING = 300
MIN_UNITS = 0.001
MAX_UNITS = 1e12
MAX_ALLOWANCE = 1


def standard_time(
    working_minutes: float, share: float, rating: float, units: float, allowance: float
) -> float:
    """Minutes per unit at normal pace (a rating of 100). The allowance is a fraction.

    >>> round(standard_time(480, 0.85, 110, 420, 0.15), 4)
    1.2289
    """
    check_range(working_minutes, 0, MAX_MINUTES, N_("The working minutes"), "working_minutes")
    check_share(share)
    check_range(rating, MIN_RATING, MAX_RATING, N_("The pace rating"), "rating")
    check_range(units, MIN_UNITS, MAX_UNITS, N_("The number of units made"), "units")
    check_percent(allowance, 0, MAX_ALLOWANCE, N_("The allowance"), "allowance")
    return working_minutes * share * rating / 100 / units * (1 + allowance)


def rating_error(ratings: Ints, weights: Ints, rounds: Ints, confidence: float) -> float | None:
    """Half the width of the mean rating's limits. None if there is only one rating.

    The ratings of one round tend to be alike, so it is the larger of the errors by single rating
    and by round. `rounds` numbers each rating's round, and `weights` say how often it was given.
    """
    count = int(weights.sum())
    if count < 2:
        return None
    off = ratings - ratings @ weights / count
    by_round = np.bincount(np.unique(rounds, return_inverse=True)[1], off * weights)
    return max(
        float(stdtrit(number - 1, (1 + confidence) / 2))
        * math.sqrt(squares * number / (number - 1))
        / count
        for number, squares in ((count, off**2 @ weights), (len(by_round), by_round @ by_round))
        if number > 1
    )


def with_rating_error(time: float, by_share: Limits, relative_error: float) -> Limits:
    """The limits from the share alone, with the rating's relative error added in quadrature.

    >>> with_rating_error(100, Limits(97, 103), 0.04)
    Limits(lower=95.0, upper=105.0)
    """
    below, above = (math.hypot(limit - time, time * relative_error) for limit in by_share)
    return Limits(max(0.0, time - below), time + above)

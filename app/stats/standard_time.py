"""Standard time from a rated activity sample, as in ordinary work measurement."""

from app.stats.checks import check_percent, check_range, check_share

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
    check_range(working_minutes, 0, MAX_MINUTES, "The working minutes", "working_minutes")
    check_share(share)
    check_range(rating, MIN_RATING, MAX_RATING, "The pace rating", "rating")
    check_range(units, MIN_UNITS, MAX_UNITS, "The number of units made", "units")
    check_percent(allowance, 0, MAX_ALLOWANCE, "The allowance", "allowance")
    return working_minutes * share * rating / 100 / units * (1 + allowance)

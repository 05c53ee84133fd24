"""Estimates from systematic samples, single and repeated.

Source: Williams (2008), Sampling Theory and Methods, lecture notes, chapter 4.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.special import stdtrit

from app import words
from app.errors import Invalid
from app.language import N_, _
from app.stats.arrays import Floats
from app.stats.input_checks import check_confidence, check_percent, check_range
from app.stats.limits import Limits, z_value
from app.stats.sampling.systematic_draw import MAX_POPULATION

MAX_VALUES = 100_000
MAX_MAGNITUDE = 1e12
MIN_RELATIVE_ERROR = 0.001
MAX_RELATIVE_ERROR = 1


class Estimate(NamedTuple):
    value: float
    variance: float
    lower: float
    upper: float


class Estimates(NamedTuple):
    """`proportion` is there when every value is 0 or 1."""

    mean: Estimate
    total: Estimate
    proportion: Estimate | None


class Intraclass(NamedTuple):
    """The variance of the mean from one in k, beside that from a simple random sample."""

    correlation: float
    variance: float
    random_variance: float
    sample_means: list[float]


def estimate(values: Sequence[float], population: int, confidence: float) -> Estimates:
    """Mean, total and proportion from one sample. It assumes a list in no particular order.

    >>> [round(figure, 2) for figure in estimate([1, 0, 6, 0, 0], 25, 0.95).mean]
    [1.4, 1.09, -0.64, 3.44]
    """
    sample = _numbers(values, "values")
    check_range(population, sample.size, MAX_POPULATION, N_("The population"), "population")
    mean = _mean(sample, population, confidence)
    total = Estimate(
        mean.value * population,
        mean.variance * population**2,
        mean.lower * population,
        mean.upper * population,
    )
    proportion = mean._replace(lower=max(mean.lower, 0.0), upper=min(mean.upper, 1.0))
    return Estimates(mean, total, proportion if set(values) <= {0, 1} else None)


def intraclass(values: Sequence[float], k: int) -> Intraclass:
    """How alike the items of one systematic sample are, given the whole list.

    Above zero, the list's order works against one in k; below zero it helps.

    >>> result = intraclass([15, 34, 35, 36, 11, 17, 49, 40, 25, 46, 33, 14], k=4)
    >>> round(result.correlation, 4), round(result.variance, 4)
    (0.1241, 63.6875)
    """
    items = _numbers(values, "values")
    if k < 2 or items.size < 2 * k or items.size % k:
        raise Invalid(
            _(
                "The interval must be 2 or more, and divide the %(n)s values into equal samples of "
                "at least 2. Change the interval or the list.",
                n=words.number(items.size),
            ),
            "k",
        )
    spread = float(items.var())
    if spread == 0 or items.min() == items.max():
        raise Invalid(_("All the values are equal, so they have no correlation."), "values")
    n = items.size // k
    means = items.reshape(n, k).mean(axis=0)
    variance = float(means.var())
    return Intraclass(
        correlation=(n * variance / spread - 1) / (n - 1),
        variance=variance,
        random_variance=spread / n * (items.size - n) / (items.size - 1),
        sample_means=means.tolist(),
    )


def repeated_estimate(means: Sequence[float], possible: int, confidence: float) -> Estimate:
    """The mean from the means of several systematic samples, out of `possible` ones.

    >>> means = [5, 13 / 3, 4, 10 / 3, 7, 10 / 3]
    >>> [round(figure, 2) for figure in repeated_estimate(means, 54, 0.95)]
    [4.5, 0.28, 3.46, 5.54]
    """
    return _mean(_sample_means(means, possible), possible, confidence)


def repeated_share_limits(
    counts: Sequence[int], ns: Sequence[int], confidence: float
) -> Limits | None:
    """Limits for a study's share from the spread between its repeated samples.

    A study has few samples, of unequal size once rounds are missed. So this weighs each by its
    size and uses Student's t. It is None unless two samples with observations differ.

    >>> [round(limit, 3) for limit in repeated_share_limits([10, 15, 20], [50, 50, 50], 0.95)]
    [0.052, 0.548]
    """
    check_confidence(confidence)
    samples = [(x, m) for x, m in zip(counts, ns, strict=True) if m > 0]
    count, n, repeats = sum(counts), sum(ns), len(samples)
    squares = sum((x * n - count * m) ** 2 for x, m in samples)
    if squares == 0:
        return None
    error = math.sqrt(repeats / (repeats - 1) * squares) / n**2
    margin = float(stdtrit(repeats - 1, (1 + confidence) / 2)) * error
    return Limits(max(count / n - margin, 0.0), min(count / n + margin, 1.0))


def samples_needed(
    means: Sequence[float], possible: int, relative_error: float, confidence: float
) -> int:
    """Repeated samples that put the mean within `relative_error` of itself, from a pilot's means.

    >>> samples_needed([2, 4, 8, 4.5, 6, 3.5], 81, 0.2, confidence=0.9973)
    30
    """
    pilot = _sample_means(means, possible)
    check_percent(
        relative_error, MIN_RELATIVE_ERROR, MAX_RELATIVE_ERROR, N_("The error"), "relative_error"
    )
    allowed = (possible - 1) * (relative_error * float(pilot.mean())) ** 2
    if allowed == 0:
        raise Invalid(_("The means average 0, so an error relative to that has no size."), "means")
    spread = z_value(confidence) ** 2 * float(pilot.var(ddof=1))
    # It takes two samples to see any spread.
    return max(math.ceil(possible * (spread / (allowed + spread))), 2)


def _mean(sample: Floats, population: int, confidence: float) -> Estimate:
    mean = float(sample.mean())
    variance = float(sample.var(ddof=1)) / sample.size * (1 - sample.size / population)
    margin = z_value(confidence) * math.sqrt(variance)
    return Estimate(mean, variance, mean - margin, mean + margin)


def _sample_means(means: Sequence[float], possible: int) -> Floats:
    numbers = _numbers(means, "means")
    what = N_("The number of possible samples")
    check_range(possible, numbers.size, MAX_POPULATION, what, "possible")
    return numbers


def _numbers(values: Sequence[float], field: str) -> Floats:
    what = N_("The number of means") if field == "means" else N_("The number of values")
    check_range(len(values), 2, MAX_VALUES, what, field)
    if not all(abs(value) <= MAX_MAGNITUDE for value in values):
        most = words.number(MAX_MAGNITUDE)
        if field == "means":
            raise Invalid(_("The means must be numbers within ±%(most)s.", most=most), field)
        raise Invalid(_("The values must be numbers within ±%(most)s.", most=most), field)
    return np.asarray(values, dtype=float)

"""Limits that allow for one more round that goes the other way.

Clopper-Pearson's limits allow for one more look. Where a crew rarely stops but then stops
together, the rounds so far show no spread, and limits that trust that spread claim too much.
This is our own approximation. With one look a round it is exactly Clopper-Pearson.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import betainc

from app.stats.arrays import Bools, Floats, Ints
from app.stats.beta import beta_quantile
from app.stats.input_checks import check_half_width
from app.stats.limits import clopper_pearson_many, is_precise, z_value
from app.stats.search import first_passing_many

_SMALLEST_SHAPE = 1e-9


class Clusters(NamedTuple):
    """With x an activity's count in a cluster and m the cluster's size: their sums.

    The arrays have a place for each activity. Weights make the sums fractional.
    """

    number: float | Floats
    n: float | Floats
    sum_m2: float | Floats
    counts: Floats
    sum_x2: Floats
    sum_xm: Floats

    @classmethod
    def of(cls, counts: ArrayLike, sizes: ArrayLike) -> "Clusters":
        """From one activity's count in each cluster."""
        x, m = np.asarray(counts, dtype=float), np.asarray(sizes, dtype=float)
        return cls(len(x), m.sum(), m @ m, *np.array([[x.sum()], [x @ x], [x @ m]]))

    @property
    def shares(self) -> Floats:
        return np.minimum(np.maximum(self.counts / self.n, 0), 1)

    def scatter(self, around: Floats) -> Floats:
        """Σ(x − around·m)²"""
        return np.maximum(self.sum_x2 - 2 * around * self.sum_xm + around**2 * self.sum_m2, 0)

    def only(self, places: Ints) -> "Clusters":
        return Clusters(*self[:3], self.counts[places], self.sum_x2[places], self.sum_xm[places])

    def scaled(self, factor: float | Floats) -> "Clusters":
        """As many more clusters like those seen."""
        number, n, sum_m2, *arrays = (part * factor for part in self)
        return Clusters(number, n, sum_m2, *map(np.asarray, arrays))


def cautious_limits(
    rounds: Clusters, confidence: float, plain: tuple[Floats, Floats] | None = None
) -> tuple[Floats, Floats]:
    """Never inside the `plain` limits, which are given if known. They hold from the first round.

    >>> [float(limit[0].round(6)) for limit in cautious_limits(Clusters.of([0, 0], [50, 50]), 0.95)]
    [0.0, 0.841886]
    """
    tail, shares = (1 - confidence) / 2, rounds.shares
    plain_lower, plain_upper = plain or clopper_pearson_many(
        shares * rounds.n, rounds.n, confidence
    )
    lower = np.where(shares > 0, beta_quantile(*_shapes(rounds, 0), tail), 0.0)
    upper = np.where(shares < 1, beta_quantile(*_shapes(rounds, 1), 1 - tail), 1.0)
    return np.fmin(lower, plain_lower), np.fmax(upper, plain_upper)


def is_cautiously_precise(rounds: Clusters, half_widths: Floats, confidence: float) -> Bools:
    """Whether both cautious limits lie within the half-width, found without computing either."""
    tail, shares = (1 - confidence) / 2, rounds.shares
    low, high = shares - half_widths, shares + half_widths
    below = np.where(low > 0, betainc(*_shapes(rounds, 0), np.maximum(low, 0)), 0)
    above = np.where(high < 1, 1 - betainc(*_shapes(rounds, 1), np.minimum(high, 1)), 0)
    plain = is_precise(shares, rounds.n, half_widths, confidence)
    return np.asarray(plain & (below <= tail) & (above <= tail))


def required_rounds(rounds: Clusters, half_widths: ArrayLike, confidence: float) -> Ints:
    """Fewest rounds like those seen that put both cautious limits within the half-width.

    >>> required_rounds(Clusters.of([0, 0], [50, 50]), 0.05, 0.95).tolist()
    [72]
    """
    shares = rounds.shares
    widths = np.broadcast_to(np.asarray(half_widths, dtype=float), shares.shape)
    for extreme in (widths.min, widths.max):
        check_half_width(extreme(initial=0.5))

    def passes(trial: Ints, places: Ints) -> Bools:
        more = rounds.only(places).scaled(trial / rounds.number)
        return is_cautiously_precise(more, widths[places], confidence)

    return first_passing_many(passes, guess_rounds(rounds, widths, confidence), doubt=0.05)


def guess_rounds(rounds: Clusters, half_widths: Floats, confidence: float) -> Ints:
    """`required_rounds` by the normal curve, corrected for the extra round and for skew."""
    z, shares = z_value(confidence), rounds.shares
    rest = np.maximum(shares, 1 - shares)
    spread = rounds.scatter(shares) * rounds.number / rounds.n**2
    size = rounds.sum_m2 * rounds.number / rounds.n**2
    extra = rest * size
    number = z**2 * spread / half_widths**2 + (1 + z) * extra / half_widths
    mean = np.minimum(1 - rest + extra / number, 0.5)
    skew = (z**2 - 1) / 3 * (1 - 2 * mean) * (spread + extra**2 / number) / (mean * (1 - mean))
    shift = extra + np.clip(skew, 0, z * size)
    middle = (shift + z**2 * spread / (2 * half_widths)) / half_widths
    number = middle + np.sqrt(np.abs(middle**2 - (shift**2 - (z * extra) ** 2) / half_widths**2))
    return np.asarray(np.maximum(1, np.ceil(number - size)), dtype=np.int64)


def _shapes(rounds: Clusters, extra: int) -> tuple[Floats, Floats]:
    """Of the Beta distribution, after one more round that is all (1) or none (0) the activity."""
    size = rounds.sum_m2 / rounds.n
    total = rounds.n + size
    mean = (rounds.shares * rounds.n + extra * size) / total
    scatter = rounds.scatter(mean) + ((extra - mean) * size) ** 2
    variance = scatter / total**2 * (rounds.number + 1) / (rounds.number + 2)
    with np.errstate(divide="ignore", invalid="ignore"):
        worth = mean * (1 - mean) / variance - 1
    return np.fmax(mean * worth, _SMALLEST_SHAPE), np.fmax((1 - mean) * worth, _SMALLEST_SHAPE)

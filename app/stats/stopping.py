"""What it costs to stop at the first page that looks precise enough.

Clopper-Pearson limits assume an n that was fixed beforehand. Here every way in which a study of
two activities can end is listed with its probability, which gives the true coverage of the final
limits. With more activities the figures are an approximation.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from app.language import N_
from app.stats.arrays import Floats, Ints
from app.stats.binomial import chances, log_choose
from app.stats.input_checks import check_percent, check_share
from app.stats.limits import clopper_pearson_many, is_precise, required_n, worst_case_n
from app.stats.search import first_passing

PAGE_SIZE = 50
MIN_CONFIDENCE = 0.8
MAX_CONFIDENCE = 0.999
MIN_HALF_WIDTH = 0.005
MAX_HALF_WIDTH = 0.25

_BATCH = 64


class _Endings(NamedTuple):
    """Every (n, count) at which a study can stop, in order of share."""

    ns: Ints
    counts: Ints
    log_paths: Floats
    lower: Floats
    upper: Floats


@lru_cache(maxsize=256)
def minimum_coverage(confidence: float, half_width: float) -> float:
    """The lowest chance, over all true shares, that the final limits hold the true share.

    >>> round(minimum_coverage(0.95, 0.05), 5)
    0.94317
    """
    _check(confidence, half_width)
    endings = _endings(confidence, half_width)
    return float(_coverage(endings, _weak_points(endings), half_width).min())


@lru_cache(maxsize=256)
def strict_confidence(confidence: float, half_width: float) -> float:
    """The confidence to compute limits at, so that their true coverage is `confidence`.

    It rises in steps of 0.001, or of 0.0001 above 0.998. It does not rise at all where
    stopping costs nothing.

    >>> strict_confidence(0.95, 0.05)
    0.956
    """
    _check(confidence, half_width)
    level = confidence
    while True:
        endings = _endings(level, half_width)
        shares = _weak_points(endings)
        # A thin selection of the shares is enough to turn most levels down.
        if all(
            _coverage(endings, shares[::every], half_width).min() >= confidence for every in (32, 1)
        ):
            return level
        level = round(level + (0.001 if level <= 0.998 else min(0.0001, (1 - level) / 2)), 10)


class Cost(NamedTuple):
    confidence: float
    minimum_coverage: float
    strict_confidence: float


def cost(confidence: float, half_width: float) -> Cost:
    """What stopping page by page costs, and what makes up for it."""
    lowest = minimum_coverage(confidence, half_width)
    return Cost(confidence, lowest, strict_confidence(confidence, half_width))


def stopping_coverage(shares: ArrayLike, confidence: float, half_width: float) -> Floats:
    """The true coverage at each of a list of true shares.

    >>> stopping_coverage([0, 0.3], 0.95, 0.05).round(2).tolist()
    [1.0, 0.96]
    """
    _check(confidence, half_width)
    share = np.asarray(shares, dtype=float).ravel()
    for extreme in (np.min, np.max):
        check_share(extreme(share, initial=0.5))
    return _coverage(_endings(confidence, half_width), share, half_width)


def _check(confidence: float, half_width: float) -> None:
    check_percent(confidence, MIN_CONFIDENCE, MAX_CONFIDENCE, N_("The confidence"), "confidence")
    check_percent(half_width, MIN_HALF_WIDTH, MAX_HALF_WIDTH, N_("The half-width"), "half_width")


def _weak_points(endings: _Endings) -> Floats:
    """Coverage dips just outside a limit. The upper limits mirror the lower ones."""
    return np.nextafter(np.sort(endings.lower[endings.lower > 0]), 0)


def _coverage(endings: _Endings, shares: Floats, half_width: float) -> Floats:
    estimates = endings.counts / endings.ns
    coverage = np.empty(shares.size)
    for start in range(0, shares.size, _BATCH):
        batch = shares[start : start + _BATCH, np.newaxis]
        # An ending's limits lie within the half-width of its share: no other ending can cover.
        near = slice(*estimates.searchsorted([batch.min() - half_width, batch.max() + half_width]))
        chance = chances(batch, endings.log_paths[near], endings.counts[near], endings.ns[near])
        covers = (endings.lower[near] <= batch) & (batch <= endings.upper[near])
        coverage[start : start + _BATCH] = chance.sum(axis=1, where=covers)
    return np.minimum(coverage, 1)


@lru_cache(maxsize=4)
def _endings(confidence: float, half_width: float) -> _Endings:
    ns, counts, reached = _endings_up_to_half(confidence, half_width)
    log_paths = np.log(reached) + log_choose(ns, counts)
    lower, upper = clopper_pearson_many(counts, ns, confidence)
    twin = 2 * counts < ns
    ns, counts = np.append(ns, ns[twin]), np.append(counts, (ns - counts)[twin])
    order = np.argsort(counts / ns)
    return _Endings(
        ns[order],
        counts[order],
        np.append(log_paths, log_paths[twin])[order],
        np.append(lower, 1 - upper[twin])[order],
        np.append(upper, 1 - lower[twin])[order],
    )


def _endings_up_to_half(confidence: float, half_width: float) -> tuple[Ints, Ints, Floats]:
    """Each ending with a share up to 0.5, and the part of all paths to it that get that far."""
    last_n = worst_case_n(half_width, confidence) + PAGE_SIZE - 1
    even_split_n = required_n(0.5, half_width, confidence)
    log_factorials = np.append(0, np.log(np.arange(1, last_n + 1)).cumsum())
    # P(not yet stopped | count of n) is free of the true share. It is kept by the smaller count.
    running = np.ones(last_n)
    found = []
    edge = step = 0
    for n in range(PAGE_SIZE, last_n + 1, PAGE_SIZE):
        first = edge
        if n < even_split_n:
            edge = _first_imprecise(n, edge + step, half_width, confidence)
            step = edge - first
            # Twelve standard deviations past the edge, no path has stopped to a float's precision.
            counts = np.arange(first, min(edge + PAGE_SIZE + 6 * math.isqrt(n), n // 2) + 1)
            stops = counts < edge
        else:
            # An even split is precise a little before its neighbours are, so there is no one edge.
            counts = np.arange(first, n // 2 + 1)
            stops = is_precise(counts / n, n, half_width, confidence)
        reached = _turn_page(running, n, counts, log_factorials)
        ends = stops & (reached > 0)
        found.append((np.full(ends.sum(), n), counts[ends], reached[ends]))
        running[counts] = np.where(stops, 0, reached)
    ns, counts, reached = (np.concatenate(column) for column in zip(*found, strict=True))
    return ns, counts, reached


def _first_imprecise(n: int, guess: int, half_width: float, confidence: float) -> int:
    def imprecise(count_from_one: int) -> bool:
        return not is_precise(min((count_from_one - 1) / n, 0.5), n, half_width, confidence)

    return first_passing(imprecise, guess + 1) - 1


def _turn_page(running: Floats, n: int, counts: Ints, log_factorials: Floats) -> Floats:
    """P(not stopped before n | count of n) for consecutive counts, from the page before."""
    # Any share gives the same ratio. One in the midst of the counts keeps the terms in range.
    share = (counts[0] + counts[-1]) / (2 * n)

    def binomial(x: Ints, size: int) -> Floats:
        paths = log_factorials[size] - log_factorials[x] - log_factorials[size - x]
        return np.asarray(np.exp(paths + x * math.log(share) + (size - x) * math.log1p(-share)))

    before = n - PAGE_SIZE
    earlier = np.arange(max(counts[0] - PAGE_SIZE, 0), min(counts[-1], before) + 1)
    alive = running[np.minimum(earlier, before - earlier)] * binomial(earlier, before)
    arrived = np.convolve(alive, binomial(np.arange(PAGE_SIZE + 1), PAGE_SIZE))
    return np.asarray(arrived[counts - earlier[0]] / binomial(counts, n))

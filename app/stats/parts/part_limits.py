"""Limits of a part of a study, such as an hour or a shift.

A part has too few rounds to show how far subjects act together, so it borrows that from the whole
study, as surveys do with mean design effects (Rao and Scott 1981). These limits do not allow for
a stop of everybody that no round has caught, so no verdict may rest on them.
"""

import numpy as np
from numpy.typing import ArrayLike

from app.stats.arrays import Floats
from app.stats.cautious import Clusters
from app.stats.clustering import design_effects
from app.stats.limits import clopper_pearson_many

# With fewer rounds the whole study has nothing to lend.
LEAST_ROUNDS = 10


def mean_design_effect(activities: Clusters) -> float:
    """Over the whole study's activities that were seen. It is 0 with fewer than two."""
    seen = int(np.count_nonzero(activities.counts))
    if seen < 2:
        return 0.0
    return float(np.sum((1 - activities.shares) * _effects(activities)) / (seen - 1))


def correlations(outcomes: Clusters, mean_effect: float) -> Floats:
    """Each outcome's correlation within a round, from the whole study's unweighted sums.

    >>> correlations(Clusters.of([0, 1, 7, 2, 9, 3, 0, 6, 1, 1], [10] * 10), 1.0).round(4).tolist()
    [0.4297]
    """
    size = outcomes.sum_m2 / outcomes.n
    if size <= 1:
        return np.zeros(outcomes.counts.shape)
    return np.asarray(np.clip((np.maximum(_effects(outcomes), mean_effect) - 1) / (size - 1), 0, 1))


def effective_sizes(parts: Clusters, correlation: ArrayLike) -> Floats:
    """What the parts' pieces of rounds are worth in single looks. The arrays broadcast."""
    size = np.asarray(parts.sum_m2 / parts.n)
    # With one look a round the part's own design effect is R/(R − 1), which says nothing.
    own = np.where(size > 1, _effects(parts), 0)
    return np.asarray(parts.n / np.maximum(1 + (size - 1) * np.asarray(correlation), own))


def part_limits(
    parts: Clusters, correlation: ArrayLike, confidence: float
) -> tuple[Floats, Floats]:
    """Clopper-Pearson's limits at the effective size.

    >>> ends = part_limits(Clusters.of([2, 3, 1, 4], [10] * 4), 0.149135, 0.95)
    >>> [float(end[0].round(5)) for end in ends]
    [0.07674, 0.51381]
    """
    sizes = effective_sizes(parts, correlation)
    return clopper_pearson_many(parts.shares * sizes, sizes, confidence)


def _effects(sums: Clusters) -> Floats:
    """0 where it cannot be worked out."""
    effects = design_effects(
        sums.counts, sums.n, sums.number, sums.sum_x2, sums.sum_xm, sums.sum_m2
    )
    return np.nan_to_num(effects)

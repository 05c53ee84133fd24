"""The test that an improvement study is planned around, and its error rates.

The goal counts as met if the share before less the share after exceeds a critical difference.
Source: "Sample Size Determination for a Relative Quality Improvement".
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from app.stats.arrays import Floats, Ints


@dataclass(frozen=True)
class Problem:
    """`goal` and `expected` are relative cuts. A population of None is infinite."""

    baseline: float
    goal: float
    expected: float
    alpha: float
    power: float
    population_before: int | None = None
    population_after: int | None = None

    @property
    def populations(self) -> tuple[int | None, int | None]:
        return self.population_before, self.population_after

    def critical_difference(self, before: Ints | Floats, after: Ints | Floats) -> Floats:
        noise = ndtri(1 - self.alpha) * self._error(self.goal, before, after)
        return np.asarray(self.goal * self.baseline + noise)

    def margin(self, before: Ints | Floats, after: Ints | Floats) -> Floats:
        """At least 0 where the normal approximation says that the sizes give enough power."""
        noise = ndtri(self.power) * self._error(self.expected, before, after)
        reached = self.expected * self.baseline - noise
        return np.asarray(reached - self.critical_difference(before, after))

    def chance_of_passing(self, cut: float, before: Ints, after: Ints) -> Floats:
        """The exact chance of "goal met" for each pair of sizes, when the true cut is `cut`.

        >>> problem = Problem(0.2, 0.2, 0.4, 0.05, 0.9, 4500, 4250)
        >>> problem.chance_of_passing(0.4, np.array([1122]), np.array([1122])).round(5).tolist()
        [0.90201]
        """
        counts, chance = _distribution(before, self.baseline, self.population_before)
        later, later_chance = _distribution(after, (1 - cut) * self.baseline, self.population_after)
        critical = self.critical_difference(before, after)[:, np.newaxis]
        bound = (counts / before[:, np.newaxis] - critical) * after[:, np.newaxis]
        # The later count must be strictly below the bound, and rounding must not break a tie.
        passing = np.clip(np.ceil(bound - 1e-9) - later[:, :1], 0, later.shape[1]).astype(int)
        below = np.pad(later_chance.cumsum(axis=1), ((0, 0), (1, 0)))
        total = (chance * np.take_along_axis(below, passing, axis=1)).sum(axis=1)
        return np.asarray(np.minimum(total, 1))

    def _error(self, cut: float, before: Ints | Floats, after: Ints | Floats) -> Floats:
        return np.sqrt(
            _variance(self.baseline, before, self.population_before)
            + _variance((1 - cut) * self.baseline, after, self.population_after)
        )


def _variance(share: float, n: Ints | Floats, population: int | None) -> Floats:
    unsampled = np.maximum(1 - n / population, 0) if population else 1
    return np.asarray(share * (1 - share) / n * unsampled)


def _distribution(sizes: Ints, share: float, population: int | None) -> tuple[Floats, Floats]:
    """Binomial or hypergeometric counts and their chances, a row for each sample size.

    Counts beyond seven standard deviations and a margin are left out. Each chance comes from its
    neighbour's, so a huge population costs no precision.
    """
    n = sizes[:, np.newaxis]
    if population:
        marked = round(population * share)
        share, fewest = marked / population, np.maximum(n - (population - marked), 0)
    else:
        fewest = np.zeros_like(n)
    reach = 7 * n * np.sqrt(_variance(share, n, population)) + 8
    first = np.maximum(np.floor(n * share - reach), fewest)
    counts: Floats = first + np.arange(int(2 * reach.max()) + 2, dtype=float)
    x = counts[:, :-1]
    odds = (marked - x) / (population - marked - n + x + 1) if population else share / (1 - share)
    chance = np.ones_like(counts)
    np.cumprod(np.maximum(n - x, 0) / (x + 1) * np.maximum(odds, 0), axis=1, out=chance[:, 1:])
    return counts, chance / chance.sum(axis=1, keepdims=True)

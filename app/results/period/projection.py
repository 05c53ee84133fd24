"""The limits that a study will have, if its rounds and days go on differing as assumed."""

from typing import NamedTuple

import numpy as np

from app.stats.arrays import Floats
from app.stats.cautious import Clusters, cautious_limits
from app.stats.limits import clopper_pearson_many
from app.stats.planning import crew_rounds
from app.stats.scenarios import Scenario
from app.stats.typical_week import MIN_DAYS, typical_limits
from app.studies.model import VerdictOn


class Work(NamedTuple):
    """Sums over some rounds, and the variance of the days' true shares."""

    rounds: Clusters
    day_variance: Floats

    @classmethod
    def assumed(cls, scenario: Scenario, crew: float) -> "Work":
        rounds = crew_rounds(scenario.shares, crew, scenario.correlation)
        return cls.of_rounds(rounds, scenario.day_spread)

    @classmethod
    def of_rounds(cls, rounds: Clusters, day_spread: float) -> "Work":
        """`day_spread` is as in `Scenario`."""
        return cls(rounds, day_spread**2 * 4 * rounds.shares * (1 - rounds.shares))

    @classmethod
    def of_days(cls, rounds: Clusters, days: Clusters) -> "Work":
        """Days differ by what their rounds' own scatter does not explain."""
        scatter = days.scatter(days.shares) * days.number / (days.number - 1)
        beyond = np.maximum(0, scatter - rounds.scatter(rounds.shares))
        return cls(rounds, beyond * days.number / days.n**2)

    def half_widths(self, n: float, days: int, rule: VerdictOn, confidence: float) -> Floats:
        """After `n` observations. With too few days for a typical week, for the days observed."""
        rounds, shares = self.rounds.scaled(n / self.rounds.n), self.rounds.shares
        if rule == "adjusted":
            independent = n * shares * (1 - shares)
            effect = np.maximum(1, rounds.scatter(shares) / np.maximum(independent, 1e-9))
            lower, upper = clopper_pearson_many(shares * n / effect, n / effect, confidence)
        elif rule == "typical" and days >= MIN_DAYS:
            lower, upper = typical_limits(rounds, self._days(rounds, days), confidence)
        else:
            lower, upper = cautious_limits(rounds, confidence)
        return np.maximum(upper - shares, shares - lower)

    def _days(self, rounds: Clusters, days: int) -> Clusters:
        shares, size = rounds.shares, rounds.n / days
        variance = rounds.scatter(shares) / days + self.day_variance * size**2
        # Around their own mean, D days scatter by D − 1 times the variance.
        squares = variance * (days - 1) / days + (size * shares) ** 2
        return Clusters(1, size, size**2, size * shares, squares, size**2 * shares).scaled(days)

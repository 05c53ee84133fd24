"""Which kinds of limits apply to some sums over rounds, and what they are.

The summary, the parts of a breakdown and the table of all pages all come here. A further kind is
a property of `Limits`, an entry in `Limits.by_kind`, and a field of that name in `Figure`.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from app.results.week import Week
from app.stats.arrays import Bools, Floats, Ints
from app.stats.cautious import Clusters, cautious_limits, is_cautiously_precise, required_rounds
from app.stats.clustering import effective_n_many
from app.stats.limits import clopper_pearson_many, required_n_many
from app.stats.parts import part_limits
from app.stats.typical_week import is_typically_precise, required_days, typical_limits
from app.studies.model import VerdictOn
from app.studies.sums.round_sums import RoundSums
from app.studies.sums.week_sums import WeekSums

LEAST_RUNS = 5


@dataclass(frozen=True)
class Estimate:
    """`effective_n` and `design_effect` are by round in every kind but the plain one."""

    lower: float
    upper: float
    half_width: float
    required_n: int
    effective_n: float
    design_effect: float = 1.0
    share: float = 0.0

    @property
    def bounded(self) -> bool:
        """False for too few runs. The ends are then 0 and 1, and are not to be shown."""
        return self.half_width < 1


@dataclass(frozen=True)
class Typical(Estimate):
    days: int = 0
    required_days: int = 0


class Estimates(NamedTuple):
    """The fields of `Estimate`, as arrays or numbers that broadcast."""

    lower: Floats
    upper: Floats
    half_width: Floats
    required_n: Any
    effective_n: Any
    design_effect: Any
    share: Floats

    @property
    def bounded(self) -> Bools:
        return self.half_width < 1

    def where(self, chosen: Bools, other: "Estimates") -> "Estimates":
        if chosen.all():
            return self
        return Estimates(*(np.where(chosen, *pair) for pair in zip(self, other, strict=True)))

    def listed(self) -> list[Estimate]:
        """Line after line."""
        size, columns = self.share.size, []
        for part in self:
            if np.ndim(part) and part.size != size:
                part = np.broadcast_to(part, self.share.shape)
            columns.append(part.ravel().tolist() if np.ndim(part) else [part] * size)
        return list(map(Estimate, *columns))


class WeightedWeek(NamedTuple):
    """The sums over rounds and over days, with each shift weighted by its hours."""

    rounds: Clusters
    days: Clusters

    @classmethod
    def of(cls, sums: WeekSums, week: Week, keys: Sequence[int]) -> "WeightedWeek":
        rounds = sums.by_round(keys, week.weights)
        return cls(rounds, sums.by_day(keys, week.weights, rounds))


@dataclass
class Limits:
    """`sums` are whole numbers, with a column for each outcome and optionally a line for each
    part or page. Each kind is worked out when it is first read.

    Without `targets`, every required n is 0. `with_needs` adds the cautious and typical ones,
    which take a search and a single line. A part's limits need the `lent_correlations`.
    """

    sums: Clusters
    confidence: float
    targets: Floats | None = None
    with_needs: bool = False
    correlations: Floats | None = None

    @cached_property
    def clustered(self) -> Bools:
        """Whether some round holds several looks. If none does, all kinds are the plain one."""
        return np.less(self.sums.number, self.sums.n)

    @cached_property
    def is_adjusted(self) -> Bools:
        """A single round shows nothing of how rounds differ."""
        return self.clustered & np.greater(self.sums.number, 1)

    @cached_property
    def plain(self) -> Estimates:
        counts, n, shares = self.sums.counts, self.sums.n, self.sums.counts / self.sums.n
        needed: Ints | int = 0
        if self.targets is not None:
            needed = required_n_many(shares, self.targets, self.confidence)
        return _estimates(shares, clopper_pearson_many(counts, n, self.confidence), needed, n, 1.0)

    @cached_property
    def adjusted(self) -> Estimates:
        """Korn and Graubard's where `is_adjusted`, and else the plain ones."""
        if not self.is_adjusted.any():
            return self.plain
        (worths, effects), n, plain = self._by_round, self.sums.n, self.plain
        ends = clopper_pearson_many(plain.share * worths, worths, self.confidence)
        needed = np.ceil(plain.required_n * (n / worths)).astype(np.int64)
        return _estimates(plain.share, ends, needed, worths, effects).where(self.is_adjusted, plain)

    @cached_property
    def cautious(self) -> Estimates:
        if not self.clustered.any():
            return self.plain
        rounds = self._fractional
        needed: Ints | int = 0
        if self.with_needs and self.targets is not None:
            wanted = required_rounds(rounds, self.targets, self.confidence)
            needed = _scaled(int(self.sums.n), wanted, int(self.sums.number))
        ends = cautious_limits(rounds, self.confidence, self.plain[:2])
        found = _estimates(self.plain.share, ends, needed, *self._by_round)
        return found.where(self.clustered, self.plain)

    @cached_property
    def part(self) -> Estimates:
        """The cautious ones while the whole study has too few rounds to lend anything."""
        if self.correlations is None or not self.clustered.any():
            return self.cautious
        shares = self.sums.shares
        worths = part_limits.effective_sizes(self.sums, self.correlations)
        ends = clopper_pearson_many(shares * worths, worths, self.confidence)
        return _estimates(shares, ends, 0, worths, self.sums.n / worths)

    def typical(self, week: Week, weighted: WeightedWeek) -> list[Typical]:
        """For a single line, whose week is ready."""
        days: Ints = np.zeros(self.plain.share.shape, np.int64)
        if self.with_needs and self.targets is not None:
            days = required_days(*weighted, self.targets, self.confidence)
        left_out = week.outside + week.unplaced
        needed = (days > 0) * (left_out + _scaled(int(self.sums.n) - left_out, days, week.days))
        ends = typical_limits(*weighted, self.confidence)
        found = _estimates(weighted.rounds.shares, ends, needed, *self.adjusted[4:6])
        return [
            Typical(**vars(one), days=week.days, required_days=number)
            for one, number in zip(found.listed(), map(int, days), strict=True)
        ]

    def by_kind(self, *, cautious: bool = True) -> list[dict[str, Any]]:
        """For each cell, line after line: the kinds that apply, named as `Figure`'s fields."""
        found: dict[str, Sequence[Estimate | None]] = {"plain": self.plain.listed()}
        if self.is_adjusted.any():
            applies = np.broadcast_to(self.is_adjusted, self.plain.share.shape).ravel().tolist()
            pairs = zip(self.adjusted.listed(), applies, strict=True)
            found["adjusted"] = [one if own else None for one, own in pairs]
        if cautious:
            found["cautious"] = self.cautious.listed() if self.clustered.any() else found["plain"]
        return _by_cell(found)

    def of_part(self) -> list[dict[str, Any]]:
        """As `by_kind`."""
        kinds = "plain", "cautious", "part"
        return _by_cell({kind: getattr(self, kind).listed() for kind in kinds})

    def within_target(self, rule: VerdictOn, weeks: Sequence[WeightedWeek | None]) -> Bools:
        """For many lines, without the cost of the cautious or typical limits themselves.

        The typical rule needs each line's week, or None while that is not ready.
        """
        assert self.targets is not None
        if rule == "adjusted":
            return self.adjusted.half_width <= self.targets
        if rule == "cautious":
            return is_cautiously_precise(self._fractional, self.targets, self.confidence)
        within, ready = np.zeros(self.targets.shape, bool), [one is not None for one in weeks]
        if known := [one for one in weeks if one]:
            rounds, days = _stacked([w.rounds for w in known]), _stacked([w.days for w in known])
            within[ready] = is_typically_precise(rounds, days, self.targets[ready], self.confidence)
        return within

    @cached_property
    def _fractional(self) -> Clusters:
        return self.sums.scaled(1.0)

    @cached_property
    def _by_round(self) -> tuple[Floats, Floats]:
        """The effective n and the design effect."""
        rounds, n, m2, x, x2, xm = self.sums
        return effective_n_many(x, n, rounds, x2, xm, m2, self.confidence)


class RunLimits(Limits):
    """For sums over runs. Looks within a run depend on each other, so only Korn and Graubard's
    limits hold, and they stand for every kind. Under `LEAST_RUNS` none are `bounded`."""

    @cached_property
    def adjusted(self) -> Estimates:
        found = Limits(self.sums, self.confidence, self.targets).adjusted
        zeros, ones = np.zeros_like(found.share), np.ones_like(found.share)
        unbounded = found._replace(lower=zeros, upper=ones, half_width=ones)
        return found.where(np.greater_equal(self.sums.number, LEAST_RUNS), unbounded)

    @cached_property
    def plain(self) -> Estimates:
        return self.adjusted

    @cached_property
    def cautious(self) -> Estimates:
        return self.adjusted

    @cached_property
    def part(self) -> Estimates:
        return self.adjusted


def if_bounded(estimate: Estimate | None) -> Estimate | None:
    return estimate if estimate and estimate.bounded else None


def lent_correlations(whole: RoundSums, outcomes: Callable[[], Clusters]) -> Floats | None:
    """How far subjects act together, for each outcome. None while there are too few rounds.

    `outcomes` gives their sums over the whole study. It is called only if they are needed.
    """
    if whole.rounds < part_limits.LEAST_ROUNDS:
        return None
    if not whole.clustered:
        return np.zeros(1)
    # Groups have the negative keys.
    activities = whole.clusters([key for key in whole.counts if key >= 0])
    return part_limits.correlations(outcomes(), part_limits.mean_design_effect(activities))


def _by_cell(kinds: dict[str, Sequence[Estimate | None]]) -> list[dict[str, Any]]:
    return [dict(zip(kinds, cell, strict=True)) for cell in zip(*kinds.values(), strict=True)]


def _estimates(shares: Floats, ends: tuple[Floats, Floats], *sizes: Any) -> Estimates:
    (lower, upper), (needed, worth, effect) = ends, sizes
    width = np.maximum(upper - shares, shares - lower)
    return Estimates(lower, upper, width, needed, worth, effect, shares)


def _stacked(lines: Sequence[Clusters]) -> Clusters:
    return Clusters(*(np.vstack(part).astype(float) for part in zip(*lines, strict=True)))


def _scaled(n: int, wanted: Ints, seen: int) -> Ints:
    return -(-n * wanted // seen)

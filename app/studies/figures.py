"""From totals to shares, limits and the number of observations needed. No database."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from app.stats.clustering import effective_n_many
from app.stats.limits import clopper_pearson_many, required_n_many, wald_n, worst_case_n
from app.studies.model import Activity, Study
from app.studies.totals import Totals

# A target relative to a share of zero could never be met.
MIN_HALF_WIDTH = 0.001


@dataclass(frozen=True)
class Goal:
    confidence: float
    half_width: float
    minimum_n: int = 0

    def target_for(self, activity: Activity, share: float | None) -> float:
        if activity.target and activity.target_kind == "absolute":
            return activity.target
        if activity.target and activity.target_kind == "relative" and share is not None:
            return max(MIN_HALF_WIDTH, min(0.5, activity.target * share))
        return self.half_width


@dataclass(frozen=True)
class Estimate:
    lower: float
    upper: float
    half_width: float
    required_n: int
    effective_n: float
    design_effect: float = 1.0


@dataclass(frozen=True)
class Figure:
    """`share` and `plain` are None at n = 0; `adjusted` unless rounds hold several subjects."""

    activity: Activity
    count: int
    share: float | None
    target: float
    required_n: int
    textbook_n: int
    plain: Estimate | None = None
    adjusted: Estimate | None = None

    @property
    def best(self) -> Estimate | None:
        """The estimate that decisions rest on."""
        return self.adjusted or self.plain

    @property
    def needed_n(self) -> int:
        return self.adjusted.required_n if self.adjusted else self.required_n

    @property
    def in_verdict(self) -> bool:
        return self.activity.target_kind != "none"

    @property
    def within_target(self) -> bool:
        return self.best is not None and self.best.half_width <= self.target


@dataclass(frozen=True)
class Figures:
    n: int
    rounds: int
    goal: Goal
    rows: list[Figure]

    @property
    def adjusted(self) -> bool:
        return any(row.adjusted for row in self.rows)

    @property
    def single_round(self) -> bool:
        """One round of several subjects shows nothing of how rounds differ."""
        return self.rounds == 1 and self.n > 1

    @property
    def governing(self) -> Figure | None:
        """The activity that needs most observations."""
        judged = (row for row in self.rows if row.in_verdict)
        return max(judged, key=lambda row: row.needed_n, default=None)

    @property
    def required_n(self) -> int:
        return max(self.goal.minimum_n, self.governing.needed_n if self.governing else 0)

    @property
    def remaining_n(self) -> int:
        return max(0, self.required_n - self.n)

    @property
    def precise(self) -> bool:
        if self.n < max(1, self.goal.minimum_n) or self.single_round:
            return False
        return all(row.within_target for row in self.rows if row.in_verdict)


def goal_of(study: Study) -> Goal:
    return Goal(study.limits_confidence, study.half_width, study.minimum_n)


def figures_of(study: Study, totals: Totals | None = None) -> Figures:
    return figures(study.reported_activities, totals or study.totals, goal_of(study))


def figures(activities: Sequence[Activity], totals: Totals, goal: Goal) -> Figures:
    n, confidence = totals.n, goal.confidence
    if n == 0 or not activities:
        return Figures(n, 0, goal, [_unseen(activity, goal) for activity in activities])

    counts = [totals.counts[activity.id] for activity in activities]
    shares = np.array(counts) / n
    targets = [goal.target_for(a, s) for a, s in zip(activities, shares.tolist(), strict=True)]
    required = required_n_many(shares, targets, confidence).tolist()
    lower, upper = (limit.tolist() for limit in clopper_pearson_many(counts, n, confidence))

    adjusted: list[Estimate | None] = [None] * len(counts)
    if totals.clustered and totals.rounds > 1:
        x2, xm = ([sums[a.id] for a in activities] for sums in (totals.sum_x2, totals.sum_xm))
        worth, effect = effective_n_many(
            counts, n, totals.rounds, x2, xm, totals.sum_m2, confidence
        )
        limits = clopper_pearson_many(shares * worth, worth, confidence)
        adjusted = [
            _estimate(share, low, high, math.ceil(need * (n / size)), size, design_effect)
            for share, low, high, size, design_effect, need in zip(
                *(part.tolist() for part in (shares, *limits, worth, effect)), required, strict=True
            )
        ]

    rows = [
        Figure(
            activity,
            counts[i],
            share,
            targets[i],
            required[i],
            wald_n(share, targets[i], confidence),
            _estimate(share, lower[i], upper[i], required[i], n),
            adjusted[i],
        )
        for i, (activity, share) in enumerate(zip(activities, shares.tolist(), strict=True))
    ]
    return Figures(n, totals.rounds, goal, rows)


def _estimate(
    share: float, lower: float, upper: float, required_n: int, worth: float, effect: float = 1.0
) -> Estimate:
    return Estimate(lower, upper, max(upper - share, share - lower), required_n, worth, effect)


def _unseen(activity: Activity, goal: Goal) -> Figure:
    target = goal.target_for(activity, None)
    worst = worst_case_n(target, goal.confidence)
    return Figure(activity, 0, None, target, worst, wald_n(0.5, target, goal.confidence))

"""Each kind of limits by itself, as `app.results.limits` gives them."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from app.results.limits import Estimate as Estimate
from app.results.limits import Limits, WeightedWeek
from app.results.limits import Typical as Typical
from app.results.week import Week
from app.studies.totals import Totals


class Asked(NamedTuple):
    """`keys` are activities or groups in the totals, each with its target half-width."""

    keys: list[int]
    targets: list[float]
    confidence: float
    with_needs: bool = True


def _limits(totals: Totals, asked: Asked) -> Limits:
    sums = totals.clusters(asked.keys)
    return Limits(sums, asked.confidence, np.array(asked.targets), asked.with_needs)


def plain(totals: Totals, asked: Asked) -> list[Estimate]:
    return _limits(totals, asked).plain.listed()


def adjusted(totals: Totals, asked: Asked, unadjusted: list[Estimate]) -> list[Estimate] | None:
    limits = _limits(totals, asked)
    return limits.adjusted.listed() if limits.is_adjusted else None


def cautious(totals: Totals, asked: Asked, by_round: list[Estimate]) -> list[Estimate]:
    if not totals.clustered:
        return by_round
    found = zip(_limits(totals, asked).cautious.listed(), by_round, strict=True)
    return [replace(a, effective_n=b.effective_n, design_effect=b.design_effect) for a, b in found]


def typical(totals: Totals, week: Week, asked: Asked, by_round: list[Estimate]) -> list[Typical]:
    own = _limits(totals, asked).typical(week, WeightedWeek.of(totals.week, week, asked.keys))
    found = zip(own, by_round, strict=True)
    return [replace(a, effective_n=b.effective_n, design_effect=b.design_effect) for a, b in found]

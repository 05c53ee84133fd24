"""How often a part's limits hold the truth, and how often there is a finding, in seeded studies.

Each has 90 rounds over nine hours and two shifts, and its subjects are machines. All goes through
the product's own sums, limits and search.
"""

from concurrent.futures import Executor
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from app.results.estimates import Goal
from app.results.finding_search import standing_out
from app.results.limits import lent_correlations
from app.results.part_figures import with_part_limits
from app.stats.arrays import Ints
from app.studies.model import Activity
from app.studies.sums import array_sums, rest_sums
from app.studies.sums.array_sums import Places
from app.studies.totals import Totals
from benchmarks.client import Findings

ROUNDS, HOURS, CONFIDENCE = 90, 9, 0.95
# Productive, supporting, and three losses. A crew that stops is in the last.
SHARES = np.array([0.45, 0.25, 0.15, 0.1, 0.05])
BAD_HOUR = np.array([0.35, 0.2, 0.3, 0.1, 0.05])
ACTIVITIES = [Activity(at, str(at)) for at in range(len(SHARES))]
# Each activity's outcomes: the lost class, the productive class, and each loss.
OUTCOMES = [[1], [], [0, 2], [0, 3], [0, 4]]


@dataclass(frozen=True)
class Design:
    """`correlation` is within a round. In a `planted` study the first hour loses 45%, not 30%."""

    name: str
    crew: int
    correlation: float = 0
    stoppages: float = 0
    planted: bool = False


class Rates(NamedTuple):
    covered: float
    least_covered: float
    any_finding: float
    bad_hour_first: float


EVEN = [
    Design("One subject", 1),
    Design("Crew of 10", 10),
    Design("Crew of 10, correlation 0.2", 10, 0.2),
    Design("Crew of 40, correlation 0.05", 40, 0.05),
    Design("Crew of 10, stops together", 10, stoppages=0.08),
    Design("Crew of 40, stops together", 40, stoppages=0.03),
]
PLANTED = [
    Design("Crew of 40", 40, planted=True),
    Design("Crew of 40, correlation 0.05", 40, 0.05, planted=True),
]


def activities_of(design: Design, chance: np.random.Generator) -> Ints:
    """Round after round."""
    shares = np.tile(SHARES, (ROUNDS, 1))
    if design.planted:
        shares[::HOURS] = BAD_HOUR
    if design.correlation:
        shares = np.array([chance.dirichlet(one * (1 / design.correlation - 1)) for one in shares])
    drawn = chance.random((ROUNDS, design.crew, 1)) > shares.cumsum(1)[:, None, :-1]
    stopped = chance.random((ROUNDS, 1)) < design.stoppages
    return np.where(stopped, len(SHARES) - 1, drawn.sum(2)).ravel()


def simulate(design: Design, seed: int) -> list[float]:
    """Each activity's coverage over the hours; whether there is a finding; and the bad hour's."""
    codes = activities_of(design, np.random.default_rng([1981, seed]))
    rows = np.arange(len(codes))
    rounds, subjects = np.divmod(rows, design.crew)
    hours, ones = rounds % HOURS, np.ones_like(rows)
    each = Places.exclusive(range(len(SHARES)), codes, len(SHARES))
    outcomes = Places.of_lines(OUTCOMES, codes, 5)

    def sums(places: Places, parts: Ints) -> list[Totals]:
        table = array_sums.by_part(places, rows, parts, rounds, ones)
        return [array_sums.totals_of(one, places.keys) for one in table]

    (whole,), (of_outcomes,) = sums(each, 0 * rows), sums(outcomes, 0 * rows)
    lent = lent_correlations(whole, lambda: whole.clusters(each.keys))
    parts = with_part_limits(ACTIVITIES, sums(each, hours), Goal(CONFIDENCE, 0.05), lent, lean=True)
    truth = (1 - design.stoppages) * SHARES
    truth[-1] += design.stoppages
    ends = np.array([[(r.best.lower, r.best.upper) for r in one.rows if r.best] for one in parts])
    covered = (ends[..., 0] <= truth) & (truth <= ends[..., 1])

    lent = lent_correlations(whole, lambda: of_outcomes.clusters(outcomes.keys))
    assert lent is not None
    compared = [
        rest_sums.sides(rest_sums.by_part(outcomes, rows, way, rounds, ones))
        for way in (hours, rounds // HOURS % 2, subjects)
    ]
    found, _ = standing_out(compared, lent, 1 - CONFIDENCE)
    return [*covered.mean(0), bool(found), any(one.way == one.code == 0 for one in found[:1])]


def measure(design: Design, studies: int) -> Rates:
    *covered, found, first = np.mean([simulate(design, seed) for seed in range(studies)], 0)
    return Rates(float(np.mean(covered)), min(covered), found, first)


def results(pool: Executor, studies: int) -> Findings:
    designs = [*EVEN, *PLANTED]
    for design, rates in zip(
        designs, pool.map(measure, designs, [studies] * len(designs)), strict=True
    ):
        if design.planted:
            text = f"{design.name}: a bad hour is the first finding in {rates.bad_hour_first:.1%}"
            held = not design.correlation
            yield text + ("" if held else " (no target)"), rates.bad_hour_first >= 0.9 or not held
            continue
        yield (
            f"{design.name}, an hour's limits: {rates.covered:.1%} on average, "
            f"and {rates.least_covered:.1%} for the worst activity",
            rates.covered >= CONFIDENCE,
        )
        yield (
            f"{design.name}: a false finding in {rates.any_finding:.1%}",
            rates.any_finding <= 1 - CONFIDENCE,
        )

"""How often the limits at "target met" hold the truth, in seeded simulated studies.

Each study goes through the product's own totals and figures, and stops on the first page that
meets ±5 points at 95%.
"""

import math
import statistics
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, replace
from datetime import date, timedelta
from itertools import count
from pathlib import Path
from typing import NamedTuple

import numpy as np

from app.results.estimates import Goal, figures
from app.results.week import WorkingWeek
from app.scheduling.working_days import Slot
from app.stats.typical_week import MIN_DAYS
from app.studies.model import Activity, VerdictOn
from app.studies.sums.week_sums import DayCounts
from app.studies.totals import PAGE_SIZE, Totals
from benchmarks import coverage_of_parts
from benchmarks.client import Findings

STUDIES, LEAST_COVERAGE, HALF_WIDTH = 2000, 0.94, 0.05
ACTIVITIES = [Activity(1, "Waiting"), Activity(2, "Working")]
FIRST_DAY = date(2026, 1, 1)


class Shift(NamedTuple):
    """`share` is of waiting while the crew has not stopped. `missed` is the part of its rounds."""

    hours: float = 8
    rounds: int = 20
    share: float = 0.25
    missed: float = 0


@dataclass(frozen=True)
class Design:
    """In `stoppages` of the rounds the whole crew waits. `days_differ` is a standard deviation."""

    name: str
    crew: int = 10
    stoppages: float = 0
    days_differ: float = 0
    shifts: tuple[Shift, ...] = (Shift(),)
    confidence: float = 0.95
    least_coverage: float = LEAST_COVERAGE

    @property
    def truth(self) -> float:
        running = sum(s.hours * s.share for s in self.shifts) / sum(s.hours for s in self.shifts)
        return self.stoppages + (1 - self.stoppages) * running


class Ending(NamedTuple):
    covered: bool
    days: int
    n: int


STEADY = [
    Design("One subject", crew=1),
    *(
        Design(f"Crew of {crew}, stops together", crew, 0.08, shifts=(Shift(share=0.05),))
        for crew in (5, 20, 50, 200)
    ),
]
VARYING = [
    *(Design(f"Days differ by {points} points", days_differ=points / 100) for points in (3, 5)),
    # A study stops soonest when its days look alike: see docs/methods.md.
    Design("Days differ by 8 points", days_differ=0.08, least_coverage=0.925),
    Design("Unequal shifts", shifts=(Shift(8, 10, 0.2), Shift(4, 10, 0.4))),
    Design("Nights often missed", shifts=(Shift(8, 10, 0.2), Shift(8, 10, 0.4, missed=0.6))),
]
# These show where the method is weak, and have no target.
HARD = [
    Design("Days differ by 8 points, strict stopping", days_differ=0.08, confidence=0.956),
    Design("Days differ by 8 points, one subject", crew=1, days_differ=0.08),
    Design("Days differ by 8 points, crew of 50", crew=50, days_differ=0.08),
]


def rounds_of(design: Design, chance: np.random.Generator) -> Iterator[tuple[date, Slot, int]]:
    """Each observed round's day, slot and number waiting."""
    for day in (FIRST_DAY + timedelta(number) for number in count()):
        mood = float(np.clip(chance.normal(), -3, 3)) * design.days_differ
        for place, shift in enumerate(design.shifts):
            seen = chance.binomial(shift.rounds, 1 - shift.missed)
            stopped = chance.random(seen) < design.stoppages
            waiting = chance.binomial(design.crew, np.where(stopped, 1, shift.share + mood))
            slot = Slot(day.isoformat(), str(place))
            yield from ((day, slot, x) for x in waiting.tolist())


def simulate(design: Design, rule: VerdictOn, seed: int, *, every_page: bool = False) -> Ending:
    """Unless `every_page`, pages are passed over while the limits are far too wide to stop."""
    chance, totals, crew = np.random.default_rng([2016, seed]), Totals(), design.crew
    hours = {str(place): 7 * shift.hours for place, shift in enumerate(design.shifts)}
    days: dict[str, DayCounts] = {}
    goal, page_end = Goal(design.confidence, HALF_WIDTH, verdict_on=rule, crew=crew), PAGE_SIZE
    for day, slot, waiting in rounds_of(design, chance):
        too_soon = rule == "typical" and (day - FIRST_DAY).days < MIN_DAYS and not every_page
        while too_soon and page_end <= totals.n + crew:
            page_end += PAGE_SIZE
        while page_end <= totals.n + crew:
            # The page ends within this round, and takes the subjects walked so far.
            walked = page_end - totals.n
            x = waiting
            if walked < crew:
                order = np.random.default_rng([seed, totals.rounds]).permutation(crew)
                x = int((order[:walked] < waiting).sum())
            part = {1: x, 2: walked - x}
            totals.add_round(part, 1, slot)
            totals.settle(days)
            today = replace(goal, working_week=WorkingWeek(hours, day))
            found = figures(ACTIVITIES, totals, today, lean=True)
            totals.add_round(part, -1, slot)
            best = found.rows[0].best
            assert best is not None
            if found.precise:
                covered = best.lower <= design.truth <= best.upper
                return Ending(covered, (day - FIRST_DAY).days + 1, page_end)
            # Limits narrow no faster than n grows, so the square root is a safe stride.
            safe = not every_page and found.basis == rule != "adjusted"
            stride = math.sqrt(best.half_width / HALF_WIDTH) if safe else 1
            page_end = max(page_end + PAGE_SIZE, int(page_end * stride) // PAGE_SIZE * PAGE_SIZE)
        totals.add_round({1: waiting, 2: crew - waiting}, 1, slot)
    raise AssertionError("The days never run out.")


def measure(design: Design, rule: VerdictOn, studies: int = STUDIES) -> tuple[float, float, float]:
    """The coverage, and the median days and observations at the stop."""
    covered, days, ns = zip(*(simulate(design, rule, seed) for seed in range(studies)), strict=True)
    return sum(covered) / studies, statistics.median(days), statistics.median(ns)


def run(_folder: Path) -> Findings:
    rules: tuple[VerdictOn, ...] = ("adjusted", "cautious", "typical")
    cases = [(design, rule) for design in (*STEADY, *VARYING, *HARD) for rule in rules]
    with ProcessPoolExecutor() as pool:
        results = pool.map(measure, *zip(*cases, strict=True))
        for (design, rule), (coverage, days, n) in zip(cases, results, strict=True):
            promised = rule != "adjusted" if design in STEADY else rule == "typical"
            held = promised and design not in HARD
            yield (
                f"{design.name}, {rule}: {coverage:.1%} in {days:g} days and {n:,.0f} observations"
                + ("" if held else " (no target)"),
                coverage >= design.least_coverage or not held,
            )
        yield from coverage_of_parts.results(pool, STUDIES)

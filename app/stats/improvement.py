"""How many observations it takes, before and after, to prove a relative improvement.

Source: "Sample Size Determination for a Relative Quality Improvement".
"""

import math
from typing import NamedTuple

import numpy as np

from app import words
from app.errors import Invalid
from app.language import N_, _
from app.stats.arrays import Floats, Ints
from app.stats.improvement_power import Problem
from app.stats.input_checks import check_alpha, check_percent, check_power, check_range
from app.stats.search import first_passing

MIN_BASELINE = 0.001
MAX_BASELINE = 0.999
MAX_GOAL = 0.99
MIN_RATIO = 0.01
MAX_RATIO = 100
MAX_POPULATION = 1_000_000_000
MIN_N = 2
MAX_N = 100_000
# The search for the best pair tries every smaller one while there are no more than this.
MAX_EXHAUSTIVE_PAIRS = 100_000


class Pair(NamedTuple):
    n_before: int
    n_after: int
    critical_difference: float
    exact_alpha: float
    exact_power: float


class Improvement(NamedTuple):
    """The first five fields are the pair in the ratio asked for, by the normal approximation.

    `smallest` has the least total in any ratio by that approximation. `best` has the least total
    that meets alpha and power exactly, and is None if the search found none. Unless `exhaustive`,
    that search kept near `smallest`.
    """

    n_before: int
    n_after: int
    critical_difference: float
    exact_alpha: float
    exact_power: float
    smallest: Pair
    best: Pair | None
    exhaustive: bool


class _Room(NamedTuple):
    """The sizes that the populations allow."""

    least_before: int
    most_before: int
    most_after: int

    def splits(self, total: int) -> Ints:
        """Every size before that leaves a possible size after."""
        low = max(self.least_before, total - self.most_after)
        return np.arange(low, min(self.most_before, total - MIN_N) + 1)


def plan_improvement(
    baseline: float,
    goal: float,
    expected: float,
    alpha: float,
    power: float,
    population_before: int | None = None,
    population_after: int | None = None,
    ratio: float = 1.0,
    census_before: bool = False,
) -> Improvement:
    """Sizes that show a cut of more than `goal` with chance `power`, if the cut is `expected`.

    `ratio` is after to before. No size exceeds its population. With `census_before` the whole
    first population is inspected, and the ratio plays no part.

    >>> plan = plan_improvement(0.2, 0.2, 0.4, 0.05, 0.9, 4500, 4250)
    >>> plan.n_before, plan.n_after, round(plan.exact_power, 5)
    (1122, 1122, 0.90201)
    """
    problem = Problem(baseline, goal, expected, alpha, power, population_before, population_after)
    _check(problem)
    check_range(ratio, MIN_RATIO, MAX_RATIO, N_("The ratio of after to before"), "ratio")
    if census_before and not population_before:
        raise Invalid(_("A census needs the size of the population before."), "population_before")
    most_before, most_after = (min(size or MAX_N, MAX_N) for size in problem.populations)
    if census_before and population_before:
        room = _Room(population_before, population_before, most_after)
    else:
        room = _Room(MIN_N, most_before, most_after)

    planned = _in_ratio(problem, room, ratio)
    smallest = _smallest(problem, room, planned.n_before + planned.n_after)
    return Improvement(*planned, smallest, *_best(problem, room, planned, smallest))


def evaluate_pair(problem: Problem, n_before: int, n_after: int) -> Pair:
    """The critical difference and exact error rates of any two sizes.

    >>> pair = evaluate_pair(Problem(0.5, 0.2, 0.5, 0.05, 0.9, 100, 70), 58, 57)
    >>> round(pair.exact_alpha, 3), round(pair.exact_power, 3)
    (0.039, 0.912)
    """
    _check(problem)
    most_before, most_after = (size or MAX_N for size in problem.populations)
    check_range(n_before, MIN_N, most_before, N_("The size before"), "n_before")
    check_range(n_after, MIN_N, most_after, N_("The size after"), "n_after")
    before, after = np.array([n_before]), np.array([n_after])
    return Pair(
        n_before,
        n_after,
        problem.critical_difference(before, after).item(),
        problem.chance_of_passing(problem.goal, before, after).item(),
        problem.chance_of_passing(problem.expected, before, after).item(),
    )


def _check(problem: Problem) -> None:
    check_percent(problem.baseline, MIN_BASELINE, MAX_BASELINE, N_("The baseline"), "baseline")
    check_percent(problem.goal, 0, MAX_GOAL, N_("The goal"), "goal")
    if not problem.goal < problem.expected <= 1:
        raise Invalid(
            _(
                "The cut that you expect must be larger than the goal, and at most 100%%. No study "
                "can prove a goal that is only just reached."
            ),
            "expected",
        )
    check_alpha(problem.alpha)
    check_power(problem.power)
    before, after = problem.populations
    if before is not None:
        check_range(before, MIN_N, MAX_POPULATION, N_("The population before"), "population_before")
    if after is not None:
        check_range(after, MIN_N, MAX_POPULATION, N_("The population after"), "population_after")


def _in_ratio(problem: Problem, room: _Room, ratio: float) -> Pair:
    def sizes(n: float) -> tuple[Floats, Floats]:
        most_before, most_after = problem.populations
        return (
            np.clip([n], room.least_before, most_before),
            np.clip([ratio * n], MIN_N, most_after),
        )

    low, high = 0.0, 2 * MAX_N / MIN_RATIO
    for __ in range(60):
        middle = (low + high) / 2
        low, high = (low, middle) if problem.margin(*sizes(middle)).item() >= 0 else (middle, high)
    before, after = (math.ceil(size.item()) for size in sizes(high))
    if before > room.most_before or after > room.most_after:
        raise Invalid(
            _(
                "This would take more than %(most)s observations in one study. Lower the goal or "
                "the power, or expect a larger cut.",
                most=words.number(MAX_N),
            ),
            "expected",
        )
    return evaluate_pair(problem, before, after)


def _smallest(problem: Problem, room: _Room, enough: int) -> Pair:
    def works(total: int) -> bool:
        before = room.splits(total)
        return bool((problem.margin(before, total - before) >= 0).any())

    total = first_passing(lambda total: total >= enough or works(total), enough)
    before = room.splits(total)
    n_before = int(before[np.argmax(problem.margin(before, total - before))])
    return evaluate_pair(problem, n_before, total - n_before)


def _best(problem: Problem, room: _Room, planned: Pair, smallest: Pair) -> tuple[Pair | None, bool]:
    least = room.least_before + MIN_N
    beyond_least = smallest.n_before + smallest.n_after - least
    totals = range(least, least + beyond_least * 5 // 4 + 30)
    # A census leaves one pair to a total, but each total has its own overhead.
    pairs_per_total = 50 if room.least_before == room.most_before else len(totals) // 2
    if len(totals) * pairs_per_total <= MAX_EXHAUSTIVE_PAIRS:
        splits = {total: room.splits(total) for total in totals}
        if best := _first_exact(problem, splits):
            return best, True

    # Sums grow with the square root of the sizes, so larger studies get fewer candidates.
    width = np.clip(6000 // math.isqrt(beyond_least + 1), 15, 150)
    splits = {}
    for total in totals[beyond_least * 96 // 100 :: beyond_least // 1500 + 1]:
        if (possible := room.splits(total)).size:
            centre = smallest.n_before * total / (smallest.n_before + smallest.n_after)
            # Equal sizes put the differences on a coarse lattice, which often lowers alpha.
            near = np.append(np.linspace(0.85, 1.15, width) * centre, total // 2).astype(int)
            splits[total] = np.unique(np.clip(near, possible[0], possible[-1]))
    found = [
        pair
        for pair in (_first_exact(problem, splits), smallest, planned)
        if pair and pair.exact_alpha <= problem.alpha and pair.exact_power >= problem.power
    ]
    return min(found, key=lambda pair: pair.n_before + pair.n_after, default=None), False


def _first_exact(problem: Problem, splits: dict[int, Ints]) -> Pair | None:
    """The most powerful pair that meets both rates, in the first total that has one."""
    for total, before in splits.items():
        if not before.size:
            continue
        power = problem.chance_of_passing(problem.expected, before, total - before)
        before, power = before[power >= problem.power], power[power >= problem.power]
        if not before.size:
            continue
        safe = problem.chance_of_passing(problem.goal, before, total - before) <= problem.alpha
        if safe.any():
            n_before = int(before[safe][np.argmax(power[safe])])
            return evaluate_pair(problem, n_before, total - n_before)
    return None

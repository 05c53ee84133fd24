"""The figures of many parts at once, such as every day's, in one call of each formula."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from app.results.estimates import Estimate, Figure, Figures, Goal, figures
from app.stats.arrays import Floats
from app.stats.cautious import Clusters, cautious_limits
from app.stats.clustering import effective_n_many
from app.stats.limits import clopper_pearson_many
from app.studies.model import Activity, Study
from app.studies.round_sums import RoundSums
from app.studies.totals import Totals


def part_goal(study: Study) -> Goal:
    return Goal(study.limits_confidence, study.half_width, 0, study.verdict_on)


def of_parts(listed: Sequence[Activity], parts: Sequence[RoundSums], goal: Goal) -> list[Figures]:
    """The shares and limits that `figures` gives each part, for the days observed.

    A part has no target to reach, so the numbers of observations needed are left at 0.
    """
    seen = iter(_of_seen(listed, [one for one in parts if one.n], goal))
    return [next(seen) if one.n else figures(listed, Totals(), goal) for one in parts]


def _of_seen(listed: Sequence[Activity], parts: list[RoundSums], goal: Goal) -> list[Figures]:
    """The arrays have a line for each part, and a column for each of `listed`."""
    n, rounds, m2 = (
        np.array([getattr(one, name) for one in parts], np.int64).reshape(-1, 1)
        for name in ("n", "rounds", "sum_m2")
    )
    x, x2, xm = (
        np.array(
            [getattr(one, name).get(each.id, 0) for one in parts for each in listed], np.int64
        ).reshape(len(parts), len(listed))
        for name in ("counts", "sum_x2", "sum_xm")
    )
    shares, confidence = x / n, goal.confidence
    worths, effects = effective_n_many(x, n, rounds, x2, xm, m2, confidence)
    clusters = Clusters(*(one.astype(float) for one in (rounds, n, m2, x, x2, xm)))

    def estimates(limits: tuple[Floats, Floats], *worth: Floats) -> list[list[Estimate]]:
        lower, upper = limits
        widths = np.maximum(upper - shares, shares - lower)
        table = np.stack(np.broadcast_arrays(lower, upper, widths, *worth, shares), -1).tolist()
        return [[Estimate(a, b, c, 0, d, e, f) for a, b, c, d, e, f in line] for line in table]

    kinds = zip(
        estimates(clopper_pearson_many(x, n, confidence), n.astype(float), np.ones(1)),
        estimates(clopper_pearson_many(shares * worths, worths, confidence), worths, effects),
        estimates(cautious_limits(clusters, confidence), worths, effects),
        strict=True,
    )
    return [_figures(listed, part, goal, *own) for part, own in zip(parts, kinds, strict=True)]


def _figures(
    listed: Sequence[Activity],
    part: RoundSums,
    goal: Goal,
    plain: list[Estimate],
    adjusted: list[Estimate],
    cautious: list[Estimate],
) -> Figures:
    found = Figures(part.n, part.rounds, goal, [])
    basis, clustered = found.basis, part.clustered
    rows = [
        Figure(
            one,
            part.counts[one.id],
            plain[at].share,
            goal.target_for(one, plain[at].share),
            required_n=0,
            textbook_n=0,
            plain=plain[at],
            adjusted=adjusted[at] if clustered and part.rounds > 1 else None,
            cautious=cautious[at] if clustered else plain[at],
            basis=basis,
            n=part.n,
        )
        for at, one in enumerate(listed)
    ]
    return replace(found, rows=rows)

"""Estimates and exact limits after double or triple sampling, and how a plan performs.

Source: Dan (2011), "Point estimation and confidence interval for population proportion under
triple sampling scheme", master's thesis, Indiana University South Bend. Its tables are simulated;
everything here is summed.
"""

from typing import Literal, NamedTuple

import numpy as np
from scipy.special import expit, logit

from app import words
from app.errors import Invalid
from app.language import _
from app.stats.arrays import Floats, Ints
from app.stats.binomial import chances, log_choose
from app.stats.input_checks import check_confidence, check_share
from app.stats.intervals import interval_many
from app.stats.limits import Limits, clopper_pearson_many
from app.stats.sampling.staged_plan import Outcomes, Plan, outcomes

StagedMethod = Literal["exact", "stage_ordered", "wilson"]

SHARES = np.arange(201) / 200

# Log odds at which to bracket a limit: even in the arcsine, with more towards 0 and 1.
_GRID = np.union1d(
    logit(np.sin(np.linspace(0, np.pi / 2, 801)[1:-1]) ** 2), np.linspace(-30, 30, 240)
)


class StagedEstimate(NamedTuple):
    """`lower` and `upper` are the plan's exact limits. The other two pairs are for comparison."""

    share: float
    unbiased_share: float
    lower: float
    upper: float
    stage_ordered: Limits
    wilson: Limits


class Performance(NamedTuple):
    """A plan at one true share, beside a single Clopper-Pearson sample of its full size."""

    share: float
    expected_n: float
    early_stop: float
    coverage: float
    expected_length: float
    single_coverage: float
    single_length: float


def estimate(plan: Plan, n: int, count: int, confidence: float) -> StagedEstimate:
    """What to report when the plan stopped at `count` of `n`.

    >>> result = estimate(Plan((50, 100), ((5, 15),)), n=100, count=12, confidence=0.95)
    >>> round(result.unbiased_share, 6), round(result.lower, 6), round(result.upper, 6)
    (0.130544, 0.065017, 0.208267)
    """
    ends = outcomes(plan)
    if n not in plan.sizes:
        sizes = words.listed([words.number(size) for size in plan.sizes], "or")
        raise Invalid(
            _("This plan can only stop after %(sizes)s observations.", sizes=sizes), "outcome"
        )
    row = np.flatnonzero((ends.ns == n) & (ends.counts == count))
    if not row.size:
        seen = words.number(count) if 0 <= count <= n else count
        raise Invalid(
            _(
                "This plan cannot stop at %(seen)s of %(n)s. Check the count against the gates.",
                seen=seen,
                n=words.number(n),
            ),
            "outcome",
        )

    def limits(method: StagedMethod) -> Limits:
        return Limits(*(limit.item() for limit in _limits(ends, row, confidence, method)))

    unbiased = ends.unbiased[row].item()
    return StagedEstimate(
        count / n, unbiased, *limits("exact"), limits("stage_ordered"), limits("wilson")
    )


def evaluate(
    plan: Plan, share: float, confidence: float, method: StagedMethod = "exact"
) -> Performance:
    """How the plan does when the true share is `share`.

    >>> result = evaluate(Plan((50, 100), ((5, 15),)), share=0.35, confidence=0.95)
    >>> round(result.expected_n, 4), round(result.early_stop, 6), round(result.coverage, 6)
    (64.0047, 0.719906, 0.959329)
    """
    check_share(share)
    return _performance(plan, np.array([share], dtype=float), confidence, method)[0]


def curve(plan: Plan, confidence: float, method: StagedMethod = "exact") -> list[Performance]:
    """`evaluate` at the true shares 0, 0.005, … 1.

    >>> min(point.coverage for point in curve(Plan((50, 100), ((5, 15),)), 0.95)) >= 0.95
    True
    """
    return _performance(plan, SHARES, confidence, method)


def _performance(
    plan: Plan, shares: Floats, confidence: float, method: StagedMethod
) -> list[Performance]:
    ends, size = outcomes(plan), plan.sizes[-1]
    chance = chances(shares, ends.log_paths, ends.counts, ends.ns)
    # Limits are the costly part, and an outcome this rare changes no sum.
    rows = np.flatnonzero(chance.max(axis=0) > 1e-18)
    counts = np.arange(size + 1)
    single_chance = chances(shares, log_choose(size, counts), counts, size)
    table = np.column_stack(
        [
            shares,
            np.clip(chance @ ends.ns, plan.sizes[0], size),
            np.minimum(chance @ (ends.ns < size), 1),
            *_coverage_and_length(shares, chance[:, rows], _limits(ends, rows, confidence, method)),
            *_coverage_and_length(
                shares, single_chance, clopper_pearson_many(counts, size, confidence)
            ),
        ]
    )
    return [Performance(*row) for row in table.tolist()]


def _coverage_and_length(
    shares: Floats, chance: Floats, limits: tuple[Floats, Floats]
) -> tuple[Floats, Floats]:
    (lower, upper), share = limits, shares[:, np.newaxis]
    covered = chance.sum(axis=1, where=(lower <= share) & (share <= upper))
    return np.minimum(covered, 1), chance @ (upper - lower)


def _limits(
    ends: Outcomes, rows: Ints, confidence: float, method: StagedMethod
) -> tuple[Floats, Floats]:
    check_confidence(confidence)
    if method == "wilson":
        return interval_many(ends.counts[rows], ends.ns[rows], confidence, "wilson")
    if method not in ("exact", "stage_ordered"):
        raise Invalid(_("The method must be exact, stage_ordered or wilson."), "method")
    rank = ends.counts / ends.ns if method == "exact" else ends.stage_rank.astype(float)
    tail = (1 - confidence) / 2
    mirrored = ends._replace(counts=ends.ns - ends.counts)
    return _lower_limits(ends, rank, rows, tail), 1 - _lower_limits(mirrored, -rank, rows, tail)


def _lower_limits(ends: Outcomes, rank: Floats, rows: Ints, tail: float) -> Floats:
    """For each row, the least share at which outcomes ranked as high have the chance `tail`.

    Under lopsided gates that chance can rise, fall and rise again. The grid finds its first
    crossing, which keeps the coverage; false position then closes in on it.
    """
    order = np.argsort(-rank)
    paths, counts, ns = ends.log_paths[order], ends.counts[order], ends.ns[order]
    last = np.searchsorted(-rank[order], -rank[rows], side="right") - 1
    each = np.arange(rows.size)

    def tails(log_odds: Floats) -> Floats:
        return chances(expit(log_odds), paths, counts, ns).cumsum(axis=1)

    def excess(chance: Floats) -> Floats:
        return np.log(np.maximum(chance, 1e-300) / tail)

    on_grid = excess(tails(_GRID)[:, last])
    crossing = np.argmax(on_grid >= 0, axis=0)
    before = np.maximum(crossing - 1, 0)
    low, high = _GRID[before], _GRID[crossing]
    at_low, at_high = on_grid[before, each], on_grid[crossing, each]

    def between() -> Floats:
        return np.asarray(low - at_low * (high - low) / np.maximum(at_high - at_low, 1e-300))

    for __ in range(6):
        trial = between()
        value = excess(tails(trial)[each, last])
        low, at_low = np.where(value < 0, (trial, value), (low, at_low))
        high, at_high = np.where(value < 0, (high, at_high), (trial, value))
    return np.where(crossing > 0, expit(between()), 0.0)

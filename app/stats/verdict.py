"""Did a change reach its goal? The Miettinen-Nurminen score test of a ratio of two shares.

Unlike a fixed critical difference, it keeps its error rate whatever the true baseline is.
"""

import math
from typing import Literal, NamedTuple

from scipy.special import ndtr, ndtri

from app.errors import Invalid
from app.language import N_, _
from app.stats.input_checks import MAX_N, check_alpha, check_count, check_percent, check_power
from app.stats.search import first_passing

Direction = Literal["cut", "raise"]
Outcome = Literal["met", "not_shown", "missed"]

MAX_CUT = 0.99
MAX_RAISE = 10

# A ratio beyond e^±30 is taken to have no limit.
_LOG_RATIO_BOUND = 30.0


class Verdict(NamedTuple):
    """`cut` is 1 − after/before whatever the goal's direction, so a rise is a negative cut.

    Its limits are at confidence 1 − 2α, which makes them agree with the one-sided test.
    None stands for a value that the counts leave undefined or unbounded.
    """

    p_value: float
    goal_met: bool
    outcome: Outcome
    cut: float | None
    cut_lower: float | None
    cut_upper: float | None


class _Samples(NamedTuple):
    before: float
    before_n: float
    after: float
    after_n: float

    def variance(self, ratio: float) -> float:
        """Of after − ratio·before, at the likeliest pair of shares that stand in that ratio."""
        before, before_n, after, after_n = self
        total = before_n + after_n
        b = before_n * (ratio * before + 1) + after_n * (ratio + after)
        c = before * before_n + after * after_n
        first = min(2 * c / (b + math.sqrt(max(b * b - 4 * total * ratio * c, 0))), 1)
        second = min(ratio * first, 1)
        return ratio**2 * first * (1 - first) / before_n + second * (1 - second) / after_n

    def score(self, ratio: float) -> float:
        total = self.before_n + self.after_n
        variance = self.variance(ratio)
        if variance <= 0 or total <= 1:
            return 0.0
        return (self.after - ratio * self.before) / math.sqrt(variance * total / (total - 1))

    def ratio_at(self, score: float) -> float:
        """The score falls as the ratio grows. Gives 0 or infinity if it never gets there."""
        low, high = -_LOG_RATIO_BOUND, _LOG_RATIO_BOUND
        if self.score(math.exp(low)) <= score:
            return 0.0
        if self.score(math.exp(high)) >= score:
            return math.inf
        while high - low > 1e-13:
            middle = (low + high) / 2
            low, high = (middle, high) if self.score(math.exp(middle)) > score else (low, middle)
        return math.exp(low)


def verdict(
    before_count: float,
    before_n: float,
    after_count: float,
    after_n: float,
    goal: float,
    alpha: float,
    direction: Direction = "cut",
) -> Verdict:
    """Judge a goal such as "cut waiting by 20%". Counts and sizes may be fractional.

    >>> result = verdict(302, 1508, 181, 1508, goal=0.2, alpha=0.05)
    >>> result.outcome, round(result.p_value, 6), round(result.cut, 3)
    ('met', 0.000396, 0.401)
    """
    check_count(before_count, before_n, "before")
    check_count(after_count, after_n, "after")
    check_alpha(alpha)
    sign = _checked_sign(goal, direction)
    if before_count == after_count == 0:
        return Verdict(1.0, False, "not_shown", None, None, None)

    samples = _Samples(before_count / before_n, before_n, after_count / after_n, after_n)
    z = float(ndtri(1 - alpha))
    evidence = sign * samples.score(1 + sign * goal)
    highest_ratio = samples.ratio_at(-z)
    return Verdict(
        p_value=float(ndtr(-evidence)),
        goal_met=evidence > z,
        outcome="met" if evidence > z else "missed" if evidence < -z else "not_shown",
        cut=1 - samples.after / samples.before if before_count else None,
        cut_lower=1 - highest_ratio if math.isfinite(highest_ratio) else None,
        cut_upper=1 - samples.ratio_at(z),
    )


def follow_up_n(
    before_count: float,
    before_n: float,
    goal: float,
    expected: float,
    alpha: float,
    power: float,
    direction: Direction = "cut",
) -> int:
    """Observations that a second study needs for `verdict` to say "met" with chance `power`.

    `expected` is the relative change hoped for, in the goal's direction. This is the normal
    approximation to the score test's power.

    >>> follow_up_n(302, 1508, goal=0.2, expected=0.4, alpha=0.05, power=0.9)
    959
    """
    check_count(before_count, before_n, "before")
    check_alpha(alpha)
    check_power(power)
    sign = _checked_sign(goal, direction)
    if before_count == 0:
        raise Invalid(_("The first study never saw this, so no change can be shown."), "before")
    if not expected > goal:
        raise Invalid(_("The change that you expect must be larger than the goal."), "expected")
    before, ratio = before_count / before_n, 1 + sign * goal
    after = before * (1 + sign * expected)
    if not 0 <= after <= 1:
        raise Invalid(_("That change would put the share outside 0%% to 100%%."), "expected")

    def enough(n: int) -> bool:
        at_goal = _Samples(before, before_n, after, n).variance(ratio)
        as_expected = ratio**2 * before * (1 - before) / before_n + after * (1 - after) / n
        needed = ndtri(1 - alpha) * math.sqrt(at_goal) + ndtri(power) * math.sqrt(as_expected)
        return bool((expected - goal) * before >= needed)

    if not enough(MAX_N):
        raise Invalid(
            _(
                "The first study is too small to show this goal, however long the second runs. "
                "Extend the first study, lower the goal or expect a larger change."
            ),
            "before",
        )
    return first_passing(enough, math.ceil(before_n))


def _checked_sign(goal: float, direction: Direction) -> int:
    if direction not in ("cut", "raise"):
        raise Invalid(
            _("The direction must be %(down)s or %(up)s.", down='"cut"', up='"raise"'), "direction"
        )
    check_percent(goal, 0, MAX_CUT if direction == "cut" else MAX_RAISE, N_("The goal"), "goal")
    return -1 if direction == "cut" else 1

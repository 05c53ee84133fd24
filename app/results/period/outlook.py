"""What precision a period's days will give, before it starts."""

from itertools import takewhile
from typing import NamedTuple
from zoneinfo import ZoneInfo

from app import clock
from app.errors import Invalid
from app.language import _
from app.results.period.projection import Work
from app.scheduling.draw import check
from app.scheduling.plan import SchedulePlan, rounds_in_shift, shift_starts
from app.stats.scenarios import EASY, HARD
from app.stats.typical_week import MIN_DAYS
from app.studies.model import VerdictOn


class Outlook(NamedTuple):
    """From an easy workplace (`best`) to a hard one (`worst`). Both are half-widths."""

    days: int
    fewest: int
    most: int
    best: float
    worst: float
    too_few_days: bool


def outlook(
    plan: SchedulePlan,
    zone: ZoneInfo,
    crews: tuple[int, int],
    rule: VerdictOn,
    confidence: float,
    most_missed: float = HARD.missed,
) -> Outlook:
    """`crews` are the fewest and the most observations that a round gives."""
    check(plan, zone)
    now, shifts = clock.now(), shift_starts(plan, zone, plan.first_day)
    ahead = [
        one for one in takewhile(lambda one: one.day <= plan.last_day, shifts) if one.end > now
    ]
    rounds = sum(
        rounds_in_shift(plan, one.index) * ((one.end - max(now, one.start)) / (one.end - one.start))
        for one in ahead
    )
    if rounds < 1:
        problem = _("No working time is left by the last day. Choose a later one.")
        raise Invalid(problem, "ends_on")
    days, (small, large) = len({one.day for one in ahead}), crews
    fewest, most = max(1, round(rounds * (1 - most_missed))) * small, round(rounds) * large
    best = Work.assumed(EASY, large).half_widths(most, days, rule, confidence).max()
    worst = Work.assumed(HARD, small).half_widths(fewest, days, rule, confidence).max()
    too_few_days = rule == "typical" and days < MIN_DAYS
    return Outlook(days, fewest, most, float(best), float(worst), too_few_days)

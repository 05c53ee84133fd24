"""What a study will cost, before it starts."""

import math
from datetime import timedelta
from typing import NamedTuple
from zoneinfo import ZoneInfo

from app import clock
from app.errors import Invalid
from app.scheduling.draw import check
from app.scheduling.limits import LAST_YEAR
from app.scheduling.plan import SchedulePlan
from app.stats.limits import worst_case_n
from app.studies.forecast import Duration, duration
from app.studies.totals import PAGE_SIZE

_SHORTEST_SCHEDULE = timedelta(days=6)


class Cost(NamedTuple):
    """`duration` is None with no schedule."""

    observations: int
    rounds: int
    duration: Duration | None


def estimate(
    confidence: float, half_width: float, subjects: int, plan: SchedulePlan | None, zone: ZoneInfo
) -> Cost:
    """At the worst share, and up to the end of a page. It takes subjects to be independent."""
    most = worst_case_n(half_width, confidence)
    rounds = math.ceil(math.ceil(most / PAGE_SIZE) * PAGE_SIZE / max(1, subjects))
    if plan is None:
        return Cost(most, rounds, None)
    if plan.first_day.year >= LAST_YEAR:
        raise Invalid(f"Choose a first day before {LAST_YEAR}.", "first_day")
    check(plan.model_copy(update={"last_day": plan.first_day + timedelta(weeks=4)}), zone)
    if (needed := duration(plan, zone, clock.now(), rounds)) is None:
        raise Invalid(
            f"{most:,} observations would take over two years. Plan more rounds a shift, "
            "add subjects, or ask for less precision.",
            "rounds_per_shift",
        )
    return Cost(most, rounds, needed)


def covering(plan: SchedulePlan, cost: Cost) -> SchedulePlan:
    """The plan, running until the study should be done and for at least a week."""
    assert cost.duration is not None
    last_day = max(cost.duration.last_day, plan.first_day + _SHORTEST_SCHEDULE)
    return plan.model_copy(update={"last_day": last_day})

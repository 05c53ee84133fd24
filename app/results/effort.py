"""What a study will cost, before it starts."""

import math
from collections.abc import Sequence
from datetime import date, timedelta
from typing import NamedTuple
from zoneinfo import ZoneInfo

from app import clock
from app.errors import Invalid
from app.language import _, ngettext
from app.results.forecast import Duration, duration
from app.scheduling.draw import check
from app.scheduling.limits import LAST_YEAR, latest_last_day
from app.scheduling.plan import SchedulePlan, rounds_per_day, shift_starts
from app.scheduling.working_time import shift_label
from app.stats.limits import worst_case_n
from app.stats.planning import planned_n
from app.stats.scenarios import EASY, HARD, Scenario, adjusted_n, cautious_n, typical_days
from app.stats.typical_week import MIN_DAYS
from app.studies.model import VerdictOn
from app.studies.totals import PAGE_SIZE

_SHORTEST_SCHEDULE = timedelta(days=6)
# What observers who choose their own moments are taken to manage.
UNSCHEDULED_ROUNDS_A_DAY = 20
# Before a count study, areas are taken to be from a tenth full to full.
ASSUMED_CAPACITY = 20
_QUIET = 10
# At the high end of a self-report study, the moments that are unanswered or invalid.
UNANSWERED = 0.3


class Cost(NamedTuple):
    """`duration` is None with no schedule. In a `Range` it is None past two years, too."""

    observations: int
    rounds: int
    duration: Duration | None


class Range(NamedTuple):
    low: Cost
    high: Cost

    @property
    def observations(self) -> tuple[int, int]:
        """Rounded outwards to two figures, since the assumptions carry no more."""
        return _outwards(self.low.observations, self.high.observations)

    @property
    def rounds(self) -> tuple[int, int]:
        """Rounded outwards too."""
        return _outwards(self.low.rounds, self.high.rounds)


def estimate(
    confidence: float, half_width: float, subjects: int, plan: SchedulePlan | None, zone: ZoneInfo
) -> Cost:
    """At the worst share, and up to the end of a page. It takes subjects to be independent."""
    most = worst_case_n(half_width, confidence)
    rounds = math.ceil(_whole_pages(most) / max(1, subjects))
    if plan is None:
        return Cost(most, rounds, None)
    if plan.first_day.year >= LAST_YEAR:
        raise Invalid(_("Choose a first day before %(year)s.", year=LAST_YEAR), "first_day")
    check(plan.model_copy(update={"last_day": plan.first_day + timedelta(weeks=4)}), zone)
    if (needed := duration(plan, zone, clock.now(), rounds)) is None:
        raise _too_long(most)
    return Cost(most, rounds, needed)


def estimate_range(
    confidence: float,
    half_width: float,
    subjects: int,
    plan: SchedulePlan | None,
    zone: ZoneInfo,
    verdict_on: VerdictOn,
    most_missed: float = HARD.missed,
) -> Range:
    """From an easy workplace to a hard one. It refuses a plan that cannot be drawn or finished."""
    estimate(confidence, half_width, subjects, plan, zone)
    crew = max(1, subjects)

    def cost_in(scenario: Scenario) -> Cost:
        by_round = adjusted_n if verdict_on == "adjusted" else cautious_n
        n, days = by_round(scenario, crew, half_width, confidence), 1
        kept = 1 - (most_missed if scenario is HARD else scenario.missed)
        if verdict_on == "typical":
            days = MIN_DAYS
            if plan or scenario is HARD:
                a_day = (rounds_per_day(plan) if plan else UNSCHEDULED_ROUNDS_A_DAY) * kept
                days = typical_days(scenario, crew, a_day, half_width, confidence)
                n = max(n, math.ceil(days * a_day) * crew)
        n = _whole_pages(n) if scenario is HARD else n
        rounds = math.ceil(n / crew / kept)
        return Cost(n, rounds, _duration(plan, zone, rounds, days) if plan else None)

    low, high = cost_in(EASY), cost_in(HARD)
    if plan and low.duration is None:
        raise _too_long(low.observations)
    # Five busy days may hold more than the dashboard first asks for, but need not.
    least = min(low.observations, planned_n(crew, half_width, confidence))
    return Range(low._replace(observations=least), high)


def crowd(capacities: Sequence[int | None]) -> tuple[int, int]:
    """The fewest and the most people that a count study's rounds are taken to find.

    >>> crowd([]), crowd([45, None])
    ((2, 20), (7, 65))
    """
    full = sum(one or ASSUMED_CAPACITY for one in capacities or [None])
    return math.ceil(full / _QUIET), full


def estimate_count(
    confidence: float,
    half_width: float,
    people: tuple[int, int],
    plan: SchedulePlan | None,
    zone: ZoneInfo,
    verdict_on: VerdictOn,
) -> Range:
    """A full place takes more observations than a quiet one, and fewer rounds."""
    fewest, most = people
    full = estimate_range(confidence, half_width, most, plan, zone, verdict_on)
    try:
        quiet = estimate_range(confidence, half_width, fewest, plan, zone, verdict_on)
    except Invalid:
        # The plan passed above, so a quiet place takes over two years.
        quiet = estimate_range(confidence, half_width, fewest, None, zone, verdict_on)
    lows, highs = zip(full, quiet, strict=True)
    soonest = min(lows, key=lambda one: (plan is not None and not one.duration, one.rounds))
    latest = max(highs, key=lambda one: (plan is not None and not one.duration, one.rounds))
    return Range(
        soonest._replace(observations=min(one.observations for one in lows)),
        latest._replace(observations=max(one.observations for one in highs)),
    )


def prompts_a_day(plan: SchedulePlan, people: int) -> float:
    """For one person, on average over the weekdays on which a shift starts."""
    if not people or not any(plan.shift_minutes):
        return 0
    weekdays = [set(shift.weekdays) for shift in plan.shifts]
    minutes = sum(len(days) * own for days, own in zip(weekdays, plan.shift_minutes, strict=True))
    in_week = plan.rounds_per_shift * minutes / max(plan.shift_minutes)
    return in_week / len(set().union(*weekdays)) / people


def covering(plan: SchedulePlan, cost: Cost) -> SchedulePlan:
    """The plan, running until the study should be done and for at least a week.

    A study that outlasts the longest schedule gets the longest.
    """
    last_day = cost.duration.last_day if cost.duration else date.max
    last_day = min(max(last_day, plan.first_day + _SHORTEST_SCHEDULE), latest_last_day(plan))
    return plan.model_copy(update={"last_day": last_day})


def _duration(plan: SchedulePlan, zone: ZoneInfo, rounds: int, days: int) -> Duration | None:
    """Until the rounds are done, on at least `days` days, and every shift has been seen."""
    now = clock.now()
    if (needed := duration(plan, zone, now, rounds)) is None:
        return None
    unseen, worked = {shift_label(shift) for shift in plan.shifts}, set()
    for shift in shift_starts(plan, zone, now.astimezone(zone).date() - timedelta(days=1)):
        if shift.end > now:
            worked.add(shift.day)
            unseen.discard(shift_label(plan.shifts[shift.index]))
            if not unseen and len(worked) >= max(days, needed.working_days):
                return Duration(rounds, len(worked), shift.day)
    return None


def _whole_pages(n: int) -> int:
    return n + -n % PAGE_SIZE


def _outwards(low: int, high: int) -> tuple[int, int]:
    return low - low % _second_figure(low), high + -high % _second_figure(high)


def _second_figure(number: int) -> int:
    return int(10 ** max(0, len(str(number)) - 2))


def _too_long(observations: int) -> Invalid:
    return Invalid(
        ngettext(
            "%(count)s observation would take over two years. Plan more rounds a shift, "
            "add subjects, or ask for less precision.",
            "%(count)s observations would take over two years. Plan more rounds a shift, "
            "add subjects, or ask for less precision.",
            observations,
        ),
        "rounds_per_shift",
    )

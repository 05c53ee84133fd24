"""Whether a running period will reach its precision, and what more rounds would buy."""

import math
from bisect import bisect_left
from datetime import date, datetime, time, timedelta
from typing import NamedTuple

import numpy as np
from sqlalchemy import Connection

from app import clock
from app.observations.rounds import Round
from app.results import forecast
from app.results.estimates import Figures
from app.results.limits import WeightedWeek
from app.results.period.projection import Work
from app.results.progress import Summary
from app.scheduling.limits import MAX_ROUNDS_PER_SHIFT
from app.scheduling.plan import SchedulePlan, shift_starts
from app.scheduling.walk_time import SECONDS_A_SUBJECT
from app.stats.arrays import Floats
from app.stats.planning import USUAL_CORRELATION
from app.stats.scenarios import HARD
from app.stats.typical_week import MIN_DAYS
from app.studies.model import Study
from app.studies.period.days import Days, first_day

# Until there are rounds and days to go by. The rounds are those of the dashboard's plan.
_USUAL = HARD._replace(correlation=USUAL_CORRELATION, day_spread=HARD.day_spread / 2)
# Rounds that filled a whole shift could no longer fall at random.
_FULLEST = 0.8
_MOST_TIMES = 4
_SOMEWHAT_MORE = 1.5


class Precision(NamedTuple):
    """Of the activity that is furthest from its own target."""

    half_width: float
    target: float

    @property
    def met(self) -> bool:
        return self.half_width <= self.target


class More(NamedTuple):
    """With `rounds` a shift from now on, in place of `present`."""

    rounds: int
    present: int
    precision: Precision


class Course(NamedTuple):
    """`last_drawn` is the schedule's last day, if the period has working days after that."""

    precision: Precision
    more: More | None
    on_plan: bool
    too_few_days: bool
    last_drawn: date | None = None

    @property
    def on_course(self) -> bool:
        return self.precision.met and not self.too_few_days


def course_of(
    connection: Connection, study: Study, summary: Summary, recent: list[Round]
) -> Course | None:
    """None where nothing more will come, or the pace is not known yet."""
    figures, period = summary.figures, summary.period
    if not period or period.over or study.status != "collecting" or summary.target_met:
        return None
    if plan := study.schedule:
        coming = forecast.still_scheduled(connection, study, figures, recent, summary.response)
    else:
        coming = _by_hand(study)
    if coming is None or figures.n + coming < 1 or not study.has.schedule:
        return None
    days = max(figures.week.days, bool(period.begun)) + period.ahead
    work, targets = _work(study, figures)
    # A typical week leaves out what lies outside working time.
    seen = figures.n if figures.on_plan else float(work.rounds.n)

    def at(times: float) -> Precision:
        n = seen + coming * times
        widths = work.half_widths(n, days, study.verdict_on, figures.goal.confidence)
        worst = np.argmax(widths / targets)
        return Precision(float(widths[worst]), float(targets[worst]))

    precision, more = at(1), None
    if plan and coming and (most := _most_rounds(study, plan)) > plan.rounds_per_shift:
        now = plan.rounds_per_shift
        rounds = min(most, math.ceil(now * _SOMEWHAT_MORE))
        if not precision.met:
            rounds = bisect_left(range(most), True, now + 1, key=lambda one: at(one / now).met)
        more = More(rounds, now, at(rounds / now))
    too_few_days = study.verdict_on == "typical" and days < MIN_DAYS
    return Course(precision, more, figures.on_plan, too_few_days, _cut_short(study, period))


def _cut_short(study: Study, period: Days) -> date | None:
    if not (plan := study.schedule):
        return None
    undrawn = next(shift_starts(plan, study.zone, plan.last_day + timedelta(1)))
    return plan.last_day if undrawn.day <= period.last_day else None


def _work(study: Study, figures: Figures) -> tuple[Work, Floats]:
    """With the target of each of its shares."""
    judged, totals = [row for row in figures.rows if row.in_verdict], study.totals
    if figures.on_plan:
        crew = figures.goal.crew or max(1, figures.n / max(1, figures.rounds))
        target = min(figures.goal.target_for(row.activity, None) for row in judged)
        return Work.assumed(_USUAL, crew), np.full(len(_USUAL.shares), target)
    keys, targets = [row.activity.id for row in judged], np.array([row.target for row in judged])
    if figures.basis == "typical":
        return Work.of_days(*WeightedWeek.of(totals.week, figures.week, keys)), targets
    return Work.of_rounds(totals.clusters(keys).scaled(1.0), _USUAL.day_spread), targets


def _by_hand(study: Study) -> float | None:
    """With no schedule: at the rate since the first day, once that is over."""
    start, now = datetime.combine(first_day(study), time(), study.zone), clock.now()
    if study.ends_at is None or (now - start).days < 1 or not study.totals.n:
        return None
    return study.totals.n * max(0, (study.ends_at - now) / (now - start))


def _most_rounds(study: Study, plan: SchedulePlan) -> int:
    most = min(MAX_ROUNDS_PER_SHIFT, _MOST_TIMES * plan.rounds_per_shift)
    if study.has.moments:
        return most
    walk = math.ceil(study.looks_per_round * SECONDS_A_SUBJECT / 60)
    minutes = max(plan.shift_minutes) if plan.by_length else min(plan.shift_minutes)
    return min(most, int(_FULLEST * minutes / max(plan.min_gap_minutes, walk)))

"""How long a study takes: as planned before it starts, and at its real pace once it runs."""

import math
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from itertools import groupby, islice
from zoneinfo import ZoneInfo

from sqlalchemy import Connection, func, select

from app import clock
from app.observations import counting
from app.observations.rounds import Round
from app.results import field
from app.results.estimates import ROUNDS_TO_FORECAST, Figures, figures_of
from app.results.self_report.response import Response
from app.scheduling.plan import SchedulePlan, rounds_in_shift, shift_starts
from app.scheduling.working_time import shift_label
from app.store.observation_tables import observations
from app.store.tables import rounds
from app.studies.model import Study
from app.studies.shifts import crews

RECENT_ROUNDS = 40
MAX_DAYS = 730
_RECENT_OBSERVATIONS = 500


@dataclass(frozen=True)
class Forecast:
    """`finish` is None where it is over two years away, nothing is being observed, or the study
    has a last day.

    It is `at_the_earliest` while a typical week has too few days to tell how many it needs.
    """

    finish: date | None
    extend_to: date | None = None
    at_the_earliest: bool = False


@dataclass(frozen=True)
class Duration:
    rounds: int
    working_days: int
    last_day: date


def duration(plan: SchedulePlan, tz: ZoneInfo, start: datetime, needed: int) -> Duration | None:
    """The working days that hold `needed` rounds after `start`. None past two years."""
    days: set[date] = set()
    left: float = needed
    first = start.astimezone(tz).date()
    for shift in islice(shift_starts(plan, tz, first - timedelta(days=1)), 10 * MAX_DAYS):
        if shift.day > max(first, plan.first_day) + timedelta(MAX_DAYS):
            break
        if shift.end > start:
            days.add(shift.day)
            part = (shift.end - max(start, shift.start)) / (shift.end - shift.start)
            left -= rounds_in_shift(plan, shift.index) * part
            if left <= 0:
                return Duration(needed, len(days), shift.day)
    return None


def working_day(plan: SchedulePlan, tz: ZoneInfo, first: date, number: int) -> date | None:
    """The `number`th working day, counted from `first`. None past two years."""
    if number > MAX_DAYS:
        return None
    days = (day for day, _ in groupby(shift.day for shift in shift_starts(plan, tz, first)))
    found = next(islice(days, number - 1, None), None)
    return found if found and found <= max(first, plan.first_day) + timedelta(MAX_DAYS) else None


def forecast(
    connection: Connection,
    study: Study,
    to_go: int,
    recent: list[Round],
    figures: Figures | None = None,
    response: Response | None = None,
    days_to_go: int = 0,
) -> Forecast:
    """The first day with enough observations, enough days and every shift seen.

    `recent` are the last rounds, missed ones too, so the pace is the real one.
    """
    if study.status != "collecting" or study.ends_on or not to_go:
        return Forecast(None)
    figures, plan = figures or figures_of(study), study.schedule
    if plan:
        pace = _answers_a_moment(response) if response else _pace(study, figures, recent)
        ends = [_finish_by_rounds(connection, study, plan, to_go, pace)]
        ends += [_next_day_of(study, plan, shift) for shift in figures.unseen_shifts]
    else:
        ends = [None if figures.on_plan else _finish_by_hand(connection, study, to_go)]
    typical = study.verdict_on == "typical"
    if typical and figures.typical_days_to_go:
        ends.append(_finish_by_days(connection, study, figures))
    if days_to_go:
        ends.append(_nth_day(study, figures.goal.working_week.unfinished, days_to_go))
    if None in ends:
        return Forecast(None)
    last = max(filter(None, ends))
    extend_to = last if plan and last > plan.last_day else None
    return Forecast(max(last, study.today), extend_to, typical and not figures.week.ready)


def still_scheduled(
    connection: Connection,
    study: Study,
    figures: Figures,
    recent: list[Round],
    response: Response | None,
) -> float | None:
    """The observations that the rounds to come will bring. None until a count has a first visit."""
    if study.has.head_count and not study.totals.heads.visits:
        return None
    ahead = select(func.count()).where(rounds.c.study_id == study.id, rounds.c.due_at > clock.now())
    pace = _answers_a_moment(response) if response else _pace(study, figures, recent)
    return connection.execute(ahead).scalar_one() * pace


def _answers_a_moment(response: Response) -> float:
    """Invalid moments bring no answer either. Open ones have not shown yet what they bring."""
    settled = response.drawn - response.open
    return response.answered / settled if settled >= ROUNDS_TO_FORECAST else 1


def _pace(study: Study, figures: Figures, recent: list[Round]) -> float:
    """Observations for each round that is scheduled."""
    heads, looks = study.totals.heads, crews.mean_size(study)
    per_look = heads.people / heads.visits if heads.visits else 1
    seen = sum(one.n + one.in_totals * per_look for one in recent)
    if len(recent) >= ROUNDS_TO_FORECAST and not (figures.on_plan and seen):
        # By subjects, since the rounds to come may hold more or fewer than these did.
        expected = sum(one.expected or study.looks_per_round for one in recent)
        return seen * looks / expected
    if study.has.head_count:
        return per_look * looks if heads.visits else 0
    if figures.rounds and not study.active_subjects:
        return figures.n / figures.rounds
    return looks


def _finish_by_rounds(
    connection: Connection, study: Study, plan: SchedulePlan, to_go: int, pace: float
) -> date | None:
    if not pace:
        return None
    needed, now = math.ceil(to_go / pace), clock.now()
    ahead = select(rounds.c.due_at).where(rounds.c.study_id == study.id, rounds.c.due_at > now)
    last = connection.scalar(ahead.order_by(rounds.c.due_at).offset(needed - 1).limit(1))
    if last is not None:
        # The last night shift runs into the next date, and needs no longer schedule for that.
        day: date = last.astimezone(study.zone).date()
        return min(day, plan.last_day)
    drawn = connection.execute(select(func.count()).select_from(ahead.subquery())).scalar_one()
    beyond = plan.model_copy(update={"first_day": plan.last_day + timedelta(days=1)})
    more = duration(beyond, study.zone, now, needed - drawn)
    return more.last_day if more else None


def _next_day_of(study: Study, plan: SchedulePlan, label: str) -> date | None:
    now = clock.now()
    shifts = islice(shift_starts(plan, study.zone, study.today - timedelta(1)), 10 * MAX_DAYS)
    own = (one for one in shifts if shift_label(plan.shifts[one.index]) == label)
    return next((one.day for one in own if one.end > now), None)


def _finish_by_days(connection: Connection, study: Study, figures: Figures) -> date | None:
    first, days = figures.goal.working_week.unfinished, figures.typical_days_to_go
    # Each of the first five days counts once it has ended, and a later one once it has begun.
    if figures.week.ready and (tap := field.last_tap(connection, study)):
        begun = study.working_days.at(tap.astimezone(study.zone)).day == first.isoformat()
        first += timedelta(begun)
    return _nth_day(study, first, days)


def _nth_day(study: Study, first: date, days: int) -> date | None:
    if study.schedule:
        return working_day(study.schedule, study.zone, first, days)
    return first + timedelta(days - 1) if days <= MAX_DAYS else None


def _finish_by_hand(connection: Connection, study: Study, to_go: int) -> date | None:
    """With no schedule: at the rate per calendar day of the latest observations."""
    size = min(_RECENT_OBSERVATIONS, study.totals.n - study.totals.tallied)
    if size < 2:
        return None
    since = connection.scalar(
        select(observations.c.observed_at)
        .where(counting.counted(study))
        .order_by(observations.c.sort_key.desc())
        .offset(size - 1)
        .limit(1)
    )
    # Less than a day says nothing about nights and weekends.
    if since is None or (days := (clock.now() - since) / timedelta(days=1)) < 1:
        return None
    needed = math.ceil(to_go * days / size)
    return study.today + timedelta(needed) if needed <= MAX_DAYS else None

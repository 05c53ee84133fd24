"""How long a study takes: as planned before it starts, and at its real pace once it runs."""

import math
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from itertools import islice
from zoneinfo import ZoneInfo

from sqlalchemy import Connection, func, select

from app import clock
from app.scheduling.plan import SchedulePlan, shift_starts
from app.store.tables import observations, rounds
from app.studies import ledger
from app.studies.model import Study
from app.studies.rounds import Round

RECENT_ROUNDS = 40
MAX_DAYS = 730
_MIN_ROUNDS_FOR_PACE = 5
_RECENT_OBSERVATIONS = 500


@dataclass(frozen=True)
class Forecast:
    """`finish` is None where it is over two years away, or nothing is being observed."""

    finish: date | None
    extend_to: date | None = None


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
            left -= plan.rounds_per_shift * part
            if left <= 0:
                return Duration(needed, len(days), shift.day)
    return None


def forecast(connection: Connection, study: Study, to_go: int, recent: list[Round]) -> Forecast:
    """`recent` are the last rounds, missed ones too, so the pace is the real one."""
    if study.status != "collecting" or not to_go:
        return Forecast(None)
    if study.schedule is None:
        return Forecast(_finish_by_hand(connection, study, to_go))
    pace: float = study.looks_per_round
    if len(recent) >= _MIN_ROUNDS_FOR_PACE:
        pace = sum(one.n for one in recent) / len(recent)
    if not pace:
        return Forecast(None)
    needed, now, plan = math.ceil(to_go / pace), clock.now(), study.schedule
    ahead = select(rounds.c.due_at).where(rounds.c.study_id == study.id, rounds.c.due_at > now)
    last = connection.scalar(ahead.order_by(rounds.c.due_at).offset(needed - 1).limit(1))
    if last is not None:
        return Forecast(last.astimezone(study.zone).date())
    drawn = connection.execute(select(func.count()).select_from(ahead.subquery())).scalar_one()
    beyond = plan.model_copy(update={"first_day": plan.last_day + timedelta(days=1)})
    more = duration(beyond, study.zone, now, needed - drawn)
    return Forecast(more.last_day, more.last_day) if more else Forecast(None)


def _finish_by_hand(connection: Connection, study: Study, to_go: int) -> date | None:
    """With no schedule: at the rate per calendar day of the latest observations."""
    size = min(_RECENT_OBSERVATIONS, study.totals.n - study.totals.tallied)
    if size < 2:
        return None
    since = connection.scalar(
        select(observations.c.observed_at)
        .where(ledger.counted(study))
        .order_by(observations.c.sort_key.desc())
        .offset(size - 1)
        .limit(1)
    )
    # Less than a day says nothing about nights and weekends.
    if since is None or (days := (clock.now() - since) / timedelta(days=1)) < 1:
        return None
    needed = math.ceil(to_go * days / size)
    return study.today + timedelta(needed) if needed <= MAX_DAYS else None

"""The field right now: the last tap, today's rounds, and tablets that have gone quiet."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import NamedTuple

from sqlalchemy import Connection, bindparam, func, select

from app import clock
from app.observations import rounds
from app.store.observation_tables import SHOWN, SHOWN_VISITS, observations, visits
from app.store.tables import rounds as scheduled
from app.studies import devices
from app.studies.devices import Device
from app.studies.model import Status, Study
from app.studies.shifts import time_changes

# An open Observe screen reports every few seconds.
QUIET_AFTER = timedelta(minutes=10)

_Time = datetime | None

_o, _r, _v = observations.c, scheduled.c, visits.c
_LAST_TAP = (
    select(_o.observed_at)
    .where(_o.study_id == bindparam("study"), _o.status == Status.COUNTED, SHOWN)
    .order_by(_o.sort_key.desc(), _o.seq.desc())
    .limit(1)
)
_LAST_EMPTY = (
    select(_v.observed_at)
    .where(_v.study_id == bindparam("study"), _v.status == Status.COUNTED, SHOWN_VISITS)
    .where(_v.skipped.is_(None))
    .order_by(_v.observed_at.desc())
    .limit(1)
)
_OWN = _r.study_id == bindparam("study")
_TIMES = select(
    select(func.max(_r.due_at)).where(_OWN, _r.due_at < bindparam("closed")).scalar_subquery(),
    select(func.max(_r.due_at)).where(_OWN, _r.due_at < bindparam("now")).scalar_subquery(),
    select(func.min(_r.due_at))
    .where(_OWN, _r.due_at > bindparam("now"), ~_r.cancelled)
    .scalar_subquery(),
    _LAST_TAP.scalar_subquery(),
)
# In any other study the search for an empty visit would go through every skip.
_TIMES_OF_COUNTS = _TIMES.add_columns(_LAST_EMPTY.scalar_subquery())


class Signs(NamedTuple):
    """What can change with no write to the study. The first three are when rounds are due."""

    last_closed: datetime | None
    last_opened: datetime | None
    next_round: datetime | None
    last_tap: datetime | None
    tablets: int
    quiet: list[Device]


@dataclass(frozen=True)
class Field:
    """`due_since` is when the round that awaits its first tap came due."""

    last_tap: datetime | None
    due_since: datetime | None
    next_round: datetime | None
    today: rounds.Response
    tablets: int
    quiet: list[Device]


def signs_of(connection: Connection, study: Study) -> Signs:
    joined = devices.joined(connection, study)
    return Signs(*_times(connection, study), len(joined), quiet(study, joined))


def right_now(
    connection: Connection,
    study: Study,
    signs: Signs | None = None,
    known: Iterable[rounds.Round] = (),
) -> Field:
    signs = signs or signs_of(connection, study)
    today = rounds.between(connection, study, study.today, 1, known) if study.plan else []
    return Field(
        signs.last_tap,
        next((one.due_at for one in today if one.progress == "due"), None),
        signs.next_round if study.status == "collecting" else None,
        rounds.response(today),
        signs.tablets,
        signs.quiet,
    )


def last_tap(connection: Connection, study: Study) -> datetime | None:
    """None also where the newest observation has no time of day."""
    return _times(connection, study)[-1]


def _times(connection: Connection, study: Study) -> tuple[_Time, _Time, _Time, _Time]:
    now = clock.now()
    asked = {"study": study.id, "now": now, "closed": now - study.window}
    query = _TIMES_OF_COUNTS if study.has.empty_visits else _TIMES
    closed, opened, coming, *looks = connection.execute(query, asked).one()
    last = max(filter(None, looks), default=None)
    return (closed, opened, coming, last) if study.plan else (None, None, None, last)


def quiet(study: Study, joined: list[Device]) -> list[Device]:
    """Silent tablets that hold taps, or that should be at work. One put away is not quiet."""
    now = clock.now()
    heard = [(one, one.last_contact_at) for one in joined if one.last_contact_at]
    silent = [(one, at) for one, at in heard if now - at > QUIET_AFTER]
    if not silent:
        return []
    slot, plan = study.working_days.at(now.astimezone(study.zone)), study.schedule
    at_work = study.status == "collecting" and not slot.outside
    if plan:
        first_day = time_changes.first_day(study)
        at_work = at_work and str(first_day) <= (slot.day or "") <= str(plan.last_day)
    nobody_there = plan is not None and len(silent) == len(heard)

    def expected(device: Device, last_heard: datetime) -> bool:
        if not at_work or (device.shifts and slot.shift not in device.shifts):
            return False
        return nobody_there or study.working_days.at(last_heard.astimezone(study.zone)) == slot

    return [one for one, at in silent if one.waiting or expected(one, at)]

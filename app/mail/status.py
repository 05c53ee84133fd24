"""How a study's mail is going, for its manager."""

from datetime import datetime
from typing import NamedTuple

from sqlalchemy import Connection, false, func, select

from app import clock
from app.mail.failures import Cause, Failure
from app.mail.queue import AWAITS_ANSWER, MOMENTS, STILL_REFUSED
from app.store.tables import mails, rounds, subjects
from app.studies.model import Study

LISTED = 10

_m, _r, _s = mails.c, rounds.c, subjects.c


class Refusal(NamedTuple):
    name: str
    address: str
    failure: Failure


class Doubt(NamedTuple):
    name: str
    due_at: datetime


class Status(NamedTuple):
    """All but `mailed` are about unanswered moments. `doubts` are the latest of `doubtful`."""

    mailed: int
    waiting: int
    never_mailed: int
    doubtful: int
    doubts: list[Doubt]
    refusals: list[Refusal]
    delay: Failure | None


def of_study(connection: Connection, study: Study) -> Status:
    now = clock.now()
    past = select().select_from(MOMENTS).where(_r.study_id == study.id, _r.due_at <= now)
    is_open = _r.due_at > study.open_since(now) if study.status == "collecting" else false()
    unsent = AWAITS_ANSWER & _m.step.is_(None)
    waiting = unsent & is_open & STILL_REFUSED.is_not(True)
    under_way = _m.holder.is_not(None) & (_m.not_before > now)
    in_doubt = AWAITS_ANSWER & _m.step.is_not(None) & ~_m.confirmed & ~under_way
    kinds = (_m.confirmed, waiting, unsent & ~is_open, in_doubt)
    counts = connection.execute(past.add_columns(*(func.count().filter(one) for one in kinds)))
    latest = past.order_by(_r.due_at.desc())
    doubts = latest.add_columns(_s.name, _r.due_at).where(in_doubt).limit(LISTED)
    delays = latest.add_columns(_m.cause, _m.detail).where(waiting, _m.failures > 0).limit(1)
    mailed, still_waiting, never_mailed, doubtful = counts.one()
    delay = connection.execute(delays).first()
    return Status(
        mailed,
        still_waiting,
        never_mailed,
        doubtful,
        [Doubt(*row) for row in connection.execute(doubts)],
        _refusals(connection, study),
        Failure(Cause(delay.cause), delay.detail) if delay else None,
    )


def _refusals(connection: Connection, study: Study) -> list[Refusal]:
    """Each new moment tries the address once more, and one that gets through clears it."""
    place = func.row_number().over(partition_by=_s.id, order_by=_r.due_at.desc())
    tried = (
        select(_s.name, _s.email, _m.refused, _m.cause, _m.detail, place.label("place"))
        .select_from(MOMENTS)
        .where(_r.study_id == study.id, ~_s.retired)
        .where(STILL_REFUSED | (_m.confirmed & ~_m.refused))
        .subquery()
    )
    rows = connection.execute(select(tried).where(tried.c.place == 1, tried.c.refused))
    return sorted(Refusal(r.name, r.email, Failure(Cause(r.cause), r.detail)) for r in rows)

"""One person's moments, and when each can be answered."""

from collections.abc import Collection, Iterable
from datetime import datetime
from typing import NamedTuple

from sqlalchemy import Connection, select

from app import clock
from app.store.database import chunks
from app.store.tables import rounds
from app.studies.model import MomentOutcome, Study


class Moment(NamedTuple):
    id: str
    subject_id: int
    due_at: datetime
    cancelled: bool
    outcome: str | None


_r = rounds.c
_MOMENTS = select(*(_r[name] for name in Moment._fields)).where(_r.subject_id.is_not(None))


def find(connection: Connection, study: Study, round_id: str) -> Moment | None:
    row = connection.execute(_MOMENTS.where(_r.study_id == study.id, _r.id == round_id)).first()
    return Moment(*row) if row else None


def named(
    connection: Connection, looks: Iterable[tuple[Study, object]]
) -> dict[tuple[int, str], Moment]:
    """By study and round, for those of these (study, round id) pairs that are moments."""
    keys = {str(round_id) for study, round_id in looks if round_id and study.has.moments}
    if not keys:
        return {}
    query = _MOMENTS.add_columns(_r.study_id)
    return {
        (row.study_id, row.id): Moment(*row[:-1])
        for chunk in chunks(keys)
        for row in connection.execute(query.where(_r.id.in_(chunk))).all()
    }


def closes_at(study: Study, moment: Moment) -> datetime:
    return moment.due_at + study.window


def is_open(study: Study, moment: Moment, now: datetime | None = None) -> bool:
    """Whether it takes an answer, or a change of one. One that is still owed has no outcome."""
    now = now or clock.now()
    return (
        study.status == "collecting"
        and not moment.cancelled
        and moment.outcome != MomentOutcome.LEFT
        and study.open_since(now) < moment.due_at <= now
    )


def open_for(connection: Connection, study: Study, subject_id: int) -> list[Moment]:
    """Oldest first, answered or not."""
    now = clock.now()
    query = _MOMENTS.where(_r.subject_id == subject_id, _r.due_at.between(now - study.window, now))
    found = (Moment(*row) for row in connection.execute(query.order_by(_r.due_at, _r.id)))
    return [one for one in found if is_open(study, one, now)]


def people_due(connection: Connection, study_ids: Collection[int], since: datetime) -> set[int]:
    """Those with an unanswered moment that has come due since then."""
    query = select(_r.subject_id).where(
        _r.study_id.in_(study_ids), _r.due_at.between(since, clock.now()), ~_r.cancelled
    )
    return set(connection.scalars(query.where(_r.outcome.is_(None))))

"""Areas that were found empty: list them, void a wrong one, and restore it."""

from datetime import datetime
from typing import NamedTuple

from sqlalchemy import Connection, func, insert, select

from app import clock
from app.errors import Conflict, NotFound
from app.fields import PER_SCREEN
from app.language import _
from app.observations import correction_words, visits
from app.store.database import AnyRow
from app.store.observation_tables import SHOWN_VISITS, corrections
from app.store.observation_tables import visits as visited
from app.studies.model import Status, Study

_v, _c = visited.c, corrections.c
_EMPTY = _v.skipped.is_(None) & SHOWN_VISITS


class EmptyVisit(NamedTuple):
    """`correction` is the latest one."""

    id: str
    observed_at: datetime
    area: str | None
    observer: str | None
    status: str
    correction: AnyRow | None


def search(
    connection: Connection, study: Study, area_id: int | None, page: int
) -> tuple[int, list[EmptyVisit]]:
    """How many match, and one screen of them, newest first."""
    wanted = [_v.study_id == study.id, _EMPTY, *([_v.subject_id == area_id] if area_id else [])]
    total = connection.execute(select(func.count()).where(*wanted)).scalar_one()
    query = select(visited).where(*wanted).order_by(_v.observed_at.desc(), _v.subject_id, _v.id)
    rows = connection.execute(query.offset((page - 1) * PER_SCREEN).limit(PER_SCREEN)).all()
    about = _c.study_id == study.id, _c.observation_id.in_([row.id for row in rows])
    history = connection.execute(select(corrections).where(*about).order_by(_c.id))
    latest = {one.observation_id: one for one in history}
    return total, [
        EmptyVisit(
            row.id,
            row.observed_at,
            study.subject_names.get(row.subject_id),
            row.observer,
            row.status,
            latest.get(row.id),
        )
        for row in rows
    ]


def void(connection: Connection, study: Study, visit_id: str, reason: str, who: str) -> None:
    row = _find(connection, study, visit_id)
    if not visits.undo(connection, study, row):
        raise Conflict(_("This visit is already void."))
    _note(connection, study, row, Status.VOIDED, "void", reason, who)


def restore(connection: Connection, study: Study, visit_id: str, reason: str, who: str) -> None:
    """Not what a tablet took back, since its undo may be sent again."""
    row = _find(connection, study, visit_id)
    about = _c.study_id == study.id, _c.observation_id == row.id
    if row.status != Status.VOIDED or not connection.scalar(select(func.count()).where(*about)):
        raise Conflict(_("Only a visit that a manager voided can be restored."))
    _note(connection, study, row, visits.restore(connection, study, row), "restore", reason, who)


def _find(connection: Connection, study: Study, visit_id: str) -> AnyRow:
    query = select(visited).where(_v.study_id == study.id, _v.id == visit_id, _EMPTY)
    row = connection.execute(query).first() if study.has.empty_visits else None
    if row is None:
        raise NotFound(_("The study has no such empty visit."))
    return row


def _note(
    connection: Connection, study: Study, row: AnyRow, status: str, kind: str, reason: str, who: str
) -> None:
    connection.execute(
        insert(corrections).values(
            study_id=study.id,
            observation_id=row.id,
            kind=kind,
            made_at=clock.now(),
            made_by=who,
            reason=reason,
            before={correction_words.EMPTY_VISIT: row.status},
            after={correction_words.EMPTY_VISIT: status},
        )
    )

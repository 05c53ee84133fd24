"""Void all of a crew run at once, such as a trial, and restore it."""

from collections.abc import Collection
from datetime import datetime
from typing import NamedTuple

from sqlalchemy import ColumnElement, Connection, exists, func, select

from app.errors import Conflict
from app.language import _
from app.observations import corrections, counting
from app.observations.correction_words import WHOLE_RUN
from app.store.database import chunks
from app.store.observation_tables import SHOWN, observations
from app.store.observation_tables import corrections as history
from app.studies.model import Status, Study

_o, _h = observations.c, history.c


class VoidRun(NamedTuple):
    id: str
    start: datetime | None
    n: int


def void(connection: Connection, study: Study, run_id: str, who: str) -> None:
    if not _change(connection, study, run_id, counting.counted(study), Status.VOIDED, who):
        raise Conflict(_("This run has no observations that count. Choose another."))


def restore(connection: Connection, study: Study, run_id: str, who: str) -> None:
    """Looks that were undone or voided singly stay void."""
    if not _change(connection, study, run_id, _voided_with_run(study), Status.COUNTED, who):
        raise Conflict(_("Only a void run can be restored."))


def void_latecomers(
    connection: Connection, study: Study, run_id: str, ids: Collection[str], who: str
) -> None:
    """A tablet may go on with a run that is void. Its new looks are restored with the others."""
    if connection.scalar(select(exists().where(_voided_with_run(study), _o.round_id == run_id))):
        for some in chunks(ids):
            new = counting.counted(study) & _o.id.in_(some)
            _change(connection, study, run_id, new, Status.VOIDED, who)


def voided(connection: Connection, study: Study) -> list[VoidRun]:
    """Oldest first."""
    query = select(_o.round_id, func.min(_o.observed_at), func.count())
    query = query.where(_voided_with_run(study)).group_by(_o.round_id).order_by(func.min(_o.seq))
    return [VoidRun(*row) for row in connection.execute(query)]


def _voided_with_run(study: Study) -> ColumnElement[bool]:
    own = _h.study_id == study.id
    latest = select(func.max(_h.id)).where(own, _h.kind != "change").group_by(_h.observation_id)
    ids = select(_h.observation_id).where(_h.id.in_(latest), _h.reason == WHOLE_RUN)
    return (_o.study_id == study.id) & SHOWN & (_o.status == Status.VOIDED) & _o.id.in_(ids)


def _change(
    connection: Connection,
    study: Study,
    run_id: str,
    which: ColumnElement[bool],
    status: Status,
    who: str,
) -> int:
    rows = connection.execute(select(observations).where(which, _o.round_id == run_id)).all()
    kind = "void" if status == Status.VOIDED else "restore"
    if rows:
        changes = [(row, {"status": status}, kind) for row in rows]
        corrections.apply_all(connection, study, changes, who, WHOLE_RUN)
    return len(rows)

"""The record of each file or paper form that was taken in, and how to take it out again."""

from collections.abc import Sequence
from datetime import datetime
from typing import NamedTuple

from sqlalchemy import Connection, delete, exists, null, select, update

from app import clock
from app.errors import NotFound
from app.exchange import answers
from app.fields import is_storable
from app.language import _
from app.observations import counting
from app.store.database import AnyRow
from app.store.observation_tables import corrections, observations, visits
from app.store.tables import activities, covered_rounds, imports, subjects
from app.studies import events, roster
from app.studies.model import Status, Study
from app.studies.storage import save

Uses = list[AnyRow]

_o = observations.c
_v = visits.c
_USES = select(_o.activity_id, _o.subject_id, _o.answers)
_LATEST = 2000


class Import(NamedTuple):
    id: int
    name: str
    n: int
    made_at: datetime
    made_by: str
    undone_at: datetime | None


_LISTED = select(*(imports.c[name] for name in Import._fields)).order_by(imports.c.id.desc())


def imports_of(connection: Connection, study: Study) -> list[Import]:
    return [
        Import(*row) for row in connection.execute(_LISTED.where(imports.c.study_id == study.id))
    ]


def holds(connection: Connection, study: Study, observation_id: str) -> bool:
    same = _o.study_id == study.id, _o.id == observation_id
    return is_storable(observation_id) and bool(connection.scalar(select(exists().where(*same))))


def standing(connection: Connection, study: Study, import_id: int) -> Import:
    chosen = imports.c.study_id == study.id, imports.c.id == import_id
    row = connection.execute(_LISTED.where(*chosen, imports.c.undone_at.is_(None))).first()
    if row is None:
        raise NotFound(_("That import was already undone. Reload the page."))
    return Import(*row)


def undo(connection: Connection, study: Study, import_id: int, who: str) -> None:
    """In the caller's one transaction. `removal.undo_import` does the same in steps."""
    standing(connection, study, import_id)
    _delete_rows(connection, study, import_id)
    counting.recount(connection, study)
    note_undone(connection, study, import_id, who, used_by_others(connection, study, import_id))


def undo_sheet(connection: Connection, study: Study, import_id: int, who: str) -> None:
    """`undo` for paper, which is short and brings no names: only its rounds are recounted."""
    with counting.changing(connection, study, counting.keys_of(connection, study, import_id)):
        _delete_rows(connection, study, import_id)
    note_undone(connection, study, import_id, who, [])


def remove_replaced(
    connection: Connection, study: Study, import_ids: Sequence[int], who: str
) -> None:
    """In the transaction that shows their successor, so that no look ever counts twice."""
    keys = [key for one in import_ids for key in counting.keys_of(connection, study, one)]
    with counting.changing(connection, study, keys):
        for import_id in import_ids:
            _delete_rows(connection, study, import_id)
    used = used_by_others(connection, study, import_ids[0])
    for import_id in import_ids:
        note_undone(connection, study, import_id, who, used)


def _delete_rows(connection: Connection, study: Study, import_id: int) -> None:
    forget_corrections(connection, study, import_id)
    connection.execute(delete(observations).where(_o.import_id == import_id))
    connection.execute(delete(visits).where(_v.study_id == study.id, _v.import_id == import_id))


def forget_corrections(connection: Connection, study: Study, import_id: int) -> None:
    its_own = select(_o.import_id).where(
        _o.id == corrections.c.observation_id, _o.study_id == corrections.c.study_id
    )
    about_it = corrections.c.study_id == study.id, its_own.scalar_subquery() == import_id
    connection.execute(delete(corrections).where(*about_it))
    its_visits = select(_v.id).where(_v.study_id == study.id, _v.import_id == import_id)
    about_them = corrections.c.study_id == study.id, corrections.c.observation_id.in_(its_visits)
    connection.execute(delete(corrections).where(*about_them))


def used_by_others(connection: Connection, study: Study, import_id: int) -> Uses:
    others = _o.study_id == study.id, _o.import_id.is_distinct_from(import_id)
    # Apart, since together they could be as many as the observations.
    uses = [select(_o.activity_id, _o.subject_id, null().label("answers")).where(*others)]
    if study.questions:
        nobody = null().label("activity_id"), null().label("subject_id")
        uses.append(select(*nobody, _o.answers).where(*others))
    return [row for query in uses for row in connection.execute(query.distinct())]


def note_undone(connection: Connection, study: Study, import_id: int, who: str, used: Uses) -> None:
    """Retires the names and questions that only it used. `used` may lack the latest taps."""
    name = standing(connection, study, import_id).name
    covered = covered_rounds.c.study_id == study.id, covered_rounds.c.import_id == import_id
    connection.execute(delete(covered_rounds).where(*covered))
    connection.execute(
        update(imports).where(imports.c.id == import_id).values(undone_at=clock.now())
    )
    counted = _o.study_id == study.id, _o.status == Status.COUNTED
    latest = _USES.add_columns(_o.import_id).where(*counted).order_by(_o.sort_key.desc())
    since = connection.execute(latest.limit(_LATEST))
    used = [*used, *(row for row in since if row.import_id != import_id)]
    visited = select(_v.subject_id).where(
        _v.study_id == study.id, _v.skipped.is_(None), _v.import_id.is_distinct_from(import_id)
    )
    areas = set(connection.scalars(visited.distinct())) if study.has.empty_visits else set()
    for table, ids in (
        (activities, {row.activity_id for row in used} | set(+study.totals.counts)),
        (subjects, {row.subject_id for row in used} | areas),
    ):
        brought = table.c.study_id == study.id, table.c.import_id == import_id
        connection.execute(
            update(table).where(*brought, table.c.id.not_in(ids - {None})).values(retired=True)
        )
    answers.retire_unused(connection, study, import_id, (row.answers for row in used))
    roster.note_retirements(connection, study)
    save(connection, study)
    events.record_import(connection, study.id, who, "undid", name)

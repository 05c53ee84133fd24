"""Undo an import or delete a study: hidden in one short transaction, then swept in steps."""

from typing import Any

from sqlalchemy import ColumnElement, Connection, Table, delete, select

from app.errors import Conflict
from app.exchange import import_history
from app.language import _
from app.observations import counting
from app.store import observation_tables, tables
from app.store.database import Database
from app.store.observation_tables import observations, visits
from app.store.tables import credentials, jobs, studies
from app.studies import setup, steps
from app.studies.model import Source, Study
from app.studies.steps import Job
from app.studies.storage import load, save

SWEEP_IMPORT, SWEEP_STUDY = "sweep import", "sweep study"
# What else can grow without limit.
_LONG_TABLES = (
    observation_tables.visits,
    tables.rounds,
    observation_tables.corrections,
    tables.day_counts,
)

_o, _v = observations.c, visits.c


def delete_study(database: Database, study_id: int, typed_title: str) -> None:
    with database.write() as connection:
        study = load(connection, study_id, lock=True)
        setup.check_title(study, typed_title)
        save(connection, study, hidden=True)
        connection.execute(delete(credentials).where(credentials.c.study_id == study_id))
        # Whatever else was being done to the study ends here.
        connection.execute(delete(jobs).where(jobs.c.study_id == study_id))
        job = steps.begin(connection, study, SWEEP_STUDY)
    steps.try_to_finish(database, job)


def undo_import(database: Database, study_id: int, import_id: int, who: str) -> None:
    with database.write() as connection:
        study = load(connection, study_id, lock=True)
        import_history.standing(connection, study, import_id)
        job = steps.begin(connection, study, SWEEP_IMPORT)
    with steps.holding(database, job):
        if not any(_undo(database, job, import_id, who) for _attempt in range(steps.ATTEMPTS)):
            raise Conflict(_("Others are changing this study, so nothing was undone. Try again."))


def _undo(database: Database, job: Job, import_id: int, who: str) -> bool:
    """False if the import's rounds changed while their part of the totals was worked out."""
    with steps.snapshot(database, job) as connection:
        study = load(connection, job.study_id)
        used = import_history.used_by_others(connection, study, import_id)
        one = connection.execute(select(_o.source).where(_o.import_id == import_id).limit(1))
        # Paper is short, and shares its rounds and its looks with taps that are still arriving.
        from_paper = one.scalar() == Source.PAPER
        part = None if from_paper else counting.part_of(connection, study, import_id)
    with steps.step(database, job) as (connection, study):
        if part is None:
            keys = counting.keys_of(connection, study, import_id)
            with counting.changing(connection, study, keys):
                _hide(connection, study, job, import_id)
        elif steps.disturbed(connection, job):
            return False
        else:
            _hide(connection, study, job, import_id)
            counting.include(connection, study, part, -1)
        import_history.note_undone(connection, study, import_id, who, used)
    return True


def _hide(connection: Connection, study: Study, job: Job, import_id: int) -> None:
    import_history.forget_corrections(connection, study, import_id)
    job.import_id = import_id
    steps.store(connection, job)


@steps.finisher(SWEEP_IMPORT)
def _sweep_import(connection: Connection, study: Study, job: Job) -> bool:
    if job.import_id is None:
        return True
    # Where the last step ended, so that no step reads again what others have passed over.
    rest = (_o.import_id == job.import_id) & (_o.seq > job.state.get("after", -(2**63)))
    gone = _delete_some(connection, observations, rest, _o.seq)
    job.state = {"after": gone[-1]} if gone else {}
    if len(gone) == steps.ROWS:
        return False
    its_visits = (_v.study_id == study.id) & (_v.import_id == job.import_id)
    return len(_delete_some(connection, visits, its_visits)) < steps.ROWS


@steps.finisher(SWEEP_STUDY)
def _sweep_study(connection: Connection, study: Study, job: Job) -> bool:
    job.state = {}  # It is no longer an import under way.
    order = _o.status, _o.sort_key, _o.seq
    if _delete_some(connection, observations, _o.study_id == study.id, *order) or any(
        _delete_some(connection, table, table.c.study_id == study.id) for table in _LONG_TABLES
    ):
        return False
    connection.execute(delete(studies).where(studies.c.id == study.id))
    return True


def _delete_some(
    connection: Connection, table: Table, chosen: ColumnElement[bool], *order: ColumnElement[Any]
) -> list[Any]:
    """`order` is that of an index."""
    if connection.dialect.name == "postgresql":
        # Its statistics lag behind an import, and it would sort a million rows at every step.
        connection.exec_driver_sql("SET LOCAL enable_sort = off")
        connection.exec_driver_sql("SET LOCAL enable_seqscan = off")
    (key,) = (one for one in table.primary_key if one.name != "study_id")
    some = select(key).where(chosen).order_by(*order).limit(steps.ROWS)
    found = list(connection.scalars(some))
    own = [chosen] if "study_id" in table.primary_key.columns else []
    connection.execute(delete(table).where(key.in_(found), *own))
    return found

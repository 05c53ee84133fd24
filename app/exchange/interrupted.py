"""Imports that were begun and never ended: the server stopped, or the browser left."""

from datetime import datetime
from typing import NamedTuple
from urllib.parse import parse_qs

from sqlalchemy import Connection, select, update

from app import clock
from app.exchange import removal
from app.store.database import Database
from app.store.tables import jobs, uploads
from app.studies import steps
from app.studies.storage import load

_u, _j = uploads.c, jobs.c


class Interrupted(NamedTuple):
    """`query` opens the upload's preview with the choices that were made."""

    upload_id: int
    name: str
    query: str


def mark(database: Database, upload_id: int, query: str | None) -> None:
    """An import that succeeds uses up its upload, and the mark with it. None takes it off."""
    with database.write() as connection:
        if one := connection.execute(select(_u.user_id, _u.name).where(_u.id == upload_id)).first():
            # The same file, uploaded anew, takes the place of the earlier attempt.
            same = _u.user_id == one.user_id, _u.name == one.name, _u.retry_query.is_not(None)
            connection.execute(update(uploads).where(*same).values(retry_query=None))
        connection.execute(update(uploads).where(_u.id == upload_id).values(retry_query=query))


def of_user(
    connection: Connection, user_id: int | None, study_id: int | None = None
) -> list[Interrupted]:
    marked = select(_u.id, _u.name, _u.retry_query).where(
        _u.user_id == user_id, _u.retry_query.is_not(None)
    )
    found = [Interrupted(*row) for row in connection.execute(marked.order_by(_u.id))]
    if study_id:
        found = [one for one in found if parse_qs(one.query).get("study") == [str(study_id)]]
    live = connection.scalars(select(_j.state).where(_j.held_until > _live_lease()))
    running = {state.get("upload") for state in live}
    return [one for one in found if one.upload_id not in running]


def clear_the_way(database: Database, study_id: int, upload_id: int) -> None:
    """Sweeps up after an earlier import now, so that the study is not busy.

    A holder that was killed keeps its lease for a while, so an earlier import of the same
    upload is ended even if it seems alive.
    """
    with database.write() as connection:
        load(connection, study_id, lock=True)
        own = _j.study_id == study_id, _j.kind == removal.SWEEP_IMPORT
        job = connection.execute(select(jobs).where(*own)).first()
        if job is None:
            return
        sweeping = job.import_id is not None and "upload" not in job.state
        if not (sweeping or job.state.get("upload") == upload_id or job.held_until < _live_lease()):
            return
        taken = steps.take(connection, study_id)
    steps.try_to_finish(database, taken)


def _live_lease() -> datetime:
    """A running import renews its lease before a quarter of it has passed."""
    return clock.now() + steps.LEASE * 2 / 3

"""Long work on a study, in transactions so short that no tap waits for it.

A job is a row in the database, so it outlives its server. Each kind of job has a *finisher*,
which takes it one step towards its end from whatever was last committed:

    @steps.finisher("tidy")
    def _tidy(connection, study, job):
        ...                  # at most `ROWS` rows; `job.state` is stored with them
        return nothing_left

    with database.write() as connection:
        job = steps.begin(connection, study, "tidy")    # with the change that readers see
    steps.finish(database, job)

A study has one job at a time. Its holder renews a lease with each step, and once that has run
out any server finishes the job.
"""

import logging
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from datetime import timedelta
from typing import Any
from uuid import uuid4

from sqlalchemy import ColumnElement, Connection, delete, insert, select, true, update

from app import clock
from app.errors import Conflict, NotFound, Unavailable
from app.language import _
from app.store.database import Database
from app.store.erasing import scrub
from app.store.tables import jobs
from app.studies.model import Study
from app.studies.storage import load, save

ROWS = 500
ATTEMPTS = 3
LEASE = timedelta(seconds=60)
_LOOK_EVERY_SECONDS = 15

_j = jobs.c
logger = logging.getLogger("snapread")


@dataclass
class Job:
    """No reader sees the observations of `import_id`. Each step stores it and `state`."""

    study_id: int
    kind: str
    state: dict[str, Any]
    import_id: int | None = None
    holder: str = field(default_factory=lambda: uuid4().hex)

    @property
    def held(self) -> ColumnElement[bool]:
        return (_j.study_id == self.study_id) & (_j.holder == self.holder)


Finisher = Callable[[Connection, Study, Job], bool]
_finishers: dict[str, Finisher] = {}


def finisher(kind: str) -> Callable[[Finisher], Finisher]:
    return lambda work: _finishers.setdefault(kind, work)


def begin(
    connection: Connection,
    study: Study,
    kind: str,
    state: dict[str, Any] | None = None,
    import_id: int | None = None,
) -> Job:
    """`study` must be locked."""
    if running(connection, study.id):
        raise Conflict(_("This study is busy with another long job. Try again in a few minutes."))
    job = Job(study.id, kind, state or {}, import_id)
    connection.execute(insert(jobs).values(**vars(job), held_until=clock.now() + LEASE))
    return job


def running(connection: Connection, study_id: int) -> str | None:
    """The kind of the study's job."""
    kind: str | None = connection.scalar(select(_j.kind).where(_j.study_id == study_id))
    return kind


@contextmanager
def step(database: Database, job: Job, *, lock: bool = True) -> Iterator[tuple[Connection, Study]]:
    """One transaction, with the study locked unless it only touches hidden rows."""
    with database.write() as connection:
        study = load(connection, job.study_id, lock=lock, hidden=True)
        stored = connection.execute(select(_j.import_id).where(job.held).with_for_update()).first()
        if stored is None:
            raise Conflict(_("The work was interrupted. Reload the page to see where it stands."))
        # A step that was rolled back must not hide an import for the next one to sweep.
        job.import_id = stored.import_id
        yield connection, study
        store(connection, job)


def store(connection: Connection, job: Job) -> None:
    values = {"state": job.state, "import_id": job.import_id, "held_until": clock.now() + LEASE}
    connection.execute(update(jobs).where(job.held).values(values))


@contextmanager
def holding(database: Database, job: Job) -> Iterator[None]:
    """Keeps the lease through long reads, and finishes the job however the block ends."""
    left = threading.Event()

    def renew() -> None:
        while not left.wait(LEASE.total_seconds() / 4):
            with suppress(Unavailable), database.write() as connection:
                held_until = clock.now() + LEASE
                connection.execute(update(jobs).where(job.held).values(held_until=held_until))

    threading.Thread(target=renew, name="lease", daemon=True).start()
    try:
        yield
    finally:
        left.set()
        try_to_finish(database, job)


@contextmanager
def snapshot(database: Database, job: Job) -> Iterator[Connection]:
    """For a long read. A later step asks `disturbed` whether what was read still holds."""
    with step(database, job) as (connection, study):
        # Servers then forget the rounds that they remember, which may have gained hidden rows.
        save(connection, study, setup=False, history=False)
        connection.execute(update(jobs).where(job.held).values(disturbed=False))
    with database.read() as connection:
        yield connection


def note_disturbance(connection: Connection, study_id: int) -> None:
    """Tells the study's job, if it has one, that what it has read may be out of date."""
    connection.execute(update(jobs).where(_j.study_id == study_id).values(disturbed=True))


def disturbed(connection: Connection, job: Job) -> bool:
    return bool(connection.scalar(select(_j.disturbed).where(job.held)))


def end(connection: Connection, job: Job) -> None:
    connection.execute(delete(jobs).where(job.held))


def finish(database: Database, job: Job, stop: threading.Event | None = None) -> None:
    """Call it outside any transaction."""
    done = False
    while not done and not (stop and stop.is_set()):
        with step(database, job) as (connection, study):
            if done := _finishers[job.kind](connection, study, job):
                end(connection, job)
    if done:
        scrub(database)


def finish_abandoned(
    database: Database, *, every: bool = False, stop: threading.Event | None = None
) -> None:
    """`every` is for when no other holder can be alive."""
    for job in _take_over(database, every):
        try_to_finish(database, job, stop)


@contextmanager
def watched(database: Database, *chores: Callable[[Database], None]) -> Iterator[None]:
    """While a server runs, it finishes the jobs that others left, and does the `chores`."""
    stop = threading.Event()
    # One process serves SQLite, so at its start every job is from an earlier one.
    left = _take_over(database, every=database.is_sqlite)

    def watch() -> None:
        for job in left:
            try_to_finish(database, job, stop)
        while not stop.wait(_LOOK_EVERY_SECONDS):
            try:
                finish_abandoned(database, stop=stop)
                for chore in chores:
                    chore(database)
            except Exception:
                logger.exception("Unfinished jobs could not be looked for.")

    thread = threading.Thread(target=watch, name="jobs", daemon=True)
    thread.start()
    try:
        yield
    finally:
        stop.set()
        thread.join()


def try_to_finish(database: Database, job: Job, stop: threading.Event | None = None) -> None:
    try:
        finish(database, job, stop)
    except (Conflict, NotFound):
        pass  # It has ended, or another server has it.
    except Exception:
        logger.exception("A job on study %s failed, and will be tried again.", job.study_id)


def take(connection: Connection, study_id: int) -> Job:
    """The job of a locked study. Its earlier holder fails at the next step."""
    statement = (
        update(jobs)
        .where(_j.study_id == study_id)
        .values(holder=uuid4().hex, held_until=clock.now() + LEASE)
        .returning(_j.study_id, _j.kind, _j.state, _j.import_id, _j.holder)
    )
    return Job(*connection.execute(statement).one())


def _take_over(database: Database, every: bool) -> list[Job]:
    abandoned = true() if every else _j.held_until < clock.now()
    with database.glance() as connection:
        study_ids = connection.scalars(select(_j.study_id).where(abandoned)).all()
    taken = []
    for study_id in study_ids:
        with database.write() as connection:
            try:
                load(connection, study_id, lock=True, hidden=True)
            except NotFound:
                continue
            still = select(_j.study_id).where(_j.study_id == study_id, abandoned).with_for_update()
            if connection.scalar(still):
                taken.append(take(connection, study_id))
    return taken

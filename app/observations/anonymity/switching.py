"""Make a study anonymous for good, by removing from storage whatever points at a subject.

The first transaction makes it anonymous to every reader. Its rounds are then stored again in
steps, and in a random order, since the order of storing is all that `seq` tells.
"""

from collections import Counter
from contextlib import suppress
from dataclasses import dataclass, field

from sqlalchemy import Connection, select, update

from app.errors import Conflict
from app.language import _
from app.observations.anonymity import duplicate_looks, rewrite_rounds
from app.store.database import Database
from app.store.observation_tables import observations, visits
from app.store.tables import imports, rounds, studies, subjects
from app.studies import events as log
from app.studies import setup, steps
from app.studies.model import MomentOutcome, Study
from app.studies.privacy import refuse_small_crews
from app.studies.storage import load, save

KIND = "anonymity"
A_FILE = log.A_FILE
_PENDING = "pending"
_ROWS = 300
_o = observations.c


@dataclass
class _Left:
    """The observations to store again, as (id, round id), and the rounds that have visits."""

    rows: list[tuple[str, str | None]]
    visited: set[str]
    sizes: Counter[str | None]
    done: set[str] = field(default_factory=set)


# By the job's holder. Whoever takes a job over starts it again.
_left: dict[str, _Left] = {}


def make_anonymous_in_steps(database: Database, study_id: int, who: str) -> None:
    with database.write() as connection:
        study = load(connection, study_id, lock=True)
        _switch(connection, study, who)
        job = steps.begin(connection, study, KIND)
    _finish(database, job)


def make_anonymous(connection: Connection, study: Study, who: str) -> None:
    """All in the caller's transaction, which taps have to wait for."""
    _switch(connection, study, who)
    left = _listed(connection, study.id)
    while not _blind_some(connection, study, left):
        pass


def blind_outdated(database: Database) -> None:
    """For anonymous studies of an earlier format or from a backup, before any tap is taken."""
    with database.write() as connection:
        duplicate_looks.forget_old(connection)
        keyed = connection.scalars(select(studies.c.id).where(studies.c.blinding_key.is_not(None)))
        study_ids = [one for one in keyed.all() if not steps.running(connection, one)]
    for study_id in study_ids:
        # Another server may be starting too.
        with suppress(Conflict):
            with database.write() as connection:
                study = load(connection, study_id, lock=True)
                job = steps.begin(connection, study, KIND)
                _erase_names(connection, study)
            _finish(database, job)


def _has_absences(connection: Connection, study: Study) -> bool:
    absent = rounds.c.study_id == study.id, rounds.c.outcome == MomentOutcome.ABSENT
    return connection.scalar(select(rounds.c.id).where(*absent).limit(1)) is not None


def _switch(connection: Connection, study: Study, who: str) -> None:
    if study.anonymous:
        raise Conflict(_("This study is already anonymous."))
    if study.has.moments and (
        _has_observations(connection, study) or _has_absences(connection, study)
    ):
        raise Conflict(
            _(
                "People have already answered by name in this study, so it cannot be made "
                "anonymous. Start a new study that is anonymous from the beginning."
            )
        )
    if study.has.moments:
        setup.refuse_typical_week(study.verdict_on)
    save(connection, study, anonymous=True, blinding_key=_PENDING)
    refuse_small_crews(study)
    _erase_names(connection, study)
    explained = rounds.c.study_id == study.id, rounds.c.missed_reason.is_not(None)
    for key, reason in connection.execute(
        select(rounds.c.id, rounds.c.missed_reason).where(*explained)
    ).all():
        if any(name.casefold() in reason.casefold() for name in study.subject_names.values()):
            chosen = update(rounds).where(*explained, rounds.c.id == key)
            connection.execute(chosen.values(missed_reason=None))
    log.record(connection, study.id, who, "made_anonymous")


def _has_observations(connection: Connection, study: Study) -> bool:
    return connection.scalar(select(_o.seq).where(_o.study_id == study.id).limit(1)) is not None


def _erase_names(connection: Connection, study: Study) -> None:
    """A file may be named after its subject, and its digest would confirm a guess at its rows."""
    own = imports.c.study_id == study.id
    names = set(connection.scalars(select(imports.c.name).where(own)))
    names = set(filter(log.names_a_file, names))
    from_files = update(imports).where(own, imports.c.name.in_(names))
    connection.execute(from_files.values(name=A_FILE, digest=None))
    connection.execute(update(imports).where(own).values(names=None))
    log.erase_file_names(connection, study.id, names)
    connection.execute(
        update(subjects).where(subjects.c.study_id == study.id).values(import_id=None)
    )


def _finish(database: Database, job: steps.Job) -> None:
    with database.read() as connection:
        _left[job.holder] = _listed(connection, job.study_id)
    try:
        steps.finish(database, job)
    finally:
        _left.pop(job.holder, None)


@steps.finisher(KIND)
def _step(connection: Connection, study: Study, job: steps.Job) -> bool:
    left = _left.pop(job.holder, None) or _listed(connection, study.id)
    if not (done := _blind_some(connection, study, left)):
        _left[job.holder] = left
    return done


def _listed(connection: Connection, study_id: int) -> _Left:
    found = connection.execute(select(_o.id, _o.round_id).where(_o.study_id == study_id))
    rows = [(key, round_id) for key, round_id in found]
    duplicate_looks.chance.shuffle(rows)
    visited = select(visits.c.round_id).where(visits.c.study_id == study_id)
    return _Left(rows, set(connection.scalars(visited)), Counter(key for _id, key in rows))


def _blind_some(connection: Connection, study: Study, left: _Left) -> bool:
    """True when nothing is left."""
    lone: list[str] = []
    round_ids: set[str] = set()
    size = 0
    while size < _ROWS and (left.rows or left.visited):
        key, round_id = left.rows.pop() if left.rows else ("", left.visited.pop())
        if round_id is None:
            lone.append(key)
            size += 1
        elif round_id not in left.done:
            left.done.add(round_id)
            round_ids.add(round_id)
            size += left.sizes[round_id] or study.looks_per_round
    rewrite_rounds.rewrite(connection, study, round_ids, lone)
    if left.rows or left.visited:
        return False
    save(connection, study, blinding_key=None)
    return True

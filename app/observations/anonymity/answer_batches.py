"""An anonymous study's self-reports wait here, without their moments, until they can be shuffled.

A waiting answer is *sealed*: nothing shows it. It goes into the open batch. When that is full,
a random few stay behind as the start of the next one, and the rest are counted once none of them
can be changed. So no batch is the answers of a known set of moments, and none holds just one.

"I was not at work" is sealed like any other answer. Its moment is marked as answered, and once
it is unsealed it only adds to the study's `absences`.
"""

import hashlib
import math
import secrets
from collections import Counter
from collections.abc import Sequence
from datetime import datetime
from typing import Any, Literal, NamedTuple
from uuid import uuid4

from sqlalchemy import Connection, delete, func, insert, select, update

from app import clock
from app.language import _
from app.observations import counting, pilot
from app.observations.anonymity import duplicate_looks
from app.observations.anonymity.stored_rows import SCRAMBLE, new_row
from app.observations.rows import UNDATED_KEY
from app.observations.self_report import moments
from app.observations.self_report.moments import Moment
from app.store.database import AnyRow, Database
from app.store.observation_tables import sealed_answers, sealed_batches
from app.store.tables import rounds, studies
from app.studies.model import MomentOutcome, Source, Study
from app.studies.privacy import FEWEST_OBSERVATIONS, FEWEST_SUBJECTS
from app.studies.questions.model import Answers, encode
from app.studies.storage import load, save

STAY_BEHIND = FEWEST_OBSERVATIONS
FULL = STAY_BEHIND + FEWEST_OBSERVATIONS
# Stored in place of an activity's id.
_NOT_AT_WORK = 0

_a, _b = sealed_answers.c, sealed_batches.c


class Given(NamedTuple):
    """With no activity, the person was not at work."""

    activity_id: int | None
    answers: str | None = None


def to_keep(study: Study, activity_id: int | None, answers: Answers) -> Given:
    """Without a person's own answers, such as their team: it is known who has answered."""
    own = {one.id for one in study.questions if one.asked == "of_subject"}
    return Given(activity_id, encode({key: ids for key, ids in answers.items() if key not in own}))


def new_receipt() -> str:
    return secrets.token_urlsafe(24)


def find(connection: Connection, study: Study, moment: Moment, receipt: str | None) -> Given | None:
    """What the holder of the receipt answered for this moment, while it is sealed."""
    row = _row(connection, study, moment, receipt)
    return Given(row.activity_id or None, row.answers) if row else None


def seal(
    connection: Connection,
    study: Study,
    moment: Moment,
    given: Given,
    delay: int,
    receipt: str | None = None,
) -> None:
    """For a moment that has no answer. Without a receipt, nobody can find it again."""
    _mark(connection, study, moment, MomentOutcome.ANSWERED, math.ceil(delay / 60) * 60)
    last = _open_batch(connection, study)
    number, people = (last.number, Counter(last.people)) if last else (1, Counter())
    people[str(moment.subject_id)] += 1
    latest = max(moment.due_at, last.latest) if last else moment.due_at
    key = _key(moment, receipt or new_receipt())
    rows = [*_in(connection, study, number), _sealed(key, given)]
    _store_batch(connection, study, number, people, latest)
    if len(rows) >= FULL and _is_mixed(people, people.total()):
        rows = duplicate_looks.shuffled(rows)
        _store_answers(connection, study, number, rows[STAY_BEHIND:])
        number, rows = number + 1, rows[:STAY_BEHIND]
        _store_batch(connection, study, number, Counter(), latest)
    _store_answers(connection, study, number, rows)
    shift = study.working_days.at(moment.due_at.astimezone(study.zone)).shift
    shifts = sorted(filter(None, {*(study.answered_shifts or ()), shift}))
    save(connection, study, setup=False, history=False, answered_shifts=shifts)
    release(connection, study)


def offer(
    connection: Connection,
    study: Study,
    moment: Moment,
    activity_id: int | None,
    answers: Answers,
    delay: int,
) -> tuple[Literal["recorded", "duplicate", "rejected"], str | None] | None:
    """The status and reason for a program's answer, or None if the study stores answers by name.

    Its id is not stored, since the sender knows whose it is. The moment tells a resend.
    """
    if not study.anonymous:
        return None
    moment = moments.find(connection, study, moment.id) or moment
    if moment.outcome == MomentOutcome.ANSWERED:
        return "duplicate", None
    # A skip is never held for a manager.
    held = study.status != "collecting" and activity_id is not None
    if held or pilot.belongs(study, moment.due_at):
        return "rejected", _(
            "An anonymous study cannot set one answer aside. It takes answers only while it is "
            "collecting, and none for a pilot that has ended."
        )
    seal(connection, study, moment, to_keep(study, activity_id, answers), delay)
    return "recorded", None


def change(
    connection: Connection, study: Study, moment: Moment, receipt: str | None, given: Given | None
) -> bool:
    """None takes the answer back. False if the receipt finds no answer to this moment."""
    if (old := _row(connection, study, moment, receipt)) is None:
        return False
    rows = [row for row in _in(connection, study, old.batch) if row["key"] != old.key]
    if given:
        rows.append(_sealed(old.key, given))
    else:
        _forget(connection, study, moment)
    _store_answers(connection, study, old.batch, rows)
    return True


def count(connection: Connection, study: Study) -> int:
    if not study.seals_answers:
        return 0
    return connection.scalar(select(func.count()).where(_a.study_id == study.id)) or 0


def release(connection: Connection, study: Study, *, ending: bool = False) -> None:
    """Counts what is ready. The study must be locked. At its `ending` no answer can change."""
    ending = ending or study.status == "completed"
    batches, now = _batches(connection, study), clock.now()
    ready = [one for one in batches[:-1] if ending or one.latest < study.open_since(now)]
    rows = [row for one in ready for row in _in(connection, study, one.number)]
    if ending and batches:
        last = _in(connection, study, batches[-1].number)
        if _is_mixed(Counter(batches[-1].people), len(last)):
            ready, rows = list(batches), rows + last
    # Answers that were taken back can leave too few. They wait for the next batch.
    if len(rows) < FEWEST_OBSERVATIONS:
        return
    numbers = [one.number for one in ready]
    connection.execute(delete(sealed_answers).where(_a.study_id == study.id, _a.batch.in_(numbers)))
    connection.execute(
        delete(sealed_batches).where(_b.study_id == study.id, _b.number.in_(numbers))
    )
    at_work = [one for one in duplicate_looks.shuffled(rows) if one["activity_id"] != _NOT_AT_WORK]
    absences = study.absences + len(rows) - len(at_work)
    save(connection, study, setup=False, history=False, absences=absences)
    if at_work:
        counting.add(connection, [study], [_observation(study, one) for one in at_work])


def release_everywhere(database: Database) -> None:
    """Windows end with nobody there, so every server looks now and then."""
    completed = select(studies.c.id).where(studies.c.status == "completed")
    waiting = (
        select(_b.study_id)
        .where(_b.study_id.not_in(select(studies.c.id).where(studies.c.hidden)))
        .group_by(_b.study_id)
        .having((func.count() > 1) | _b.study_id.in_(completed))
    )
    with database.glance() as connection:
        study_ids = connection.scalars(waiting).all()
    for study_id in study_ids:
        with database.write() as connection:
            release(connection, load(connection, study_id, lock=True, hidden=True))


def discard(connection: Connection, study: Study) -> None:
    """When a pilot is set aside, what cannot be shown of it must not count later either."""
    release(connection, study, ending=True)
    for table in (sealed_answers, sealed_batches):
        connection.execute(delete(table).where(table.c.study_id == study.id))
    save(connection, study, answered_shifts=None, absences=0)


def _is_mixed(people: Counter[str], size: int) -> bool:
    """What `people` does not account for stayed behind from a batch that was mixed."""
    several = len(+people) >= FEWEST_SUBJECTS or size - people.total() >= FEWEST_SUBJECTS
    return several and 2 * max(people.values(), default=0) <= size


def _observation(study: Study, sealed: dict[str, Any]) -> dict[str, Any]:
    row = new_row(
        study,
        id=str(uuid4()),
        activity_id=sealed["activity_id"],
        answers=sealed["answers"],
        source=Source.SELF,
        received_at=clock.now(),
    )
    # With one key for all, each batch follows the last, and closed pages stay as they are.
    return row | {"sort_key": UNDATED_KEY + SCRAMBLE}


def _sealed(key: str, given: Given) -> dict[str, Any]:
    return {"key": key, "activity_id": given.activity_id or _NOT_AT_WORK, "answers": given.answers}


def _key(moment: Moment, receipt: str) -> str:
    return hashlib.sha256(f"sealed/{moment.id}/{receipt}".encode()).hexdigest()


def _row(
    connection: Connection, study: Study, moment: Moment, receipt: str | None
) -> AnyRow | None:
    if not receipt:
        return None
    own = _a.study_id == study.id, _a.key == _key(moment, receipt)
    return connection.execute(select(sealed_answers).where(*own)).first()


def _batches(connection: Connection, study: Study) -> Sequence[AnyRow]:
    own = select(sealed_batches).where(_b.study_id == study.id)
    return connection.execute(own.order_by(_b.number)).all()


def _in(connection: Connection, study: Study, number: int) -> list[dict[str, Any]]:
    own = _a.study_id == study.id, _a.batch == number
    found = connection.execute(select(_a.key, _a.activity_id, _a.answers).where(*own))
    return [row._asdict() for row in found]


def _open_batch(connection: Connection, study: Study) -> AnyRow | None:
    own = select(sealed_batches).where(_b.study_id == study.id)
    return connection.execute(own.order_by(_b.number.desc()).limit(1)).first()


def _mark(
    connection: Connection, study: Study, moment: Moment, outcome: str | None, delay: int | None
) -> None:
    own = rounds.c.study_id == study.id, rounds.c.id == moment.id
    connection.execute(update(rounds).where(*own).values(outcome=outcome, delay=delay))


def _forget(connection: Connection, study: Study, moment: Moment) -> None:
    """Or answers that were given and taken back could make a batch look mixed."""
    _mark(connection, study, moment, None, None)
    if last := _open_batch(connection, study):
        people = Counter(last.people) - Counter([str(moment.subject_id)])
        _store_batch(connection, study, last.number, people, last.latest)


def _store_batch(
    connection: Connection, study: Study, number: int, people: Counter[str], latest: datetime
) -> None:
    connection.execute(delete(sealed_batches).where(_b.study_id == study.id, _b.number == number))
    values = {"number": number, "people": dict(sorted(people.items())), "latest": latest}
    connection.execute(insert(sealed_batches).values(study_id=study.id, **values))


def _store_answers(
    connection: Connection, study: Study, number: int, rows: Sequence[dict[str, Any]]
) -> None:
    """All of them anew, since a row's place in the file would tell when it came."""
    connection.execute(delete(sealed_answers).where(_a.study_id == study.id, _a.batch == number))
    if rows:
        placed = [
            row | {"study_id": study.id, "batch": number} for row in duplicate_looks.shuffled(rows)
        ]
        connection.execute(insert(sealed_answers), placed)

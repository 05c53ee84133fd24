"""Visits that gave no observation: a subject that was skipped, or an area that was found empty."""

import hashlib
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from datetime import datetime
from typing import Any
from uuid import UUID

from pydantic import AwareDatetime, BaseModel
from sqlalchemy import Connection, bindparam, delete, insert, select, update

from app import clock, language, words
from app.errors import Invalid
from app.fields import MAX_NAME, is_storable
from app.language import _
from app.observations import counting, pilot
from app.observations.anonymity import answer_batches, changes, intake
from app.observations.anonymity.duplicate_looks import Step, Walks
from app.observations.anonymity.stored_rows import after_merges
from app.observations.recording import Origin, Outcome, objection_to_look, placed, taken
from app.observations.rows import WHOLE_ROUND
from app.observations.self_report import moments, rules
from app.observations.self_report import outcomes as moment_outcomes
from app.observations.self_report.moments import Moment
from app.store.database import AnyRow, chunks
from app.store.observation_tables import SHOWN_VISITS, visits
from app.studies import steps as jobs
from app.studies.model import Source, Status, Study
from app.studies.storage import save

_v = visits.c
_KNOWN = select(_v.study_id, _v.id, _v.fingerprint, SHOWN_VISITS).where(
    _v.id.in_(bindparam("keys", expanding=True))
)


class NewVisit(BaseModel):
    """`skipped` is the reason for a skip, and may be empty. Without it, nobody was there."""

    id: UUID
    round_id: UUID
    observed_at: AwareDatetime
    subject_id: int | None = None
    skipped: str | None = None


def record(
    connection: Connection,
    items: Sequence[tuple[Study, NewVisit, Origin]],
    walks: Walks | None = None,
) -> list[Outcome]:
    """As `recording.record`. A skip adds to no count, so it is never held for a manager."""
    known, hidden = {}, set()
    for chunk in chunks({str(item.id) for _study, item, _origin in items}):
        for study_id, key, fingerprint, shown in connection.execute(_KNOWN, {"keys": chunk}):
            if shown:
                known[study_id, key] = fingerprint
            else:
                hidden.add((study_id, key))
    began = pilot.round_starts(
        connection, [(s, i.round_id, i.observed_at) for s, i, _origin in items]
    )
    asked = moments.named(connection, [(study, item.round_id) for study, item, _origin in items])
    now, steps, outcomes, changed = clock.now(), [], [], {}
    for study, item, origin in items:
        key, moment = str(item.id), asked.get((study.id, str(item.round_id)))
        if stored := known.get((study.id, key)):
            with language.speaking(origin.language):
                outcomes.append(_resent(study, item, stored))
        elif _objection(study, item, origin, now, moment):
            with language.speaking(origin.language):
                reason = _objection(study, item, origin, now, moment)
            outcomes.append(Outcome(id=key, status="rejected", reason=reason))
        elif moment and (sealed := _sealed(connection, study, item, origin, moment)):
            outcomes.append(sealed)
        else:
            row = _new_row(study, item, origin, now, began)
            if moment:
                row |= {
                    "subject_id": moment.subject_id,
                    "look": str(moment.subject_id),
                    "observed_at": moment.due_at,
                }
            steps.append(Step(study, row, study.subject_for(item.subject_id), origin.device_id))
            known[study.id, key], changed[study.id] = row["fingerprint"], study
            outcomes.append(taken(study, key, row["status"], origin.language))
    if steps:
        _displace(connection, hidden & known.keys())
        rows = intake.visits_to_store(connection, steps, walks or Walks())
        _insert(connection, changed.values(), rows)
    return outcomes


def _sealed(
    connection: Connection, study: Study, item: NewVisit, origin: Origin, moment: Moment
) -> Outcome | None:
    """None if the skip is to be stored with its moment."""
    delay = rules.delay(moment, item.observed_at)
    with language.speaking(origin.language):
        found = answer_batches.offer(connection, study, moment, None, {}, delay)
    return Outcome(id=str(item.id), status=found[0], reason=found[1]) if found else None


def _displace(connection: Connection, hidden: Iterable[tuple[int, str]]) -> None:
    """As `counting.displace`."""
    for study_id, key in hidden:
        connection.execute(delete(visits).where(_v.id == key, _v.study_id == study_id))
        jobs.note_disturbance(connection, study_id)


def _insert(connection: Connection, studies: Iterable[Study], rows: list[dict[str, Any]]) -> None:
    with ExitStack() as stack:
        for study in studies:
            keys = [(row["id"], row["round_id"]) for row in rows if row["study_id"] == study.id]
            stack.enter_context(_changing(connection, study, keys, history=False))
        connection.execute(insert(visits), rows)


@contextmanager
def _changing(
    connection: Connection, study: Study, keys: list[tuple[str, str | None]], *, history: bool
) -> Iterator[None]:
    """Only a count study has visits in its totals."""
    if study.has.empty_visits:
        with counting.changing(connection, study, keys, history=history):
            yield
    else:
        yield
        moment_outcomes.settle(connection, study, (round_id for _key, round_id in keys))
        save(connection, study, setup=False, history=False)


def find(connection: Connection, study: Study, visit_id: str) -> AnyRow | None:
    return connection.execute(
        select(visits).where(_v.study_id == study.id, _v.id == visit_id, SHOWN_VISITS)
    ).first()


def undo(connection: Connection, study: Study, row: AnyRow) -> bool:
    """False if it was taken back before. The row stays, so that a resend cannot revive it."""
    if row.status == Status.VOIDED:
        return False
    _change(connection, study, row, status=Status.VOIDED)
    return True


def restore(connection: Connection, study: Study, row: AnyRow) -> str:
    """Returns the status that it gets."""
    (status,) = pilot.statuses_of_stored(connection, study, [row])
    _change(connection, study, row, status=status)
    return status


def explain(connection: Connection, study: Study, row: AnyRow, reason: str | None) -> bool:
    """Only a skip without a reason takes one, which makes a resend harmless."""
    if objection := _objection_to_reason(reason):
        raise Invalid(objection)
    values = changes.storable(study, {"skipped": _one_line(reason)})
    if row.skipped != "" or not values.get("skipped"):
        return False
    _change(connection, study, row, **values)
    return True


def decide_held(connection: Connection, study: Study, *, accept: bool) -> int:
    waiting = select(visits).where(_v.study_id == study.id, _v.status == Status.HELD, SHOWN_VISITS)
    rows = connection.execute(waiting).all()
    for row, status in zip(rows, pilot.statuses_of_stored(connection, study, rows), strict=True):
        _change(connection, study, row, status=status if accept else Status.VOIDED)
    return len(rows)


def set_aside(connection: Connection, study: Study) -> None:
    in_use = update(visits).where(_v.study_id == study.id, _v.status == Status.COUNTED)
    connection.execute(in_use.values(status=Status.PILOT))


def _new_row(
    study: Study, item: NewVisit, origin: Origin, now: datetime, began: pilot.Starts
) -> dict[str, Any]:
    at = min(item.observed_at, now) if origin.source is Source.TAP else item.observed_at
    waits = not study.was_collecting(at) and item.skipped is None
    waits &= origin.source is not Source.PAPER
    waits |= origin.was_removed(at)
    at, status = placed(study, at, began.get((study.id, str(item.round_id))), waits)
    return {
        "study_id": study.id,
        "id": str(item.id),
        "round_id": str(item.round_id),
        **after_merges(study, {"subject_id": item.subject_id}),
        "look": str(study.subject_for(item.subject_id) or WHOLE_ROUND),
        "observed_at": at,
        "skipped": _one_line(item.skipped),
        "status": status.value,
        "source": origin.source.value,
        "observer": origin.observer or None,
        "device_id": origin.device_id,
        "fingerprint": _fingerprint(item),
        "import_id": origin.import_id,
    }


def _change(connection: Connection, study: Study, row: AnyRow, **values: str) -> None:
    chosen = update(visits).where(_v.study_id == study.id, _v.id == row.id)
    with _changing(connection, study, [(row.id, row.round_id)], history="status" in values):
        connection.execute(chosen.values(values))


def _one_line(reason: str | None) -> str | None:
    return reason and " ".join(reason.split())


def _objection(
    study: Study, item: NewVisit, origin: Origin, now: datetime, moment: Moment | None
) -> str | None:
    if moment and item.skipped is None:
        return _("A visit to a moment needs “skipped”. An answer is sent as an observation.")
    objection = rules.objection(study, moment, item.subject_id, now) or objection_to_look(
        study, item.subject_id, item.observed_at, origin, now
    )
    return objection or _objection_to_reason(item.skipped)


def _objection_to_reason(reason: str | None) -> str | None:
    if reason and len(reason) > MAX_NAME:
        return _("The reason is longer than %(most)s characters.", most=words.number(MAX_NAME))
    if reason and not is_storable(reason):
        return _("The reason holds a control character.")
    return None


def _resent(study: Study, item: NewVisit, stored: str) -> Outcome:
    if intake.is_resend(study, stored, _fingerprint(item)):
        return Outcome(id=str(item.id), status="duplicate")
    return Outcome(
        id=str(item.id), status="conflict", reason=_("Another visit already has this id.")
    )


def _fingerprint(item: NewVisit) -> str:
    """Of the content as first sent, so that a resend still matches once a reason is added."""
    kind = "empty" if item.skipped is None else "skipped"
    rest = ascii((clock.to_micros(item.observed_at), item.subject_id, item.skipped))
    digest = hashlib.blake2b(item.round_id.bytes + rest.encode(), digest_size=8)
    return f"{kind}/{digest.hexdigest()}"

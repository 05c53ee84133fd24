"""What a tablet's outbox holds: taps and skips, and what the observer then did about them.

Every entry can be sent any number of times, and one that is refused does not stop the rest.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import Annotated, Any, Literal
from uuid import UUID

from pydantic import BaseModel, Field, TypeAdapter, ValidationError
from sqlalchemy import Connection

from app.access import rejoining
from app.errors import Forbidden, Invalid, SnapreadError
from app.fields import Model, Name, OptionalName, explain, is_storable
from app.language import _, speaking
from app.observations import corrections, counting, lookup, rounds, visits
from app.observations.amending import whole_runs
from app.observations.anonymity import changes, rewrite_rounds
from app.observations.anonymity.duplicate_looks import Walks
from app.observations.anonymity.stored_rows import stored_id
from app.observations.recording import NewObservation, Origin, Outcome, objection_to_details, record
from app.observations.visits import NewVisit
from app.store.database import AnyRow
from app.studies.model import Study
from app.studies.questions import answers
from app.studies.questions.answers import Answer
from app.studies.storage import save


class Tap(NewObservation):
    kind: Literal["tap"]
    # The tablet may have changed hands since the tap.
    observer: OptionalName = ""


class Visit(NewVisit):
    kind: Literal["visit"]
    observer: OptionalName = ""


class Undo(BaseModel):
    kind: Literal["undo"]
    id: UUID
    target: UUID


class Detail(BaseModel):
    """A tap's note, rating or answers, or a skip's reason. Neither waits for it to follow."""

    kind: Literal["detail"]
    id: UUID
    target: UUID
    note: str | None = None
    rating: int | None = None
    skipped: str | None = None
    answers: list[Answer] | None = None


class Miss(BaseModel):
    kind: Literal["miss"]
    id: UUID
    round_id: UUID
    reason: Name


Amendment = Undo | Detail | Miss
Entry = NewObservation | NewVisit | Amendment | Outcome

_ENTRY: TypeAdapter[Tap | Visit | Amendment] = TypeAdapter(
    Annotated[Tap | Visit | Amendment, Field(discriminator="kind")]
)


def read_entry(data: dict[str, Any]) -> Entry:
    """An entry that cannot be read becomes its own refusal."""
    try:
        return _ENTRY.validate_python(data)
    except ValidationError as error:
        key = str(data.get("id"))[:64]
        reason = explain(error.errors()).message
        return Outcome(id=key if is_storable(key) else "", status="rejected", reason=reason)


def apply(connection: Connection, entries: Sequence[tuple[Study, Entry, Origin]]) -> list[Outcome]:
    """Observations and visits go in first, so an amendment may stand before its target."""
    _blind_first(connection, entries)
    walks = Walks({stored_id(s, str(e.target)) for s, e, _origin in entries if isinstance(e, Undo)})
    new_visits = _of_kind(entries, NewVisit)
    beside = [(study, one.round_id, one.observed_at) for study, one, _origin in new_visits]
    looks = _of_kind(entries, NewObservation)
    recorded = iter(of_looks := record(connection, looks, beside, walks))
    _keep_runs_void(connection, looks, of_looks)
    visited = iter(visits.record(connection, new_visits, walks))
    outcomes = []
    for study, entry, origin in entries:
        if isinstance(entry, NewObservation):
            outcomes.append(next(recorded))
        elif isinstance(entry, NewVisit):
            outcomes.append(next(visited))
        elif isinstance(entry, Outcome):
            outcomes.append(entry)
        else:
            try:
                with speaking(origin.language):
                    changed = _amend(connection, study, entry, origin)
                outcome = Outcome(id=str(entry.id), status="recorded" if changed else "duplicate")
            except SnapreadError as error:
                outcome = Outcome(id=str(entry.id), status="rejected", reason=error.message)
            outcomes.append(outcome)
    return outcomes


def _blind_first(connection: Connection, entries: Sequence[tuple[Study, Entry, Origin]]) -> None:
    """In a study that is being made anonymous, what these entries touch goes ahead of the rest."""
    for study in {
        study.id: study for study, _entry, _origin in entries if study.being_blinded
    }.values():
        own = [entry for its_study, entry, _origin in entries if its_study.id == study.id]
        round_ids = {str(key) for one in own if (key := getattr(one, "round_id", None))}
        ids = {str(getattr(one, "target", one.id)) for one in own if not isinstance(one, Outcome)}
        rewrite_rounds.rewrite(connection, study, round_ids, ids)


def _keep_runs_void(
    connection: Connection,
    looks: Sequence[tuple[Study, NewObservation, Origin]],
    outcomes: Sequence[Outcome],
) -> None:
    by_run: dict[tuple[int, str], tuple[Study, list[str]]] = {}
    for (study, look, _origin), outcome in zip(looks, outcomes, strict=True):
        if look.run_id and outcome.status == "recorded":
            by_run.setdefault((study.id, str(look.run_id)), (study, []))[1].append(outcome.id)
    for (_study_id, run_id), (study, ids) in by_run.items():
        whole_runs.void_latecomers(connection, study, run_id, ids, "Snapread")


def _of_kind(
    entries: Sequence[tuple[Study, Entry, Origin]], kind: type[Model]
) -> list[tuple[Study, Model, Origin]]:
    return [
        (study, entry, _as_made(origin, entry))
        for study, entry, origin in entries
        if isinstance(entry, kind)
    ]


def _as_made(origin: Origin, entry: BaseModel) -> Origin:
    observer = vars(entry).get("observer") or origin.observer
    return origin if observer == origin.observer else replace(origin, observer=observer)


def _check_theirs(connection: Connection, study: Study, row: AnyRow, origin: Origin) -> None:
    if row.source != "tap" or not (
        changes.may_amend(study, row, origin.observer, origin.device_id)
        or row.device_id in rejoining.earlier_ids(connection, origin.device_id)
    ):
        raise Forbidden(_("Only the observer who made a tap can change it."))


def _amend(connection: Connection, study: Study, entry: Amendment, origin: Origin) -> bool:
    if isinstance(entry, Miss):
        rounds.explain_miss(connection, study, str(entry.round_id), entry.reason)
        save(connection, study, setup=False, history=False)
        return True
    if visit := visits.find(connection, study, str(entry.target)):
        _check_theirs(connection, study, visit, origin)
        if isinstance(entry, Undo):
            return visits.undo(connection, study, visit)
        return visits.explain(connection, study, visit, entry.skipped)
    row = lookup.find(connection, study, str(entry.target))
    _check_theirs(connection, study, row, origin)
    if isinstance(entry, Undo):
        return corrections.undo(connection, study, row, origin.observer or "")
    objection = answers.objection(study, entry.answers or [], None)
    if reason := objection or objection_to_details(entry.note, entry.rating):
        raise Invalid(reason)
    # Filling blanks only, and never after a correction, makes a resend harmless.
    sent = changes.storable(study, {"note": entry.note or None, "rating": entry.rating})
    values: dict[str, object] = {
        name: value
        for name, value in sent.items()
        if value is not None and getattr(row, name) is None
    }
    if values and corrections.was_changed(connection, study, row.id, values):
        values = {}
    merged = corrections.with_late_answers(connection, study, row, answers.stored(entry.answers))
    if merged != row.answers:
        values["answers"] = merged
    if not values:
        return False
    counting.amend(connection, study, row, values)
    return True

"""Change, void and restore observations. What was there before is always kept."""

import datetime as dt
from collections.abc import Iterable, Mapping, Sequence
from typing import Annotated, Any, TypeVar

from pydantic import BaseModel, Field
from sqlalchemy import Connection, bindparam, func, insert, select, update

from app import clock
from app.access import removals
from app.errors import Conflict, Invalid
from app.fields import Day, Id, Name, Text
from app.files.limits import MAX_RATING
from app.language import _
from app.observations import correction_words, counting, pilot, visits
from app.observations.amending import answers, rivals, times
from app.observations.anonymity.changes import UNDO as UNDO
from app.observations.anonymity.changes import history_row, new_values, storable
from app.observations.lookup import find
from app.observations.rows import look_of
from app.store.database import AnyRow
from app.store.observation_tables import corrections, observations
from app.store.observation_tables import visits as visited
from app.studies import events
from app.studies.model import Status, Study
from app.studies.questions.model import decode, encode

Key = TypeVar("Key")

_HELD = (observations.c.study_id == bindparam("study")) & (observations.c.status == Status.HELD)
_HELD_VISITS = (visited.c.study_id == bindparam("study")) & (visited.c.status == Status.HELD)
_HELD_COUNT = select(
    select(func.count()).where(_HELD).scalar_subquery()
    + select(func.count()).where(_HELD_VISITS).scalar_subquery()
)


class Reason(BaseModel):
    reason: Name


class Change(Reason):
    activity_id: Id
    subject_id: Id | None = None
    note: Text = ""
    rating: Annotated[int, Field(ge=1, le=MAX_RATING)] | None = None
    # By question, with None for unanswered. A question that is left out stays as it is.
    answers: dict[int, tuple[int, ...] | None] = {}
    # Local. One that is left out stays as it is.
    day: Day | None = None
    time: dt.time | None = None


def correct(
    connection: Connection,
    study: Study,
    observation_id: str,
    change: Change,
    who: str,
    shown: Change | None = None,
    *,
    other_look: rivals.Choice = "keep",
) -> None:
    """`shown` is what the manager's form began with. What they left alone is not written."""
    row = find(connection, study, observation_id)
    if change.activity_id not in study.activity_names:
        raise Invalid(_("Choose one of the study's activities."), "activity_id")
    if change.subject_id is not None and change.subject_id not in study.subject_names:
        if study.has.areas:
            raise Invalid(_("Choose one of the study's areas."), "subject_id")
        raise Invalid(_("Choose one of the study's subjects."), "subject_id")
    answers.check_correctable(study, change.answers)
    wanted, answered = _fields(study, change), change.answers
    when, stored_when = _when(change), times.as_shown(study, row)
    if shown:
        when = _edited(when, _when(shown), stored_when)
        wanted = _edited(wanted, _fields(study, shown), row._asdict())
        answered = _edited(answered, shown.answers, decode(row.answers))
    values = {name: value for name, value in wanted.items() if getattr(row, name) != value}
    activity_id, is_new = values.get("activity_id", row.activity_id), "activity_id" in values
    stored = answers.corrected(study, row.answers, answered, activity_id, new_activity=is_new)
    if stored != row.answers:
        values["answers"] = stored
    if "subject_id" in values and study.has.moments:
        raise Invalid(_("This moment belongs to another person."), "subject_id")
    when = stored_when | when
    values |= times.corrected(connection, study, row, when["day"], when["time"])
    if not values:
        raise Invalid(_("Nothing was changed. Change a field, or go back."))
    others = rivals.to_correct(connection, study, row, values, other_look)
    apply_all(connection, study, [(row, values, "change"), *others], who, change.reason)


def void(connection: Connection, study: Study, observation_id: str, reason: str, who: str) -> None:
    row = find(connection, study, observation_id)
    if row.status == Status.VOIDED:
        raise Conflict(_("This observation is already void."))
    apply(connection, study, row, {"status": Status.VOIDED}, "void", who, reason)


def restore(
    connection: Connection,
    study: Study,
    observation_id: str,
    reason: str,
    who: str,
    *,
    other_look: rivals.Choice = "keep",
) -> None:
    row = find(connection, study, observation_id)
    if row.status != Status.VOIDED:
        raise Conflict(_("Only a void observation can be restored."))
    (status,) = pilot.statuses_of_stored(connection, study, [row])
    values = {"status": status}
    others = rivals.to_correct(connection, study, row, values, other_look)
    apply_all(connection, study, [(row, values, "restore"), *others], who, reason)


def is_of_pilot(connection: Connection, study: Study, observation_id: str) -> bool:
    return bool(find(connection, study, observation_id).status == Status.PILOT)


def undo(connection: Connection, study: Study, row: AnyRow, who: str) -> bool:
    """An observer takes a tap back. False if it was taken back before.

    The history decides, not the status: a resent undo must not overrule a manager's restore.
    """
    own = corrections.c.study_id == study.id, corrections.c.observation_id == row.id
    if UNDO in connection.scalars(select(corrections.c.kind).where(*own)).all():
        return False
    apply(connection, study, row, {"status": Status.VOIDED}, UNDO, who, correction_words.UNDONE)
    return True


def was_changed(
    connection: Connection, study: Study, observation_id: str, names: Iterable[str]
) -> bool:
    """Whether a manager has ever corrected one of these fields."""
    changes = select(corrections.c.after).where(
        corrections.c.study_id == study.id, corrections.c.observation_id == observation_id
    )
    return any(name in after for after in connection.scalars(changes).all() for name in names)


def with_late_answers(
    connection: Connection, study: Study, row: AnyRow, sent: str | None
) -> str | None:
    """The row's answers, and those of a tablet's that fill blanks which no manager decided."""
    late = {key: ids for key, ids in decode(sent).items() if key not in decode(row.answers)}
    changes = select(corrections.c.before, corrections.c.after).where(
        corrections.c.study_id == study.id, corrections.c.observation_id == row.id
    )
    for before, after in connection.execute(changes).all() if late else ():
        decided = answers.differing(before.get("answers"), after.get("answers"))
        late = {key: ids for key, ids in late.items() if key not in decided}
        if "activity_id" in after:
            late = answers.applying(study, late, row.activity_id)
    return encode(late | dict(decode(row.answers)))


def held_count(connection: Connection, study: Study) -> int:
    return int(connection.execute(_HELD_COUNT, {"study": study.id}).scalar_one())


def decide_held(connection: Connection, study: Study, *, accept: bool, who: str) -> int:
    """Accept or void what came while the study was not collecting, or from a removed observer."""
    rows = connection.execute(select(observations).where(_HELD), {"study": study.id}).all()
    kind, decided = ("accept", "accepted") if accept else ("void", "discarded")
    removed = removals.absences_by_name(connection, study.id)
    reason = correction_words.HELD_OR_REMOVED if removed else correction_words.HELD
    in_use = pilot.statuses_of_stored(connection, study, rows)
    with counting.changing(connection, study, [(row.id, row.round_id) for row in rows]):
        for row, accepted in zip(rows, in_use, strict=True):
            status = accepted if accept else Status.VOIDED
            _write(connection, study, row, {"status": status}, kind, who, reason)
    if rows:
        events.record(connection, study.id, who, f"{decided}_observations", n=len(rows))
    if empty := visits.decide_held(connection, study, accept=accept):
        events.record(connection, study.id, who, f"{decided}_visits", n=empty)
    return len(rows) + empty


def _fields(study: Study, change: Change) -> dict[str, Any]:
    fields = {name: getattr(change, name) for name in ("activity_id", "rating", "subject_id")}
    return storable(study, fields | {"note": change.note or None})


def _when(change: Change) -> dict[str, Any]:
    return change.model_dump(include={"day", "time"}, exclude_none=True)


def _edited(
    wanted: Mapping[Key, Any], shown: Mapping[Key, Any], stored: Mapping[Key, Any]
) -> dict[Key, Any]:
    """What differs from the form as it was shown, unless someone else has changed it since."""
    edited = {key: value for key, value in wanted.items() if value != shown.get(key)}
    for key, value in edited.items():
        if _as_read(stored.get(key)) not in (_as_read(shown.get(key)), _as_read(value)):
            raise Conflict(
                _(
                    "Someone else changed the same field while this page was open. "
                    "Reload the page to see their change."
                )
            )
    return edited


def _as_read(value: object) -> object:
    """A form trims a note, and rewrites its line ends."""
    return (value.split() or None) if isinstance(value, str) else value


def apply(
    connection: Connection,
    study: Study,
    row: AnyRow,
    values: dict[str, Any],
    kind: str,
    who: str,
    reason: str,
) -> None:
    apply_all(connection, study, [(row, values, kind)], who, reason)


def apply_all(
    connection: Connection,
    study: Study,
    changes: Sequence[tuple[AnyRow, dict[str, Any], str]],
    who: str,
    reason: str,
) -> None:
    """Each is a row, its new values and the kind of correction."""
    keys = {
        (row.id, round_id)
        for row, values, _kind in changes
        for round_id in (row.round_id, values.get("round_id", row.round_id))
    }
    with counting.changing(connection, study, keys):
        for row, values, kind in changes:
            _write(connection, study, row, values, kind, who, reason)


def _in_history(value: object) -> object:
    return value.isoformat() if isinstance(value, dt.date) else value


def _write(
    connection: Connection,
    study: Study,
    row: AnyRow,
    values: dict[str, Any],
    kind: str,
    who: str,
    reason: str,
) -> None:
    logged = [name for name in values if name not in times.DERIVED]
    before = {name: _in_history(getattr(row, name)) for name in logged}
    after = {name: _in_history(values[name]) for name in logged}
    if "answers" in values:
        before["answers"] = answers.apart_from(row.answers, values["answers"])
        after["answers"] = answers.apart_from(values["answers"], row.answers)
    made = {"kind": kind, "made_at": clock.now(), "made_by": who, "reason": reason}
    made |= {"study_id": study.id, "observation_id": row.id, "before": before, "after": after}
    connection.execute(insert(corrections).values(history_row(study, row, made)))
    values = new_values(study, row, values)
    if "subject_id" in values and not study.has.runs:
        values = values | {"look": look_of(row.source, row.round_id, values["subject_id"])}
    connection.execute(update(observations).where(observations.c.seq == row.seq).values(values))

"""A study's subjects. Like activities, they are retired and never deleted."""

from collections.abc import Sequence
from typing import Annotated, Any

from pydantic import BaseModel, Field
from sqlalchemy import Connection, update

from app import clock
from app.errors import Invalid
from app.fields import Id, Name
from app.language import _
from app.scheduling.working_time import MAX_SHIFTS, ClockTime
from app.store.tables import subjects
from app.studies import events, privacy, roster, subject_log
from app.studies.model import Study, Subject
from app.studies.named_lists import by_id, check_names, insert_rows
from app.studies.questions import of_subjects
from app.studies.questions.model import decode
from app.studies.self_report import addresses, drawing, readdressing
from app.studies.shifts import crews, own_shifts
from app.studies.storage import load, save

MAX_SUBJECTS = 1000
MAX_CAPACITY = 100_000


class NewSubject(BaseModel):
    """`answers` holds the names of choices by the name of a question.

    `shifts` are the starts of the shifts in which it is there. None is all of them.
    """

    name: Name
    capacity: Annotated[int, Field(ge=1, le=MAX_CAPACITY)] | None = None
    answers: dict[Name, list[Name] | None] | None = None
    email: addresses.Address = None
    shifts: Annotated[list[ClockTime], Field(max_length=MAX_SHIFTS)] | None = None


class SubjectEdit(NewSubject):
    """A capacity, an address, shifts or an answer that it does not name stay as they are."""

    id: Id | None = None
    retired: bool = False


def add_subjects(
    connection: Connection, study: Study, new: Sequence[NewSubject], import_id: int | None = None
) -> None:
    check_names(study.has.nouns.key, [*study.subjects, *new], MAX_SUBJECTS)
    if study.has.moments:
        addresses.check_unshared([*study.subjects, *new])
    _insert_subjects(connection, study, new, import_id)
    if any(one.shifts for one in new):
        privacy.refuse_small_crews(load(connection, study.id, hidden=True))
    if new and import_id is None:
        drawing.follow_roster(connection, study)


def edit_subjects(
    connection: Connection, study: Study, edits: Sequence[SubjectEdit], who: str = ""
) -> None:
    changed = by_id(edits, study.subject_names)
    for old in study.subjects:
        # A name that only repeated a mistyped address would go on greeting its person.
        if (edit := changed.get(old.id)) and edit.email and edit.name == old.name == old.email:
            changed[old.id] = edit.model_copy(update={"name": edit.email})
    new = [edit for edit in edits if edit.id is None]
    result = [*(changed.get(old.id, old) for old in study.subjects), *new]
    check_names(study.has.nouns.key, result, MAX_SUBJECTS)
    privacy.refuse_too_few(study, sum(not one.retired for one in result))
    answered_anew: set[int] = set()
    since = own_shifts.ALL_ALONG
    if study.totals.n or roster.has_a_past(connection, study):
        since = clock.to_micros(clock.now())
    for old in study.subjects:
        if edit := changed.get(old.id):
            values = _values(study, edit, old) | {"retired": edit.retired}
            values["withdrew"] = old.withdrew and edit.retired
            if "shifts" in edit.model_fields_set:
                values |= _shifts(study, old, crews.starts_of(edit.shifts), since)
            privacy.refuse_change(study, old, values["answers"])
            connection.execute(update(subjects).where(subjects.c.id == old.id).values(values))
            readdressing.end_old_links(connection, study, old, values["email"])
            differences = decode(old.answers).items() ^ decode(values["answers"]).items()
            answered_anew.update(key for key, _choices in differences)
    for one in study.questions:
        # It changes what the earlier observations say.
        if one.id in answered_anew and (n := study.totals.n):
            events.record(connection, study.id, who, "changed_subject_answers", n=n, name=one.name)
    roster.note_retirements(connection, study)
    _insert_subjects(connection, study, new, None)
    after = load(connection, study.id, hidden=True)
    privacy.refuse_small_crews(after, study)
    subject_log.record(connection, study, after, who)
    if study.has.moments:
        _follow_roster(connection, study, after.active_subjects, who)
    save(connection, study)


def withdraw(connection: Connection, study: Study, subject_id: int) -> None:
    """A person leaves by their own wish, which no rule about a study's size can refuse."""
    own = update(subjects).where(subjects.c.id == subject_id)
    connection.execute(own.values(retired=True, withdrew=True))
    roster.note_retirements(connection, study)
    staying = [one for one in study.active_subjects if one.id != subject_id]
    _follow_roster(connection, study, staying, study.subject_names[subject_id])
    save(connection, study)


def _shifts(study: Study, old: Subject, starts: own_shifts.Starts, since: int) -> dict[str, Any]:
    if starts == old.shifts:
        return {}
    return {"shift_history": crews.history_with(study, old, starts, since)}


def _follow_roster(connection: Connection, study: Study, people: list[Subject], who: str) -> None:
    addresses.check_unshared(people)
    drawing.follow_roster(connection, study)
    before, after = {one.id for one in study.active_subjects}, {one.id for one in people}
    for kind, ids in ("people_joined", after - before), ("people_left", before - after):
        if ids and study.schedule:
            events.record(connection, study.id, who, kind, n=len(ids))


def _values(study: Study, given: NewSubject, old: Subject | None = None) -> dict[str, Any]:
    if given.capacity and not study.has.areas:
        raise Invalid(_("Only an area of a count study has a capacity."), "capacity")
    kept = old.capacity if old else None
    email = given.email if "email" in given.model_fields_set or not old else old.email
    return {
        "name": given.name,
        "email": email if study.has.moments else None,
        "capacity": given.capacity if "capacity" in given.model_fields_set else kept,
        "answers": of_subjects.merged(
            study, given.name, old.answers if old else None, given.answers
        ),
    }


def _insert_subjects(
    connection: Connection, study: Study, new: Sequence[NewSubject], import_id: int | None
) -> None:
    spells = roster.spells_of_new(connection, study)
    rows = []
    for one in new:
        blank, starts = Subject(0, one.name, retired=False), crews.starts_of(one.shifts)
        history = crews.history_with(study, blank, starts, own_shifts.ALL_ALONG)
        rows.append(_values(study, one) | {"spells": spells, "shift_history": history})
    insert_rows(connection, subjects, study, rows, import_id)

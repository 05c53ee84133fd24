"""Put what was read from a file into a study, inside the caller's one transaction."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime, time
from functools import partial
from typing import Any
from uuid import NAMESPACE_OID, uuid5

from sqlalchemy import Connection, insert, select, update

from app import clock
from app.exchange import answers, known_rows
from app.exchange.analysis import source_of
from app.fields import MAX_NAME, parse
from app.files import own_headings
from app.files.limits import MAX_ACTIVITIES
from app.files.lists import Entry
from app.files.names import fold, near_twins, rest_of
from app.files.observations import Reading, Row
from app.files.own_workbook import Settings
from app.kinds import Kind
from app.language import pgettext
from app.observations import counting
from app.observations.anonymity.imported import new_ids
from app.observations.anonymity.stored_rows import after_merges, new_row
from app.observations.rows import WHOLE_ROUND
from app.store.observation_tables import observations, visits
from app.store.tables import activities, imports, subjects
from app.studies import activities as choices
from app.studies import classes, roster
from app.studies.activities import NewActivity
from app.studies.merged import Merged
from app.studies.model import Activity, Source, Status, Study, Subject
from app.studies.named_lists import check_count
from app.studies.storage import load
from app.studies.subjects import MAX_SUBJECTS, NewSubject, SubjectEdit, add_subjects, edit_subjects

PROGRESS_ROWS = 5000


def activities_of(reading: Reading) -> list[NewActivity]:
    known = {name: one for name, one in reading.classes.items() if one in classes.ALL}
    return [
        parse(NewActivity, {"name": name, "group": group, "counts_as": known.get(fold(name))})
        for name, group in reading.activities
    ]


def starting_activities(reading: Reading, settings: Settings | None = None) -> list[NewActivity]:
    """A study needs two, even if the file has only one. `settings` has those never seen too."""
    listed = [parse(NewActivity, one) for one in (settings.activities if settings else ())]
    named = {fold(one.name) for one in listed}
    found = listed + [one for one in activities_of(reading) if fold(one.name) not in named]
    if len(found) == 1:
        other = pgettext("activity", "Other")
        of_people = reading.mapping.has.areas and fold(found[0].name) != fold(other)
        found.append(NewActivity(name=other if of_people else rest_of(found[0].name)[:MAX_NAME]))
    return found


def every_activity(study: Study) -> list[Activity | Merged]:
    """A file may name one that was merged. Where two share a name, the later here is taken."""
    return [*study.merged_activities.values(), *study.activities]


def every_subject(study: Study) -> list[Subject | Merged]:
    return [*study.merged_subjects.values(), *study.subjects]


def unknown(names: Sequence[str], known: Sequence[Activity | Subject | Merged]) -> list[str]:
    folded = _by_name(known, names)
    return [name for name in names if fold(name) not in folded]


def check_room(study: Study | None, has: Kind, names: Sequence[str], people: Sequence[str]) -> None:
    """Refuses more activities or subjects than the study, or a new one, could take."""
    check_count(has.nouns.key, len(people), MAX_SUBJECTS)
    if study:
        more = unknown(names, every_activity(study))
        check_count("activities", len(study.activities) + len(more), MAX_ACTIVITIES)
        more = unknown(people, every_subject(study))
        check_count(has.nouns.key, len(study.subjects) + len(more), MAX_SUBJECTS)


def store(connection: Connection, rows: Sequence[dict[str, Any]]) -> None:
    """Rows from `as_stored`, of which those with no activity are empty visits."""
    for table in (observations, visits):
        if own := [row for row in rows if ("activity_id" in row) == (table is observations)]:
            connection.execute(insert(table), own)


def as_stored(
    study: Study,
    reading: Reading,
    rows: Iterable[Row],
    import_id: int,
    continued: dict[str, str] | None = None,
) -> Iterator[dict[str, Any]]:
    """`study` has all the names of `reading`. `continued` are stored rounds by their key."""
    activity_ids = _ids([name for name, _ in reading.activities], every_activity(study))
    subject_ids = _ids(reading.subjects, every_subject(study))
    ids, now = new_ids(study), clock.now()
    encoded = answers.encoder(study, reading.questions)
    # Looks that name no run must not pass for independent ones, so a file's make one run.
    whole_file = str(uuid5(NAMESPACE_OID, f"import/{import_id}")) if study.has.runs else None
    round_ids: dict[str | None, str | None] = {None: whole_file}
    round_ids.update((continued or {}).items())
    for row in rows:
        key, round_id = known_rows.ids_of(study, reading, row)
        if row.round_key not in round_ids:
            round_ids[row.round_key] = round_id or next(ids)
        shared: dict[str, Any] = {
            "id": key or next(ids),
            "status": Status.PILOT if row.in_pilot else Status.COUNTED,
            "subject_id": None if row.subject is None else subject_ids[row.subject],
            "round_id": round_ids[row.round_key],
            "observer": row.observer,
            "import_id": import_id,
        }
        if not row.count:
            yield _empty_visit(study, row, shared)
            continue
        yield new_row(
            study,
            **shared,
            activity_id=activity_ids[row.activity],
            source=source_of(row),
            received_at=now,
            observed_at=row.observed_at,
            observed_on=row.day,
            count=row.count,
            note=row.note,
            rating=row.rating,
            day_name=row.day_name,
            answers=encoded(row.answers),
            delay=row.delay,
            minute_of_day=row.minute_of_day,
        )


def _empty_visit(study: Study, row: Row, shared: dict[str, Any]) -> dict[str, Any]:
    return shared | {
        **after_merges(study, shared),
        "study_id": study.id,
        "status": shared["status"].value,
        "look": str(study.subject_for(shared["subject_id"]) or WHOLE_ROUND),
        "observed_at": row.observed_at
        or datetime.combine(row.day or study.today, time(), study.zone),
        "source": Source.IMPORT.value,
        "fingerprint": "empty" if row.observed_at else counting.UNTIMED,
    }


def take_activities(connection: Connection, study: Study, entries: list[Entry], who: str) -> int:
    """Returns how many were new."""
    new = set(unknown([entry.name for entry in entries], every_activity(study)))
    edits = [
        choices.ActivityEdit.model_validate(entry._asdict())
        for entry in entries
        if entry.name in new
    ]
    choices.edit_activities(connection, study, edits, who)
    return len(edits)


def take_subjects(connection: Connection, study: Study, entries: list[Entry]) -> int:
    new = unknown([entry.name for entry in entries], every_subject(study))
    edit_subjects(connection, study, [SubjectEdit(name=name) for name in new])
    return len(new)


def keeps_roster(study: Study) -> bool:
    """Once moments are drawn, a name in a file of old answers must not get somebody prompted."""
    return study.has.moments and study.plan is not None


def with_names(connection: Connection, study: Study, reading: Reading, import_id: int) -> Study:
    new = set(unknown([name for name, _ in reading.activities], every_activity(study)))
    added = [one for one in activities_of(reading) if one.name in new]
    choices.add_activities(connection, study, added, import_id)
    people = [NewSubject(name=name) for name in unknown(reading.subjects, every_subject(study))]
    add_subjects(connection, study, people, import_id)
    if keeps_roster(study):
        brought = subjects.c.study_id == study.id, subjects.c.import_id == import_id
        connection.execute(update(subjects).where(*brought).values(retired=True, spells=[]))
    answers.add(connection, study, reading.questions, import_id)
    return load(connection, study.id, hidden=True)


def ids_by_name(study: Study, reading: Reading) -> dict[str, dict[str, int]]:
    """Of the file's activities and subjects that the study has, by their folded names."""
    found = {}
    for kind, names, known in (
        ("activities", [name for name, _ in reading.activities], every_activity(study)),
        ("subjects", reading.subjects, every_subject(study)),
    ):
        ids = _by_name(known, names)
        found[kind] = {name: ids[name] for name in map(fold, names) if name in ids}
    return found


def _ids(names: Sequence[str], known: Sequence[Any]) -> list[int]:
    by_name = _by_name(known, names)
    return [by_name[fold(name)] for name in names]


def _by_name(known: Sequence[Activity | Subject | Merged], wanted: Sequence[str]) -> dict[str, int]:
    """“Not Idle” is one activity, in whichever language an import named it."""
    ids = {fold(one.name): one.id for one in known}
    ids |= {name: ids[twin] for name, twin in near_twins(wanted, list(ids)).items()}
    new = {fold(name) for name in wanted} - ids.keys()
    for one in known:
        if isinstance(one, Activity) and (rest := fold(rest_of(one.name))) in new:
            spellings = map(fold, own_headings.in_every_language(partial(rest_of, one.name)))
            if same := [ids[spelling] for spelling in spellings if spelling in ids]:
                ids[rest] = same[0]
    return ids


def bring_back(connection: Connection, study: Study, reading: Reading) -> None:
    """What the undoing of an import retired returns with the next one."""
    undone = select(imports.c.id).where(imports.c.undone_at.is_not(None))
    for table, ids in (
        (activities, _ids([name for name, _ in reading.activities], every_activity(study))),
        (subjects, [] if keeps_roster(study) else _ids(reading.subjects, every_subject(study))),
    ):
        chosen = table.c.id.in_(ids), table.c.import_id.in_(undone), table.c.merged_into.is_(None)
        connection.execute(update(table).where(*chosen).values(retired=False))
    answers.bring_back(connection, study, reading.questions)
    roster.note_retirements(connection, study)

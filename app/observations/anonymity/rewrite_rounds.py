"""Rewrite stored rounds without what an anonymous study may not store. It is idempotent."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import datetime
from typing import Any

from sqlalchemy import ColumnElement, Connection, Table, delete, insert, select

from app.observations import correction_words, counting
from app.observations.anonymity import duplicate_looks
from app.observations.anonymity.changes import UNDO
from app.observations.anonymity.stored_rows import (
    blinded,
    blinded_visit,
    new_seat,
    stored_id,
    veiled,
)
from app.observations.rows import WHOLE_ROUND
from app.store.database import AnyRow, chunks
from app.store.observation_tables import corrections, observations, visits
from app.studies.model import Source, Status, Study
from app.studies.totals import Sighting

_o, _v, _c = observations.c, visits.c, corrections.c


def rewrite(
    connection: Connection, study: Study, round_ids: Collection[str], ids: Collection[str] = ()
) -> None:
    """These rounds, and these observations with their rounds. Every status stays as it is."""
    named = _own(connection, study, observations, _o.id, ids)
    round_ids = {*round_ids, *(row.round_id for row in named if row.round_id)}
    due = counting.due_times(connection, round_ids)
    old = _own(connection, study, observations, _o.round_id, round_ids)
    old_visits = _own(connection, study, visits, _v.round_id, round_ids)
    members: defaultdict[str, tuple[list[AnyRow], list[AnyRow]]] = defaultdict(lambda: ([], []))
    for place, rows in enumerate((old, old_visits)):
        for row in rows:
            members[row.round_id][place].append(row)
    lone = [row for row in named if not row.round_id]
    new: dict[str, dict[str, Any]] = {}
    new_visits: list[dict[str, Any]] = []
    for rows, visited in (*members.values(), *(([row], []) for row in lone)):
        due_at = due.get((study.id, [*rows, *visited][0].round_id))
        seats: defaultdict[str | None, str | None] = defaultdict(new_seat)
        seats.update({None: None, WHOLE_ROUND: WHOLE_ROUND})
        new |= _blinded_round(study, rows, due_at, seats)
        for visit in (row._asdict() for row in visited):
            look = {"look": seats[visit["look"]]}
            new_visits.append(visit | blinded_visit(study, visit, due_at) | look)
    old += lone
    with counting.changing(connection, study, []):
        study.totals.add(_sightings(study, old, due), -1)
        duplicate_looks.replace(connection, old, list(new.values()))
        stored = _own(connection, study, observations, _o.id, [row["id"] for row in new.values()])
        study.totals.add(_sightings(study, stored, due))
    for chunk in chunks(row.id for row in old_visits):
        connection.execute(delete(visits).where(_v.study_id == study.id, _v.id.in_(chunk)))
    if new_visits:
        connection.execute(insert(visits), duplicate_looks.shuffled(new_visits))
    _rewrite_corrections(connection, study, new, {row.id for row in old if _is_named(row)})


def _own(
    connection: Connection, study: Study, table: Table, key: ColumnElement[Any], keys: Iterable[str]
) -> list[AnyRow]:
    found = (connection.execute(select(table).where(key.in_(some))) for some in chunks(keys))
    return [row for rows in found for row in rows if row.study_id == study.id]


def _is_named(row: AnyRow) -> bool:
    """Whether it was stored before the study was anonymous, and so has an exact time of receipt."""
    if row.observed_at:
        return bool(row.subject_id or row.received_at != row.observed_at)
    return bool(row.subject_id or row.received_at.second or row.received_at.microsecond)


def _sightings(study: Study, rows: Iterable[AnyRow], due: counting.Due) -> Iterator[Sighting]:
    """As the totals have them: an exact time was placed in its shift by the minute."""
    counted = [row for row in rows if row.status == Status.COUNTED]
    for view, named in ((study, False), (replace(study, anonymous=False), True)):
        picked: Iterable[Any] = (_sighted(row) for row in counted if _is_named(row) == named)
        yield from counting.sightings(view, picked, due)


def _sighted(row: AnyRow) -> list[Any]:
    values = row._asdict()
    values["weight"] = values["count"]
    return [values[column.name] for column in counting.SIGHTING_COLUMNS]


def _blinded_round(
    study: Study,
    rows: Sequence[AnyRow],
    due_at: datetime | None,
    seats: dict[str | None, str | None],
) -> dict[str, dict[str, Any]]:
    """By each row's former id. All get the round's first time, and whether that was late."""
    timed = [row for row in rows if row.observed_at]
    first = min(timed, key=lambda row: (row.observed_at, row.late), default=None)
    counted = [seats[row.look] for row in rows if row.status == Status.COUNTED and row.look]
    # An import numbers its ids in the order of the file.
    renamed = {
        row.id for row in rows if row.source in (Source.IMPORT, Source.TALLY) and _is_named(row)
    }
    from_a_file = len(renamed) == len(rows) and not due_at
    found = {}
    for row in rows:
        values = row._asdict()
        if first and row.observed_at:
            values.update(observed_at=first.observed_at, late=first.late)
        values |= blinded(study, values, due_at)
        if not _is_named(row) and values["observed_at"] == row.observed_at:
            # Its place was random already, and keeping it keeps the pages as they were.
            values["sort_key"] = row.sort_key
        values["id"] = veiled(row.id) if row.id in renamed else stored_id(study, row.id)
        values["round_id"] = row.round_id and (
            veiled(row.round_id) if from_a_file else row.round_id
        )
        values["look"] = seats[row.look]
        if row.status == Status.SECOND_LOOK and counted:
            # Whoever made the second look knows whose it was, and so whose the first was.
            values["look"] = duplicate_looks.chance.choice(counted)
        found[row.id] = values
    return found


def _rewrite_corrections(
    connection: Connection, study: Study, new: dict[str, dict[str, Any]], named: set[str]
) -> None:
    """In a random order of observations, since undos were made in the order of the walk."""
    histories = defaultdict(list)
    for chunk in chunks(new):
        own = _c.study_id == study.id, _c.observation_id.in_(chunk)
        for one in connection.execute(select(corrections).where(*own).order_by(_c.id)).all():
            stored, values = new[one.observation_id], one._asdict()
            del values["id"]
            values.update(observation_id=stored["id"])
            values.update(before=_impersonal(one.before), after=_impersonal(one.after))
            if one.kind == UNDO:
                values.update(made_at=stored["received_at"], made_by="")
            elif one.observation_id in named:
                values["reason"] = correction_words.REMOVED
            histories[one.observation_id].append(values)
        connection.execute(delete(corrections).where(*own))
    if mixed := duplicate_looks.chance.sample(list(histories.values()), len(histories)):
        connection.execute(insert(corrections), [one for history in mixed for one in history])


def _impersonal(values: dict[str, object]) -> dict[str, object]:
    personal = ("subject_id", "note", "answers", "observed_at", "round_id")
    return {name: value for name, value in values.items() if name not in personal}

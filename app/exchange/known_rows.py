"""Sort a file's rows before an import: those the study already has, the pilot's, and the rest."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import datetime
from typing import NamedTuple
from uuid import UUID

from sqlalchemy import Connection, select

from app.errors import Conflict
from app.files.answers.columns import narrowed
from app.files.names import fold
from app.files.observations import Reading, Row
from app.language import N_, _, ngettext
from app.observations import pilot
from app.observations.anonymity.imported import id_from_file
from app.store.database import chunks
from app.store.observation_tables import SHOWN, SHOWN_VISITS, observations, visits
from app.studies.model import Study

OWN_SUMMARY = N_("This summary has exactly the study's own counts, so it would count them twice.")


class Sifted(NamedTuple):
    """`reading` has the new rows only. `known` is how many observations were left out."""

    reading: Reading
    known: int

    def notice(self) -> str:
        if not self.known:
            return ""
        return ngettext(
            "Left out %(count)s observation that the study already has.",
            "Left out %(count)s observations that the study already has.",
            self.known,
        )


def among(connection: Connection, study: Study, keys: Iterable[str]) -> set[str]:
    """The ids that the study has, whatever became of their observations or visits."""
    stored_as = {key: key for key in keys}
    stored_as |= {id_from_file(study, key): key for key in stored_as}
    o, found = observations.c, set[str]()
    for chunk in chunks(stored_as):
        # With the study in the query, a planner might scan all of its rows for each chunk.
        rows = connection.execute(select(o.id, o.study_id).where(o.id.in_(chunk), SHOWN)).all()
        found.update(stored_as[key] for key, study_id in rows if study_id == study.id)
        if study.has.empty_visits:
            v = visits.c
            query = select(v.id).where(v.id.in_(chunk), v.study_id == study.id, SHOWN_VISITS)
            found.update(connection.scalars(query))
    return found


def is_own_summary(study: Study, counts: Iterable[tuple[str, int]]) -> bool:
    """A summary has no ids, so only its counts can tell."""
    own = {fold(one.name): study.totals.counts[one.id] for one in study.activities}
    given = {fold(name): count for name, count in counts}
    return study.totals.n > 0 and +Counter(given) == +Counter(own)


def sift(connection: Connection, study: Study, reading: Reading, *, again: bool = False) -> Sifted:
    """Only reads. Each row that is left says whether it is the pilot's.

    `again` lets a summary through. Nothing lets an id in twice.
    """
    if reading.is_summary and not again:
        counts = ((reading.activities[row.activity][0], row.count) for row in reading.rows)
        if is_own_summary(study, counts):
            raise Conflict(_(OWN_SUMMARY) + " " + _("To do that, tick “Count it again”."), "again")
    known = 0
    if keys := [row.key for row in (*reading.rows, *reading.empty_visits) if row.key]:
        here = among(connection, study, keys)
        known = sum(row.count for row in reading.rows if row.key in here)
        rows = [row for row in reading.rows if row.key not in here]
        empty = [row for row in reading.empty_visits if row.key not in here]
        if not (rows or empty):
            raise Conflict(_("The study already has every observation in this file."), "file")
        reading = narrowed_to(reading, rows, empty) if here else reading
    if study.pilot_ended_at:
        marked, people = _with_pilot(connection, study, reading), len(reading.rows)
        reading = replace(reading, rows=marked[:people], empty_visits=marked[people:])
    return Sifted(reading, known)


def ids_of(study: Study, reading: Reading, row: Row) -> tuple[str | None, str | None]:
    """An export's rows keep their ids and rounds, so that a later export can be told from them."""
    if not reading.is_export:
        return None, None
    key, round_id = row.key, _uuid(row.round_key)
    return key and id_from_file(study, key), round_id and id_from_file(study, round_id)


def _uuid(text: str | None) -> str | None:
    try:
        return str(UUID(text)) if text else None
    except ValueError:
        return None


def narrowed_to(reading: Reading, rows: Sequence[Row], empty: Sequence[Row]) -> Reading:
    """Names that only known rows use are dropped: they may have been changed since."""
    activities = {old: new for new, old in enumerate(sorted({row.activity for row in rows}))}
    used = sorted({row.subject for row in (*rows, *empty) if row.subject is not None})
    subjects: dict[int | None, int] = {old: new for new, old in enumerate(used)}
    return replace(
        reading,
        activities=[reading.activities[at] for at in activities],
        subjects=[reading.subjects[at] for at in used],
        rows=[
            row._replace(activity=activities[row.activity], subject=subjects.get(row.subject))
            for row in rows
        ],
        questions=narrowed(reading.questions, (row.answers for row in rows)),
        empty_visits=[row._replace(subject=subjects.get(row.subject)) for row in empty],
    )


def _with_pilot(connection: Connection, study: Study, reading: Reading) -> list[Row]:
    rows = reading.rows + reading.empty_visits
    round_ids = {row.round_key: ids_of(study, reading, row)[1] for row in rows}
    stored = pilot.round_starts(
        connection, ((study, round_ids[row.round_key], row.observed_at) for row in rows)
    )
    starts: dict[str | None, datetime] = {}
    for row in rows:
        if row.round_key and row.observed_at:
            at = stored.get((study.id, round_ids[row.round_key] or ""), row.observed_at)
            starts[row.round_key] = min(at, starts.get(row.round_key, at))
    return [
        row._replace(in_pilot=True)
        if pilot.belongs(study, row.observed_at, starts.get(row.round_key), day=row.day)
        else row
        for row in rows
    ]

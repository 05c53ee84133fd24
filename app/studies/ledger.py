"""Keep a study's totals equal to a recount of its observations, in the same transaction."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import groupby, islice
from typing import Any, TypeVar

from sqlalchemy import BindParameter, ColumnElement, Connection, bindparam, insert, select, update

from app.store.database import AnyRow
from app.store.tables import observations
from app.studies.model import Source, Status, Study, save_totals
from app.studies.totals import Sighting, Totals

Item = TypeVar("Item")

_o = observations.c
_COLUMNS = (
    _o.seq,
    _o.activity_id,
    _o["count"].label("weight"),
    _o.round_id,
    _o.source,
    _o.observed_at,
    _o.look,
    _o.status,
    _o.sort_key,
    _o.study_id,
)
_ROWS = select(*_COLUMNS).where(_o.study_id == bindparam("study"))
_INSERT = insert(observations).returning(*_COLUMNS)
# These name no study, so that no planner is tempted to scan one.
_KEYS: BindParameter[Any] = bindparam("keys", expanding=True)
_IN_ROUNDS = select(*_COLUMNS).where(_o.round_id.in_(_KEYS))
_WITH_IDS = select(*_COLUMNS).where(_o.id.in_(_KEYS), _o.round_id.is_(None))
_SET_STATUS = update(observations).where(_o.seq == bindparam("target"))


def counted(study: Study) -> ColumnElement[bool]:
    return (_o.study_id == study.id) & (_o.status == Status.COUNTED)


def chunks(items: Iterable[Item], size: int = 2000) -> Iterator[list[Item]]:
    remaining = iter(items)
    while chunk := list(islice(remaining, size)):
        yield chunk


def add(connection: Connection, studies: Iterable[Study], rows: Sequence[dict[str, Any]]) -> None:
    """Insert new observations of these studies, in a few queries however many there are."""
    touched = {(row["study_id"], row["round_id"]) for row in rows if row["round_id"]}
    before, new = defaultdict(list), defaultdict(list)
    for chunk in chunks({round_id for _, round_id in touched}):
        for row in connection.execute(_IN_ROUNDS, {"keys": chunk}).all():
            if (row.study_id, row.round_id) in touched:
                before[row.study_id].append(row)
    for row in connection.execute(_INSERT, rows).all():
        new[row.study_id].append(row)
    changed = [study for study in studies if study.id in new]
    for study in changed:
        _replace(connection, study, before[study.id], before[study.id] + new[study.id])
    save_totals(connection, changed, history=False)


@contextmanager
def changing(
    connection: Connection, study: Study, keys: Collection[tuple[str, str | None]]
) -> Iterator[None]:
    """Wraps any write to the observations with these (id, round id) keys."""
    lone = [observation_id for observation_id, round_id in keys if round_id is None]
    rounds = {round_id for _, round_id in keys if round_id is not None}
    before = rows_of(connection, study, rounds, lone)
    yield
    _replace(connection, study, before, rows_of(connection, study, rounds, lone))
    save_totals(connection, [study], history=True)


def _replace(
    connection: Connection, study: Study, before: list[AnyRow], after: list[AnyRow]
) -> None:
    """Whole rounds are taken out of the totals as they were, and put back as they are."""
    study.totals.add(sightings(study, (row for row in before if row.status == Status.COUNTED)), -1)
    study.totals.add(sightings(study, _settle_second_looks(connection, study, after)))


def recount(connection: Connection, study: Study) -> None:
    """For changes to many observations at once."""
    ordered = _ROWS.where(_o.status.in_([Status.COUNTED, Status.SECOND_LOOK])).order_by(_o.round_id)
    rows = connection.execute(ordered.execution_options(yield_per=5000), {"study": study.id})
    study.totals = Totals()
    moves: list[dict[str, Any]] = []
    for round_id, members in groupby(rows, lambda row: row.round_id):
        kept: Iterable[AnyRow] = members
        if round_id is not None:
            kept = _first_looks(study, kept, moves)
        study.totals.add(sightings(study, kept))
    if moves:
        connection.execute(_SET_STATUS, moves)
    save_totals(connection, [study], history=True)


def rows_of(
    connection: Connection, study: Study, round_ids: Iterable[str], lone_ids: Iterable[str] = ()
) -> list[AnyRow]:
    """Whatever their status."""
    return [
        row
        for query, keys in ((_IN_ROUNDS, round_ids), (_WITH_IDS, lone_ids))
        for chunk in chunks(keys)
        for row in connection.execute(query, {"keys": chunk}).all()
        if row.study_id == study.id
    ]


def sightings(study: Study, rows: Iterable[AnyRow]) -> Iterator[Sighting]:
    for _, activity_id, weight, round_id, source, observed_at, *_ in rows:
        hour = None if observed_at is None else observed_at.astimezone(study.zone).hour
        yield Sighting(activity_id, weight, round_id, source == Source.TALLY, hour)


def _settle_second_looks(
    connection: Connection, study: Study, rows: Iterable[AnyRow]
) -> list[AnyRow]:
    moves: list[dict[str, Any]] = []
    eligible = (row for row in rows if row.status in (Status.COUNTED, Status.SECOND_LOOK))
    kept = _first_looks(study, eligible, moves)
    if moves:
        connection.execute(_SET_STATUS, moves)
    return kept


def _first_looks(study: Study, rows: Iterable[AnyRow], moves: list[dict[str, Any]]) -> list[AnyRow]:
    """The rows that count: of looks at one subject in one round, only the earliest.

    The status changes that this calls for are added to `moves`.
    """
    looks = defaultdict(list)
    for row in rows:
        looks[row.seq if row.look is None else (row.round_id, row.look)].append(row)
    kept = []
    for same in looks.values():
        if study.anonymous:
            # It keeps no exact times, so the look that counts goes on counting.
            same.sort(key=lambda row: (row.status != Status.COUNTED, row.seq))
        elif len(same) > 1:
            same.sort(key=lambda row: (row.sort_key, row.seq))
        kept.append(same[0])
        for place, row in enumerate(same):
            status = Status.SECOND_LOOK if place else Status.COUNTED
            if row.status != status:
                moves.append({"target": row.seq, "status": status})
    return kept

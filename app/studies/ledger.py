"""Keep a study's totals equal to a recount of its observations, in the same transaction."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from itertools import groupby, islice
from typing import Any, TypeVar

from sqlalchemy import ColumnElement, Connection, bindparam, select, update

from app.store.database import AnyRow
from app.store.tables import observations
from app.studies.model import Source, Status, Study, save
from app.studies.totals import Sighting, Totals

Item = TypeVar("Item")

_o = observations.c
_ROWS = select(
    _o.seq,
    _o.activity_id,
    _o["count"].label("weight"),
    _o.round_id,
    _o.source,
    _o.observed_at,
    _o.look,
    _o.status,
    _o.sort_key,
).where(_o.study_id == bindparam("study"))
_IN_ROUNDS = _ROWS.where(_o.round_id.in_(bindparam("keys", expanding=True)))
_WITH_IDS = _ROWS.where(_o.id.in_(bindparam("keys", expanding=True)), _o.round_id.is_(None))
_SET_STATUS = update(observations).where(_o.seq == bindparam("target"))


def counted(study: Study) -> ColumnElement[bool]:
    return (_o.study_id == study.id) & (_o.status == Status.COUNTED)


def chunks(items: Iterable[Item], size: int = 2000) -> Iterator[list[Item]]:
    remaining = iter(items)
    while chunk := list(islice(remaining, size)):
        yield chunk


@contextmanager
def changing(
    connection: Connection,
    study: Study,
    keys: Collection[tuple[str, str | None]],
    *,
    new: bool = False,
) -> Iterator[None]:
    """Wraps any write to the observations with these (id, round id) keys.

    Their rounds are taken out of the totals before, and put back as they are after.
    """
    lone = [observation_id for observation_id, round_id in keys if round_id is None]
    rounds = {round_id for _, round_id in keys if round_id is not None}
    before = rows_of(connection, study, rounds, () if new else lone)
    yield
    after = _settle_second_looks(connection, study, rows_of(connection, study, rounds, lone))
    study.totals.add(sightings(study, (row for row in before if row.status == Status.COUNTED)), -1)
    study.totals.add(sightings(study, after))
    save(connection, study, setup=False, history=not new, totals=study.totals.to_document())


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
    save(connection, study, totals=study.totals.to_document())


def rows_of(
    connection: Connection, study: Study, round_ids: Iterable[str], lone_ids: Iterable[str] = ()
) -> list[AnyRow]:
    """Whatever their status."""
    return [
        row
        for query, keys in ((_IN_ROUNDS, round_ids), (_WITH_IDS, lone_ids))
        for chunk in chunks(keys)
        for row in connection.execute(query, {"study": study.id, "keys": chunk}).all()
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

"""Which of several looks at one subject in one round counts."""

from collections import defaultdict
from collections.abc import Hashable, Iterable
from typing import Any

from sqlalchemy import Connection, bindparam, update

from app.observations.anonymity.stored_rows import precedence
from app.store.database import AnyRow
from app.store.observation_tables import observations
from app.studies.model import Source, Status, Study

Moves = list[dict[str, Any]]

_SET_STATUS = update(observations).where(observations.c.seq == bindparam("target"))


def settle(connection: Connection, study: Study, rows: Iterable[AnyRow]) -> list[AnyRow]:
    moves: Moves = []
    eligible = (row for row in rows if row.status in (Status.COUNTED, Status.SECOND_LOOK))
    kept = first_looks(study, eligible, moves)
    store(connection, moves)
    return kept


def store(connection: Connection, moves: Moves) -> None:
    if moves:
        connection.execute(_SET_STATUS, moves)


def contested(study: Study, row: AnyRow) -> Hashable | None:
    """What a row shares with those of its round that could make it a second look."""
    if not study.has.areas:
        look: str | None = row.look
        return look
    by_hand = row.weight and row.round_id and row.source in (Source.TAP, Source.PAPER)
    # By `look`, since the counts of two merged areas add up.
    return (row.round_id, row.subject_id and row.look) if by_hand else None


def first_looks(study: Study, rows: Iterable[AnyRow], moves: Moves) -> list[AnyRow]:
    """The rows that count: of looks at one subject in one round, only the earliest.

    The status changes that this calls for are added to `moves`.
    """
    if study.has.areas:
        return _first_counts(study, rows, moves)
    looks = defaultdict(list)
    for row in rows:
        looks[row.seq if row.look is None else (row.round_id, row.look)].append(row)
    kept = []
    for same in looks.values():
        if len(same) > 1:
            same.sort(key=lambda row: precedence(study, row))
        kept.append(same[0])
        for place, row in enumerate(same):
            status = Status.SECOND_LOOK if place else Status.COUNTED
            if row.status != status:
                moves.append({"target": row.seq, "status": status})
    return kept


def _first_counts(study: Study, rows: Iterable[AnyRow], moves: Moves) -> list[AnyRow]:
    """Of tablets and paper forms that count one area in one round, the one that began first.

    All that a program or a file brings counts, since neither says who looked.
    """
    kept = []
    first: dict[Hashable, AnyRow] = {}
    for row in sorted(rows, key=lambda row: (row.sort_key, row.seq or 0)):
        area = contested(study, row)
        counts = area is None or _same_counter(first.setdefault(area, row), row)
        if counts:
            kept.append(row)
        if row.status != (status := Status.COUNTED if counts else Status.SECOND_LOOK):
            moves.append({"target": row.seq, "status": status})
    return kept


def _same_counter(one: AnyRow, other: AnyRow) -> bool:
    """Taps from a saved file name no tablet, and go with their observer's other taps."""
    if (one.source, one.import_id) != (other.source, other.import_id):
        return False
    if one.device_id and other.device_id:
        return bool(one.device_id == other.device_id)
    return bool(one.source == Source.PAPER or one.observer == other.observer)

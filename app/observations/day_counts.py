"""Each day's counts by shift, and its sums over rounds. A tap changes only its own day."""

from collections import Counter
from collections.abc import Mapping
from functools import partial
from typing import Any

from sqlalchemy import Connection, Text, bindparam, cast, delete, insert, select, update

from app.store.database import chunks
from app.store.tables import day_counts
from app.studies.round_sums import RoundSums
from app.studies.week_sums import DayCounts, WeekSums

# A day's `counts` and `sums`, as they are stored.
Stored = tuple[dict[str, Any], dict[str, Any] | None]

_d = day_counts.c
_OF_DAYS = select(_d.study_id, _d.day, _d.counts, _d.sums).where(
    _d.study_id.in_(bindparam("studies", expanding=True)),
    _d.day.in_(bindparam("days", expanding=True)),
)
_SUMS = select(_d.day, cast(_d.sums, Text)).where(_d.study_id == bindparam("study"))
_ONE = (_d.study_id == bindparam("study")) & (_d.day == bindparam("key"))
_INSERT = insert(day_counts).values(study_id=bindparam("study"), day=bindparam("key"))
_UPDATE, _DELETE = update(day_counts).where(_ONE), delete(day_counts).where(_ONE)


def settle(connection: Connection, weeks: Mapping[int, WeekSums], *, store: bool = True) -> None:
    """Bring the weeks of these studies up to their pending changes, in a few queries."""
    days = {key: {*week.pending, *((store and week.day_sums) or ())} for key, week in weeks.items()}
    stored = _read(connection, {study_id: own for study_id, own in days.items() if own})
    new: list[dict[str, Any]] = []
    altered: list[dict[str, Any]] = []
    emptied = []
    for study_id, before in stored.items():
        week = weeks[study_id]
        sums = dict(week.day_sums or {})
        changed = week.settle({day: _counts(own[0]) for day, own in before.items()})
        week.refill(changed, partial(_first_days, connection, study_id))
        for day in days[study_id] if store else ():
            counts, document = before.get(day, ({}, None))
            if day in changed:
                counts = {shift: sorted(one.items()) for shift, one in changed[day].items()}
            if day in sums:
                total = RoundSums.from_document(document or {})
                total.include(sums[day], 1)
                document = total.to_document() if total.n else None
            key = {"study": study_id, "key": day}
            if counts or document:
                (altered if day in before else new).append(
                    key | {"counts": counts, "sums": document}
                )
            elif day in before:
                emptied.append(key)
    for statement, rows in ((_INSERT, new), (_UPDATE, altered), (_DELETE, emptied)):
        if rows:
            connection.execute(statement, rows)


def sums_as_text(connection: Connection, study_id: int) -> list[tuple[str, str]]:
    """Each day with its `RoundSums` in JSON, which tells an unchanged day without being parsed."""
    return [(day, sums) for day, sums in connection.execute(_SUMS, {"study": study_id}).all()]


def forget(connection: Connection, study_id: int) -> None:
    connection.execute(delete(day_counts).where(_d.study_id == study_id))


def _read(connection: Connection, days: Mapping[int, set[str]]) -> dict[int, dict[str, Stored]]:
    found: dict[int, dict[str, Stored]] = {study_id: {} for study_id in days}
    for chunk in chunks(set().union(*days.values())):
        asked = {"studies": list(days), "days": chunk}
        for study_id, day, counts, sums in connection.execute(_OF_DAYS, asked).all():
            found[study_id][day] = counts, sums
    return found


def _counts(stored: Mapping[str, Any]) -> DayCounts:
    return {shift: Counter(dict(pairs)) for shift, pairs in stored.items()}


def _first_days(connection: Connection, study_id: int, most: int) -> list[str]:
    """Of the days with a round in a shift."""
    days = connection.execute(select(_d.day, _d.counts).where(_d.study_id == study_id))
    # Sorted here, since a database's collation may pass over the mark of a named day.
    return sorted(day for day, counts in days if counts)[:most]

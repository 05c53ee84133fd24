"""Each day's counts by shift. A tap changes only its own day."""

from collections import Counter
from collections.abc import Mapping
from functools import partial
from typing import Any

from sqlalchemy import Connection, bindparam, delete, insert, select, update

from app.store.database import chunks
from app.store.tables import day_counts
from app.studies.sums.week_sums import DayCounts, WeekSums

_d = day_counts.c
_OF_DAYS = select(_d.study_id, _d.day, _d.counts).where(
    _d.study_id.in_(bindparam("studies", expanding=True)),
    _d.day.in_(bindparam("days", expanding=True)),
)
_ONE = (_d.study_id == bindparam("study")) & (_d.day == bindparam("key"))
_INSERT = insert(day_counts).values(study_id=bindparam("study"), day=bindparam("key"))
_UPDATE, _DELETE = update(day_counts).where(_ONE), delete(day_counts).where(_ONE)


def settle(connection: Connection, weeks: Mapping[int, WeekSums], *, store: bool = True) -> None:
    """Bring the weeks of these studies up to their pending changes, in a few queries."""
    days = {study_id: set(week.pending) for study_id, week in weeks.items() if week.pending}
    new: list[dict[str, Any]] = []
    altered: list[dict[str, Any]] = []
    emptied = []
    for study_id, before in _read(connection, days).items():
        week = weeks[study_id]
        changed = week.settle(before)
        week.refill(changed, partial(_first_days, connection, study_id))
        for day, shifts in changed.items():
            key = {"study": study_id, "key": day}
            if counts := {shift: sorted(one.items()) for shift, one in shifts.items()}:
                (altered if day in before else new).append(key | {"counts": counts})
            elif day in before:
                emptied.append(key)
    for statement, rows in ((_INSERT, new), (_UPDATE, altered), (_DELETE, emptied)):
        if rows and store:
            connection.execute(statement, rows)


def forget(connection: Connection, study_id: int) -> None:
    connection.execute(delete(day_counts).where(_d.study_id == study_id))


def _read(connection: Connection, days: Mapping[int, set[str]]) -> dict[int, dict[str, DayCounts]]:
    found: dict[int, dict[str, DayCounts]] = {study_id: {} for study_id in days}
    for chunk in chunks(set().union(*days.values())):
        asked = {"studies": list(days), "days": chunk}
        for study_id, day, counts in connection.execute(_OF_DAYS, asked).all():
            found[study_id][day] = {shift: Counter(dict(pairs)) for shift, pairs in counts.items()}
    return found


def _first_days(connection: Connection, study_id: int, most: int) -> list[str]:
    """Of the days with a round in a shift."""
    days = connection.execute(select(_d.day, _d.counts).where(_d.study_id == study_id))
    # Sorted here, since a database's collation may pass over the mark of a named day.
    return sorted(day for day, counts in days if counts)[:most]

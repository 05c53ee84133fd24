"""Read whole rounds, as the totals take them.

In a count study an empty visit is read as a row of weight 0, with the columns of an observation.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from datetime import date, datetime, tzinfo
from itertools import chain
from typing import Any

from sqlalchemy import (
    BigInteger,
    BindParameter,
    ColumnElement,
    Connection,
    bindparam,
    literal,
    null,
    select,
    type_coerce,
)

from app.scheduling.working_days import UNKNOWN, Slot
from app.store.database import AnyRow, chunks
from app.store.observation_tables import SHOWN, SHOWN_VISITS, observations, visits
from app.store.tables import rounds
from app.studies.model import Source, Status, Study
from app.studies.sums.head_sums import WHOLE_SITE
from app.studies.totals import Sighting

# When scheduled rounds were due, by study and round.
Due = Mapping[tuple[int, str | None], datetime]

# A visit is stored with an instant. Where its file gave only a day, this is its fingerprint.
UNTIMED = "untimed"

_o, _v = observations.c, visits.c
SIGHTING_COLUMNS = (
    _o.seq,
    _o.activity_id,
    _o["count"].label("weight"),
    _o.round_id,
    _o.source,
    _o.observed_at,
    _o.observed_on,
    _o.day_name,
    _o.sort_key,
    _o.shift_at,
    _o.subject_id,
)
COLUMNS = (
    *SIGHTING_COLUMNS,
    _o.look,
    _o.status,
    _o.study_id,
    _o.import_id,
    _o.id,
    _o.device_id,
    _o.observer,
)
_OF_A_VISIT: dict[str, ColumnElement[Any]] = {
    **dict(_v.items()),
    "weight": literal(0),
    "sort_key": type_coerce(_v.observed_at, BigInteger),
}
_EMPTY = select(
    *(_OF_A_VISIT.get(one.name, null()).label(one.name) for one in COLUMNS),
    SHOWN_VISITS.label("shown"),
    _v.fingerprint,
).where(_v.skipped.is_(None))
_MARKED = select(*COLUMNS, SHOWN.label("shown"))
# These name no study, so that no planner is tempted to scan one.
KEYS: BindParameter[Any] = bindparam("keys", expanding=True)
_IN_ROUNDS = _MARKED.where(_o.round_id.in_(KEYS))
_EMPTY_IN_ROUNDS = _EMPTY.where(_v.round_id.in_(KEYS))
_WITH_IDS = _MARKED.where(_o.id.in_(KEYS), _o.round_id.is_(None))
_SCHEDULED = select(rounds.c.study_id, rounds.c.id, rounds.c.due_at)
_DUE = _SCHEDULED.where(rounds.c.id.in_(KEYS))


def counted(study: Study) -> ColumnElement[bool]:
    return (_o.study_id == study.id) & (_o.status == Status.COUNTED) & SHOWN


def due_times(connection: Connection, round_ids: Iterable[str]) -> Due:
    return {
        (study_id, round_id): due_at
        for chunk in chunks(round_ids)
        for study_id, round_id, due_at in connection.execute(_DUE, {"keys": chunk}).all()
    }


def all_due_times(connection: Connection, study: Study) -> Due:
    rows = connection.execute(_SCHEDULED.where(rounds.c.study_id == study.id))
    return {(study_id, round_id): due_at for study_id, round_id, due_at in rows}


def rows_of(
    connection: Connection, study: Study, round_ids: Iterable[str], lone_ids: Iterable[str] = ()
) -> list[AnyRow]:
    """Whatever their status."""
    return shown(with_hidden(connection, study, round_ids, lone_ids))


def shown(rows: list[AnyRow]) -> list[AnyRow]:
    """Rows that were just inserted have no mark."""
    return [row for row in rows if getattr(row, "shown", True)]


def with_hidden(
    connection: Connection, study: Study, round_ids: Iterable[str], lone_ids: Iterable[str]
) -> list[AnyRow]:
    lone = (connection.execute(_WITH_IDS, {"keys": chunk}).all() for chunk in chunks(lone_ids))
    found = chain(in_rounds(connection, round_ids, empty=study.has.empty_visits), *lone)
    return [row for row in found if row.study_id == study.id]


def in_rounds(connection: Connection, round_ids: Iterable[str], *, empty: bool) -> list[AnyRow]:
    """Of any study, hidden or not. `empty` takes the empty visits in."""
    return [
        row
        for chunk in chunks(round_ids)
        for query in ((_IN_ROUNDS, _EMPTY_IN_ROUNDS) if empty else (_IN_ROUNDS,))
        for row in connection.execute(query, {"keys": chunk}).all()
    ]


def empty_visits(
    connection: Connection, study: Study, also_import: int | None = None
) -> defaultdict[str, list[AnyRow]]:
    """All that count, by round. Those of `also_import` are given even while it is hidden."""
    found = defaultdict(list)
    if study.has.empty_visits:
        for row in connection.execute(
            _EMPTY.where(_v.study_id == study.id, _v.status == Status.COUNTED)
        ):
            if row.shown or row.import_id == also_import:
                found[row.round_id].append(row)
    return found


def when_visited(visit: AnyRow, zone: tzinfo) -> tuple[datetime | None, date]:
    """Its local time, if that is known, and its day."""
    local = visit.observed_at.astimezone(zone)
    return None if visit.fingerprint == UNTIMED else local, local.date()


def slot_of(
    study: Study,
    due_at: datetime | None,
    local: datetime | None = None,
    day: date | None = None,
    day_name: str | None = None,
) -> Slot:
    """An observation's working day and shift. A round takes those of its first observation.

    A scheduled round belongs to the shift in which it was due, however late it was walked.
    So do totals whose rounds share a shift.
    """
    if due_at:
        return study.working_days.at(due_at.astimezone(study.zone))
    return study.working_days.of(local, day, day_name, study.vagueness)


def sightings(study: Study, rows: Iterable[AnyRow], due: Due | None = None) -> Iterator[Sighting]:
    """The rows start with `SIGHTING_COLUMNS`."""
    zone, groups, heads, due = study.zone, study.group_keys, study.has.empty_visits, due or {}
    last_due, its_slot, classes = None, UNKNOWN, study.class_keys
    for row in rows:
        _, activity, weight, round_id, source, at, day, day_name, order, shift_at, area = row[:11]
        local = at and at.astimezone(zone)
        if not weight and source == Source.IMPORT:
            local, day = when_visited(row, zone)
        if due_at := due.get((study.id, round_id)) or shift_at:
            if due_at is not last_due:
                last_due, its_slot = due_at, slot_of(study, due_at)
            slot = its_slot
        else:
            slot = slot_of(study, None, local, day, day_name)
        tally, hour = source == Source.TALLY, local and local.hour
        area = (area or WHOLE_SITE) if heads else None
        group, counts_as = groups.get(activity), classes.get(activity)
        yield Sighting(
            activity, weight, round_id, tally, hour, group, slot, order, area, None, counts_as
        )

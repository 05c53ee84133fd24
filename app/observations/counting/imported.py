"""An import's part of the totals, and its rows while they are hidden."""

from collections.abc import Collection, Iterable, Iterator
from itertools import chain, groupby

from sqlalchemy import Connection, delete, select

from app.observations.counting.reading import COLUMNS, KEYS, all_due_times, empty_visits, sightings
from app.store.database import AnyRow, AnySelect, chunks
from app.store.observation_tables import SHOWN, observations, visits
from app.studies import steps
from app.studies.model import Status, Study
from app.studies.totals import Totals

_o, _v = observations.c, visits.c
_HIDDEN = select(_o.study_id, _o.id).where(_o.id.in_(KEYS), ~SHOWN)


def part_of(connection: Connection, study: Study, import_id: int) -> Totals:
    """What a file's rows and empty visits, hidden or not, add to the totals. It only reads."""
    due, part = all_due_times(connection, study), Totals()
    for round_id, whole in _its_rounds(connection, study, import_id):
        if round_id is not None:
            whole = list(whole)
            if others := [row for row in whole if row.import_id != import_id]:
                part.add(sightings(study, others, due), -1)
        part.add(sightings(study, whole, due))
    return part


def _its_rounds(
    connection: Connection, study: Study, import_id: int
) -> Iterator[tuple[str | None, Iterable[AnyRow]]]:
    """All that counts in each round that the import has a part in."""
    empty, own = empty_visits(connection, study, import_id), _o.import_id == import_id
    round_ids: AnySelect = select(_o.round_id).where(own).correlate(None)
    if empty:
        visited = select(_v.round_id).where(_v.study_id == study.id, _v.import_id == import_id)
        round_ids = select(round_ids.union(visited).subquery())
    beside = (
        _o.study_id == study.id,
        _o.import_id.is_distinct_from(import_id),
        _o.round_id.in_(round_ids),
    )
    # With OR, PostgreSQL would read a large import's rounds again for every other row.
    both = select(*COLUMNS).where(own).union_all(select(*COLUMNS).where(*beside))
    found = connection.execute(both.order_by("round_id").execution_options(yield_per=2000))
    rows = (row for row in found if row.status == Status.COUNTED)
    for round_id, members in groupby(rows, lambda row: row.round_id):
        yield round_id, chain(members, empty.pop(round_id, ()))
    for round_id, only_empty in empty.items():
        if any(row.import_id == import_id for row in only_empty):
            yield round_id, only_empty


def keys_of(connection: Connection, study: Study, import_id: int) -> list[tuple[str, str | None]]:
    """Of an import's observations and visits, as `changing` takes them."""
    seen = select(_o.id, _o.round_id).where(_o.import_id == import_id)
    visited = select(_v.id, _v.round_id).where(_v.study_id == study.id, _v.import_id == import_id)
    return [(key, round_id) for key, round_id in connection.execute(seen.union_all(visited))]


def hidden_among(connection: Connection, keys: Collection[tuple[int, str]]) -> set[tuple[int, str]]:
    """Of these (study id, id) keys. A hidden row may yet be swept, so it stands in for no tap."""
    return set(keys) & {
        (study_id, key)
        for chunk in chunks(key for _, key in keys)
        for study_id, key in connection.execute(_HIDDEN, {"keys": chunk})
    }


def displace(connection: Connection, hidden: Iterable[tuple[int, str]]) -> None:
    """Hidden rows give way to the taps that have their ids."""
    for study_id, key in hidden:
        connection.execute(delete(observations).where(_o.id == key, _o.study_id == study_id))
        steps.note_disturbance(connection, study_id)

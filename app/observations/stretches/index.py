"""Which stretches a study has, and which of them a change spoils."""

import secrets
from bisect import bisect_left
from collections.abc import Iterable, Sequence
from threading import Lock
from typing import Any, NamedTuple

from cachetools import LRUCache, cached
from sqlalchemy import Connection, bindparam, delete, insert, select

from app.observations.rows import TALLY_KEY
from app.store.database import AnyRow, chunks
from app.store.tables import stretches
from app.studies.model import Study, save

# An observation's place in the order of the pages: its sort key and seq.
Place = tuple[int, int]

LAST_SEQ = 2**63 - 1
START: Place = (TALLY_KEY, LAST_SEQ)
END: Place = (LAST_SEQ, LAST_SEQ)

_s = stretches.c
_BOUNDS = select(_s.id, _s.after_key, _s.after_seq, _s.until_key, _s.until_seq, _s.n).where(
    _s.study_id == bindparam("study")
)


class Stretch(NamedTuple):
    """`n` observations, up to and with `until`. Other sums get another id."""

    id: str
    after: Place
    until: Place
    n: int


def new_id() -> str:
    return secrets.token_hex(8)


def of(connection: Connection, study: Study) -> Sequence[Stretch]:
    """In order, with gaps where some were spoilt."""
    return _stamped(connection, study.id, study.stretched["stamp"]) if study.stretched else ()


@cached(LRUCache(20), lambda _, study_id, stamp: stamp, Lock())
def _stamped(connection: Connection, study_id: int, stamp: str) -> Sequence[Stretch]:
    return _read(connection, study_id)


def _read(connection: Connection, study_id: int) -> list[Stretch]:
    rows = connection.execute(_BOUNDS, {"study": study_id}).all()
    found = (Stretch(key, (a, b), (c, d), n) for key, a, b, c, d, n in rows)
    return sorted(found, key=lambda one: one.until)


def store(connection: Connection, study: Study, new: Sequence[tuple[Stretch, Any]]) -> None:
    """With their sums, which were counted under the study's lock."""
    names = "id", "after_key", "after_seq", "until_key", "until_seq", "n", "sums", "study_id"
    rows = ((one.id, *one.after, *one.until, one.n, sums, study.id) for one, sums in new)
    connection.execute(insert(stretches), [dict(zip(names, row, strict=True)) for row in rows])
    earlier = [study.stretched["until"]] if study.stretched else []
    _stamp(connection, study, [*earlier, *(one.until[0] for one, _ in new)])


def reaches(study: Study, sort_key: int) -> bool:
    """Whether a row at this place could lie in a stretch."""
    return study.stretched is not None and sort_key <= study.stretched["until"]


def spoil(connection: Connection, study: Study, rows: Iterable[AnyRow]) -> None:
    """`rows` are whole rounds, before and after a change. A tap in time costs no query here."""
    if not study.stretched:
        return
    places = {(row.sort_key, row.seq) for row in rows if row.seq and reaches(study, row.sort_key)}
    if not places:
        return
    known, spoilt = _read(connection, study.id), set()
    for key, seq in places:
        # An anonymous study stores its rows again, each with another seq.
        low, high = ((key, 0), (key, LAST_SEQ)) if study.anonymous else ((key, seq),) * 2
        at = bisect_left(known, low, key=lambda one: one.until)
        # So does one that starts after this very row, or it would keep the row's former place.
        while at < len(known) and known[at].after <= high:
            spoilt.add(known[at].id)
            at += 1
    for ids in chunks(spoilt):
        connection.execute(delete(stretches).where(_s.study_id == study.id, _s.id.in_(ids)))
    if spoilt:
        _stamp(connection, study, [one.until[0] for one in known if one.id not in spoilt])


def forget(connection: Connection, study: Study) -> None:
    if study.stretched:
        connection.execute(delete(stretches).where(_s.study_id == study.id))
        _stamp(connection, study, [])


def _stamp(connection: Connection, study: Study, ends: list[int]) -> None:
    stretched = {"until": max(ends), "stamp": new_id()} if ends else None
    save(connection, study, setup=False, history=False, stretched=stretched)

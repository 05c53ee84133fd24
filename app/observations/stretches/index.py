"""Which stretches a study has, and which of them a change spoils."""

import secrets
from bisect import bisect_left
from collections.abc import Iterable, Sequence
from operator import attrgetter
from threading import Lock
from typing import Any, NamedTuple

from cachetools import LRUCache
from sqlalchemy import Connection, bindparam, delete, insert, select

from app.observations.rows import TALLY_KEY
from app.store.database import AnyRow, chunks
from app.store.tables import stretches, studies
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
_STRETCHED = select(studies.c.stretched).where(studies.c.id == bindparam("study"))


class Stretch(NamedTuple):
    """`n` observations, up to and with `until`. Other sums get another id."""

    id: str
    after: Place
    until: Place
    n: int


class Index(NamedTuple):
    """`stored` is in order, with gaps where some were spoilt.

    Up to the first gap, `reached[k]` is the number of observations in the first k.
    """

    stored: list[Stretch]
    reached: list[int]
    stamp: str | None = None


_indexes: LRUCache[int, Index] = LRUCache(50)
_remembering = Lock()


def new_id() -> str:
    return secrets.token_hex(8)


def end_of(run: Sequence[Stretch]) -> Place:
    return run[-1].until if run else START


def of(connection: Connection, study: Study) -> Index:
    return _stamped(connection, study.id, study.stretched)


def _latest(connection: Connection, study: Study) -> list[Stretch]:
    """For a writer, whose transaction may have changed them through another copy of the study."""
    return _stamped(connection, study.id, connection.scalar(_STRETCHED, {"study": study.id})).stored


def _stamped(connection: Connection, study_id: int, stretched: dict[str, Any] | None) -> Index:
    if not stretched:
        return Index([], [0])
    with _remembering:
        known = _indexes.get(study_id)
    if known and known.stamp == stretched["stamp"]:
        return known
    rows = connection.execute(_BOUNDS, {"study": study_id}).all()
    found = [Stretch(key, (a, b), (c, d), n) for key, a, b, c, d, n in rows]
    return _remember(study_id, found, stretched["stamp"])


def _remember(study_id: int, stored: list[Stretch], stamp: str) -> Index:
    """A stamp that is rolled back is never seen again, so it may be remembered at once."""
    made, place = Index(sorted(stored, key=attrgetter("until")), [0], stamp), START
    for one in made.stored:
        if one.after != place:
            break
        place = one.until
        made.reached.append(made.reached[-1] + one.n)
    with _remembering:
        _indexes[study_id] = made
    return made


def store(connection: Connection, study: Study, new: Sequence[tuple[Stretch, Any]]) -> None:
    """With their sums, which were counted under the study's lock."""
    earlier = _latest(connection, study)
    names = "id", "after_key", "after_seq", "until_key", "until_seq", "n", "sums", "study_id"
    rows = ((one.id, *one.after, *one.until, one.n, sums, study.id) for one, sums in new)
    connection.execute(insert(stretches), [dict(zip(names, row, strict=True)) for row in rows])
    _stamp(connection, study, [*earlier, *(one for one, _ in new)])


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
    known, spoilt = _latest(connection, study), set()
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
        _stamp(connection, study, [one for one in known if one.id not in spoilt])


def forget(connection: Connection, study: Study) -> None:
    if study.stretched:
        connection.execute(delete(stretches).where(_s.study_id == study.id))
        _stamp(connection, study, [])


def _stamp(connection: Connection, study: Study, stored: list[Stretch]) -> None:
    stretched = None
    if stored:
        made = _remember(study.id, stored, new_id())
        stretched = {"until": made.stored[-1].until[0], "stamp": made.stamp}
    save(connection, study, setup=False, history=False, stretched=stretched)

"""Cut a study's observations into stretches, and store those that are missing."""

from bisect import bisect_right
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from itertools import islice

from sqlalchemy import Connection, bindparam, select

from app.errors import NotFound, Unavailable
from app.observations import counting
from app.observations.stretches import index
from app.observations.stretches.index import START, Index, Place, Stretch
from app.observations.stretches.sums import Run
from app.store.database import AnyRow, Database, chunks
from app.store.tables import SHOWN, observations, studies
from app.studies.model import Status, Study, load
from app.studies.totals import Sighting, Totals

ROWS = 500
# A stretch may grow by this many. As many of the newest are in none, since their rounds go on.
SLACK = 200
_AT_ONCE = 4

_o = observations.c
_OWN = select(*counting.SIGHTING_COLUMNS).where(
    _o.study_id == bindparam("study"), _o.status == Status.COUNTED, SHOWN
)
_IN_ORDER = _OWN.order_by(_o.sort_key, _o.seq).limit(bindparam("most"))
# Two queries, since SQLite would seek by the key alone, which all undated observations share.
_SAME_KEY = _IN_ORDER.where(_o.sort_key == bindparam("key"), _o.seq > bindparam("seq"))
_LATER_KEY = _IN_ORDER.where(_o.sort_key > bindparam("key"))
# It names no study, so that no planner is tempted to scan one.
_IN_ROUNDS = select(*counting.SIGHTING_COLUMNS, _o.study_id, _o.status).where(
    _o.round_id.in_(bindparam("keys", expanding=True)), SHOWN
)
_OUTSIDE = _IN_ROUNDS.where(
    (_o.sort_key <= bindparam("after")) | (_o.sort_key >= bindparam("until"))
)


def place_of(row: AnyRow) -> Place:
    return row.sort_key, row.seq


def rows_after(connection: Connection, study: Study, place: Place, most: int) -> list[AnyRow]:
    asked = {"study": study.id, "key": place[0], "seq": place[1], "most": most}
    rows = list(connection.execute(_SAME_KEY, asked).all())
    if len(rows) < most:
        rows += connection.execute(_LATER_KEY, asked | {"most": most - len(rows)}).all()
    return rows


def rows_outside(
    connection: Connection, study: Study, round_ids: set[str], after: Place, until: Place
) -> list[AnyRow]:
    """What else these rounds have on the pages."""
    bounds = {"after": after[0], "until": until[0]}
    return [
        row
        for keys in chunks(round_ids)
        for row in connection.execute(_OUTSIDE, bounds | {"keys": keys}).all()
        if row.study_id == study.id and row.status == Status.COUNTED
        if START < place_of(row) <= after or place_of(row) > until
    ]


def sightings(connection: Connection, study: Study, rows: Sequence[AnyRow]) -> list[Sighting]:
    due = counting.due_times(connection, {row.round_id for row in rows} - {None})
    return list(counting.sightings(study, rows, due))


def _is_worthwhile(study: Study) -> bool:
    """Not where rounds span many stretches, nor where sums would tell sealed batches apart."""
    totals = study.totals
    return (
        _on_pages(totals) > ROWS + SLACK
        and totals.sum_m2 <= 10 * ROWS * totals.n
        and not (study.seals_answers or study.being_blinded or totals.outdated)
    )


def are_nearly_stored(connection: Connection, study: Study) -> bool:
    """Whether few observations are in no stored stretch, so that any page is quick to read."""
    stored = index.of(connection, study).stored if _is_worthwhile(study) else ()
    return _on_pages(study.totals) - sum(one.n for one in stored) <= 10 * ROWS


def _on_pages(totals: Totals) -> int:
    return totals.n - totals.tallied


def up_to(connection: Connection, study: Study, n: int) -> tuple[list[Stretch], dict[str, Run]]:
    """From the first to near observation `n`, with the sums of those that are not stored."""
    if not _is_worthwhile(study):
        return [], {}
    known = index.of(connection, study)
    number = bisect_right(known.reached, n) - 1
    found, unstored, n = known.stored[:number], {}, n - known.reached[number]
    further = _after(connection, study, known, number)
    while n > ROWS and (following := next(further, None)) and following[0].n <= n:
        stretch, run = following
        found.append(stretch)
        n -= stretch.n
        if run:
            unstored[stretch.id] = run
    return found, unstored


def _after(
    connection: Connection, study: Study, known: Index, number: int
) -> Iterator[tuple[Stretch, Run | None]]:
    """All but the first `number`. Those that are not stored are counted, and come with sums."""
    place = index.end_of(known.stored[:number])
    left = _on_pages(study.totals) - known.reached[number]
    for stored in known.stored[number:]:
        while place < stored.after:
            stretch, run = _cut(connection, study, place, stored.after)
            yield stretch, run
            place, left = stretch.until, left - stretch.n
        yield stored, None
        place, left = stored.until, left - stored.n
    while left > ROWS + SLACK:
        stretch, run = _cut(connection, study, place, None)
        yield stretch, run
        place, left = stretch.until, left - stretch.n


def _cut(
    connection: Connection, study: Study, after: Place, end: Place | None
) -> tuple[Stretch, Run]:
    """The next stretch of a gap that reaches to `end`, or of the study's newest observations."""
    rows = rows_after(connection, study, after, ROWS + SLACK + 1 if end else ROWS)
    rows = [row for row in rows if not end or place_of(row) <= end]
    if not end or len(rows) > ROWS + SLACK:
        del rows[ROWS:]
        end = place_of(rows[-1])
    others = rows_outside(connection, study, {row.round_id for row in rows} - {None}, after, end)
    ends = {row.round_id: place_of(row) for row in sorted(others, key=place_of)}
    run = Run(open_rounds={key: last for key, last in sorted(ends.items()) if last > end})
    ended = [row for row in (*others, *rows) if row.round_id not in run.open_rounds]
    run.totals.add(sightings(connection, study, ended))
    run.totals.settle(run.days)
    return Stretch(index.new_id(), after, end, len(rows)), run


def fill(
    database: Database,
    study_id: int,
    first: int | None = None,
    pause: Callable[[], None] = lambda: None,
) -> None:
    """Store the missing stretches of the `first` observations, or of all, in short transactions.

    Where nothing can be written, readers go on without them.
    """
    with suppress(Unavailable, NotFound):
        with database.read() as connection:
            lacking = lacks_some(connection, load(connection, study_id), first)
        while lacking:
            with database.write() as connection:
                study = load(connection, study_id, lock=True)
                missing = _missing(connection, study, first)
                if new := [(one, run.to_document()) for one, run in islice(missing, _AT_ONCE)]:
                    index.store(connection, study, new)
            lacking = len(new) == _AT_ONCE
            pause()


def fill_everywhere(database: Database, pause: Callable[[], None]) -> None:
    with database.glance() as connection:
        stored = connection.execute(select(studies.c.id, studies.c.totals)).all()
    for study_id, totals in stored:
        if totals.get("n", 0) > ROWS + SLACK:
            fill(database, study_id, pause=pause)


def lacks_some(connection: Connection, study: Study, first: int | None) -> bool:
    """Whether `fill` has anything to do."""
    if not _is_worthwhile(study):
        return False
    stored, reached, _ = index.of(connection, study)
    if first is not None and first - reached[-1] <= ROWS:
        return False
    return len(reached) <= len(stored) or _on_pages(study.totals) - reached[-1] > ROWS + SLACK


def _missing(
    connection: Connection, study: Study, first: int | None
) -> Iterator[tuple[Stretch, Run]]:
    if not lacks_some(connection, study, first):
        return
    known = index.of(connection, study)
    n = known.reached[-1]
    for stretch, run in _after(connection, study, known, len(known.reached) - 1):
        if run:
            yield stretch, run
        n += stretch.n
        if first is not None and first - n <= ROWS:
            return

"""Cut a study's observations into stretches."""

from collections.abc import Callable, Sequence

from sqlalchemy import Connection, bindparam, select

from app.compat.stretches import index
from app.compat.stretches.index import START, Place, Stretch
from app.compat.stretches.sums import Run
from app.observations import counting
from app.store.database import AnyRow, Database, chunks
from app.store.observation_tables import SHOWN, observations
from app.studies.model import Status, Study
from app.studies.totals import Sighting, Totals

ROWS = 500
# A stretch may grow by this many. As many of the newest are in none, since their rounds go on.
SLACK = 200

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
    """Whether any page is quick to count from the rows."""
    return _on_pages(study.totals) <= 10 * ROWS


def _on_pages(totals: Totals) -> int:
    return totals.n - totals.tallied


def up_to(connection: Connection, study: Study, n: int) -> tuple[list[Stretch], dict[str, Run]]:
    """From the first to near observation `n`, with their sums."""
    found, sums, left = list[Stretch](), {}, _on_pages(study.totals)
    while _is_worthwhile(study) and n > ROWS and left > ROWS + SLACK:
        stretch, run = _cut(connection, study, index.end_of(found))
        found.append(stretch)
        sums[stretch.id], n, left = run, n - stretch.n, left - stretch.n
    return found, sums


def _cut(connection: Connection, study: Study, after: Place) -> tuple[Stretch, Run]:
    rows = rows_after(connection, study, after, ROWS)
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
    """Nothing is stored, and readers get the same sums without."""


def fill_everywhere(database: Database, pause: Callable[[], None]) -> None:
    """See `fill`."""


def lacks_some(connection: Connection, study: Study, first: int | None) -> bool:
    """Whether `fill` has anything to do."""
    return False

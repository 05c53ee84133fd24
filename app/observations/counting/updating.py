"""Change the totals along with the rows, or count them afresh."""

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from itertools import groupby
from typing import Any

from sqlalchemy import Connection, bindparam, select, update

from app.observations import day_counts
from app.observations.counting import second_looks
from app.observations.counting.reading import (
    COLUMNS,
    Due,
    all_due_times,
    due_times,
    empty_visits,
    shown,
    sightings,
    with_hidden,
)
from app.observations.self_report import outcomes
from app.store.database import AnyRow, Database
from app.store.observation_tables import SHOWN, observations
from app.store.tables import studies
from app.studies import steps
from app.studies.edit_log import EditLog
from app.studies.model import Status, Study
from app.studies.storage import load, save_totals
from app.studies.totals import Totals

Counting = Callable[[Connection, Study], Totals | None]

_counter: ContextVar[Counting | None] = ContextVar("counter", default=None)
_o = observations.c
_ROWS = select(*COLUMNS).where(_o.study_id == bindparam("study"), SHOWN)


@contextmanager
def changing(
    connection: Connection,
    study: Study,
    keys: Collection[tuple[str, str | None]],
    *,
    history: bool = True,
) -> Iterator[None]:
    """Wraps any write to the observations or visits with these (id, round id) keys.

    `history` is False for one that only adds to them.
    """
    lone = [observation_id for observation_id, round_id in keys if round_id is None]
    round_ids = {round_id for _, round_id in keys if round_id is not None}
    before = with_hidden(connection, study, round_ids, lone)
    yield
    after = with_hidden(connection, study, round_ids, lone)
    replace(connection, study, before, after, due_times(connection, round_ids))
    outcomes.settle(connection, study, round_ids)
    if history and not keys:
        # Any row may have been rewritten, under a new round id too.
        study.totals.edits = EditLog()
    elif history:
        edited = [*round_ids, *(row.seq for row in (*before, *after) if not row.round_id)]
        study.totals.edits = study.totals.edits.noting(edited, study.revision, history=True)
    store(connection, [study], history=history)


def amend(connection: Connection, study: Study, row: AnyRow, values: dict[str, Any]) -> None:
    """Fills in details that no total rests on, such as answers. It is not a correction."""
    connection.execute(update(observations).where(_o.seq == row.seq).values(values))
    edited = [row.round_id or row.seq]
    study.totals.edits = study.totals.edits.noting(edited, study.revision, history=False)
    store(connection, [study], history=False)


def replace(
    connection: Connection, study: Study, before: list[AnyRow], after: list[AnyRow], due: Due
) -> None:
    """Whole rounds are taken out of the totals as they were, and put back as they are."""
    if study.totals.outdated:
        recount(connection, study)
        return
    if any(row.import_id for row in (*before, *after)):
        steps.note_disturbance(connection, study.id)
        before, after = shown(before), shown(after)
    if study.touched is not None:
        _note_touched(connection, study, [*before, *after])
    were_counted = (row for row in before if row.status == Status.COUNTED)
    study.totals.add(sightings(study, were_counted, due), -1)
    study.totals.add(sightings(study, second_looks.settle(connection, study, after), due))


def _note_touched(connection: Connection, study: Study, rows: list[AnyRow]) -> None:
    assert study.touched is not None
    study.touched = {
        "rounds": [*{*study.touched["rounds"], *(row.round_id for row in rows if row.round_id)}],
        "lone": [*{*study.touched["lone"], *(row.id for row in rows if not row.round_id)}],
    }
    connection.execute(
        update(studies).where(studies.c.id == study.id).values(touched=study.touched)
    )


def store(connection: Connection, changed: Sequence[Study], *, history: bool) -> None:
    day_counts.settle(connection, {study.id: study.totals.week for study in changed})
    save_totals(connection, changed, history=history)


def recount(connection: Connection, study: Study) -> None:
    """For changes to many observations at once, and to the groups, working time or time zone."""
    ready = _counter.get()
    study.totals = (ready(connection, study) if ready else None) or _count_and_settle(
        connection, study
    )
    day_counts.forget(connection, study.id)
    steps.note_disturbance(connection, study.id)
    store(connection, [study], history=True)


@contextmanager
def counting_by(counter: Counting) -> Iterator[None]:
    """Within it, `recount` first asks `counter` for the totals."""
    token = _counter.set(counter)
    try:
        yield
    finally:
        _counter.reset(token)


def count(connection: Connection, study: Study) -> Totals:
    """The totals of the stored rows, with their days not yet settled. It only reads."""
    return _count(connection, study, [])


def _count_and_settle(connection: Connection, study: Study) -> Totals:
    moves: second_looks.Moves = []
    totals = _count(connection, study, moves)
    second_looks.store(connection, moves)
    return totals


def _count(connection: Connection, study: Study, moves: second_looks.Moves) -> Totals:
    due, totals = all_due_times(connection, study), Totals()
    empty = empty_visits(connection, study)
    ordered = _ROWS.where(_o.status.in_([Status.COUNTED, Status.SECOND_LOOK])).order_by(_o.round_id)
    rows = connection.execute(ordered.execution_options(yield_per=5000), {"study": study.id})
    for round_id, members in groupby(rows, lambda row: row.round_id):
        kept: Iterable[AnyRow] = members
        if round_id is not None:
            kept = [*second_looks.first_looks(study, kept, moves), *empty.pop(round_id, ())]
        totals.add(sightings(study, kept, due))
    for only_empty in empty.values():
        totals.add(sightings(study, only_empty, due))
    return totals


def include(
    connection: Connection, study: Study, part: Totals, sign: int = 1, import_id: int | None = None
) -> None:
    """Its cost grows with the days in `part`, and not with the rows. `import_id` is unused."""
    if study.totals.outdated:
        recount(connection, load(connection, study.id))
        return
    study.totals.include(part, sign)
    store(connection, [study], history=True)


def catch_up(connection: Connection, study: Study) -> None:
    """Ends every change of set-up. The study is loaded again, with what was just added to it."""
    if study.totals.outdated:
        recount(connection, fresh := load(connection, study.id))
        study.totals = fresh.totals


def recount_outdated(database: Database) -> None:
    """Studies from an earlier format get the sums that it did not keep."""
    with database.read() as connection:
        stored = connection.execute(select(studies.c.id, studies.c.totals)).all()
    for study_id, totals in stored:
        if Totals.from_document(totals).outdated:
            with database.write() as connection:
                recount(connection, load(connection, study_id, lock=True))

"""The queries that fetch counted observations as blocks."""

from bisect import bisect_left
from collections.abc import Collection, Iterator

from sqlalchemy import Connection, bindparam, func, select

from app.observations import counting
from app.observations.counting.reading import KEYS
from app.results.columns.blocks import SELECTED, Block
from app.store import by_column
from app.store.database import AnyRow, chunks
from app.store.observation_tables import SHOWN, observations
from app.store.tables import rounds, studies
from app.studies.model import Status, Study

PART_ROWS = 5000

_o, _r = observations.c, rounds.c
# Written as expressions, so that no planner goes through all of the study's rows by its index.
_OWN = (_o.study_id + 0 == bindparam("study")) & SHOWN
_COUNTED = select(*SELECTED).where(_OWN, _o.status.concat("") == Status.COUNTED.value)
_IN_ROUNDS, _WITH_SEQS = (_COUNTED.where(key.in_(KEYS)) for key in (_o.round_id, _o.seq))
_AFTER = (
    select(_o.seq, _o.round_id)
    .where(_OWN, _o.seq > bindparam("seq"))
    .order_by(_o.seq)
    .limit(bindparam("most"))
)
_SCHEDULED = select(_r.id, _r.shift, _r.sample, _r.due_at).where(_r.study_id == bindparam("study"))
_SOME_SCHEDULED = _SCHEDULED.where(_r.id.in_(KEYS))
_STATE = select(studies.c.revision, select(func.max(_o.seq)).scalar_subquery()).where(
    studies.c.id == bindparam("study")
)


def state(connection: Connection, study: Study) -> tuple[int | None, int]:
    """The study's stored revision, and the highest `seq` of any study."""
    revision, seq = connection.execute(_STATE, {"study": study.id}).first() or (None, None)
    return revision, seq or 0


def everything(connection: Connection, study: Study) -> Block:
    scheduled = _all_scheduled(connection, study)
    return Block.of(
        study, scheduled, by_column.blocks(connection, study.id, Status.COUNTED, SELECTED)
    )


def added_after(connection: Connection, study: Study, seq: int, most: int) -> list[AnyRow]:
    """The `seq` and round id of rows of any status."""
    return list(connection.execute(_AFTER, {"study": study.id, "seq": seq, "most": most}))


def some(
    connection: Connection, study: Study, round_ids: Collection[str], seqs: Collection[int]
) -> Block:
    """`seqs` are of rows that have no round."""
    rows: list[AnyRow] = []
    planned: list[AnyRow] = []
    asked = (
        (_IN_ROUNDS, round_ids, rows),
        (_WITH_SEQS, seqs, rows),
        (_SOME_SCHEDULED, round_ids, planned),
    )
    for query, keys, found in asked:
        for chunk in chunks(keys):
            found += connection.execute(query, {"study": study.id, "keys": chunk})
    return _block(study, {one.id: one for one in planned}, rows)


def in_parts(connection: Connection, study: Study) -> Iterator[Block]:
    """About `PART_ROWS` at a time."""
    scheduled, held = _all_scheduled(connection, study), list[AnyRow]()
    query = select(*SELECTED).where(counting.counted(study)).order_by(_o.round_id)
    with connection.execute(query.execution_options(yield_per=PART_ROWS)) as result:
        for rows in result.partitions(PART_ROWS):
            held += rows
            # The last round may go on in the next partition.
            last = held[-1].round_id
            end = bisect_left(held, True, key=lambda row: last is not None and row.round_id == last)
            if end:
                yield _block(study, scheduled, held[:end])
                del held[:end]
    if held:
        yield _block(study, scheduled, held)


def _block(study: Study, scheduled: dict[str, AnyRow], rows: list[AnyRow]) -> Block:
    return Block.of(study, scheduled, [zip(*rows, strict=True)] if rows else [])


def _all_scheduled(connection: Connection, study: Study) -> dict[str, AnyRow]:
    return {one.id: one for one in connection.execute(_SCHEDULED, {"study": study.id})}

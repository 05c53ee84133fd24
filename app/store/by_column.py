"""Read many observations by column.

The database writes each column as one JSON array. That takes half the time of a driver's rows.
"""

import json
from collections.abc import Iterator, Sequence
from typing import Any

from sqlalchemy import ColumnElement, Connection, Text, cast, func, select, tuple_

from app.store.observation_tables import SHOWN, observations

BLOCK_ROWS = 20_000

_o = observations.c
_ORDER = _o.sort_key, _o.seq


def blocks(
    connection: Connection, study_id: int, status: str, columns: Sequence[ColumnElement[Any]]
) -> Iterator[Iterator[list[Any]]]:
    """For each block of rows, each column's values as JSON has them: a date is text."""
    gather = func.json_group_array if connection.dialect.name == "sqlite" else func.json_agg
    arrays = select(*(cast(gather(one), Text) for one in columns)).where(SHOWN)
    rest = wanted = (_o.study_id == study_id) & (_o.status == status)
    while True:
        # Hidden rows count towards a block, so that the index alone tells where it ends.
        ends = select(*_ORDER).where(rest).order_by(*_ORDER).offset(BLOCK_ROWS - 1).limit(1)
        last = connection.execute(ends).first()
        block = rest & (tuple_(*_ORDER) <= tuple(last)) if last else rest
        yield (json.loads(one or "[]") for one in connection.execute(arrays.where(block)).one())
        if last is None:
            return
        rest = wanted & (tuple_(*_ORDER) > tuple(last))

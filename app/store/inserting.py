"""Insert rows in few statements, with little work for each value.

SQLAlchemy and psycopg take longer to bind a tap's values than the database takes to store them.
"""

import json
from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache
from operator import itemgetter
from typing import Any

from sqlalchemy import Connection, Dialect, Table

from app.store.database import chunks

_ROWS = 200


def insert_rows(connection: Connection, table: Table, rows: Sequence[Mapping[str, Any]]) -> None:
    """In their order. All name the same columns, and the table's defaults are not filled in."""
    names = tuple(rows[0])
    listed, converters = _columns(connection.dialect, table, names)
    start, values_of = f"INSERT INTO {table.name} ({listed})", itemgetter(*names)
    for chunk in chunks(rows, _ROWS):
        stored = [dict(row) for row in chunk]
        for name, convert in converters:
            for row in stored:
                row[name] = convert(row[name])
        if connection.dialect.name == "sqlite":
            blanks = ",".join([f"({','.join('?' * len(names))})"] * len(chunk))
            values = tuple(value for row in stored for value in values_of(row))
            connection.exec_driver_sql(f"{start} VALUES {blanks}", values)
        else:
            given = f"SELECT {listed} FROM json_populate_recordset(NULL::{table.name}, %s::json)"
            connection.exec_driver_sql(f"{start} {given}", (json.dumps(stored, default=str),))


@lru_cache(maxsize=20)
def _columns(
    dialect: Dialect, table: Table, names: tuple[str, ...]
) -> tuple[str, list[tuple[str, Callable[[Any], Any]]]]:
    converters = {
        name: table.c[name].type.dialect_impl(dialect).bind_processor(dialect) for name in names
    }
    listed = ",".join(map(dialect.identifier_preparer.quote, names))
    return listed, [(name, convert) for name, convert in converters.items() if convert]

"""Keep a restored database from giving out numbers that were given out after its backup.

Tablets, saved taps and programs name things by number alone. How far the lost database had counted
is unknown on another machine, and one backup may be restored twice. So counting goes on from a
random place far ahead.
"""

import secrets
from collections.abc import Mapping

from sqlalchemy import Connection, Table, column, delete, func, insert, select, table, update

from app.fields import MAX_ID
from app.store.tables import metadata, studies

_SEQUENCES = table("sqlite_sequence", column("name"), column("seq"))


def counters(connection: Connection) -> dict[str, int]:
    """The highest id that each table has given out, deleted rows included."""
    found = {}
    for one in _numbered_tables():
        if connection.dialect.name == "sqlite":
            last = connection.scalar(select(_SEQUENCES.c.seq).where(_SEQUENCES.c.name == one.name))
        else:
            name = connection.scalar(select(func.pg_get_serial_sequence(one.name, "id")))
            last = connection.exec_driver_sql(f"SELECT last_value FROM {name}").scalar()
        found[one.name] = max(last or 0, connection.scalar(select(func.max(one.c.id))) or 0)
    return found


def leap(connection: Connection, replaced: Mapping[str, int]) -> None:
    """`replaced` are the counters of the database that the backup has taken the place of."""
    for name, own in counters(connection).items():
        last = far_beyond(max(own, replaced.get(name, 0)))
        if connection.dialect.name == "sqlite":
            connection.execute(delete(_SEQUENCES).where(_SEQUENCES.c.name == name))
            connection.execute(insert(_SEQUENCES).values(name=name, seq=last))
        else:
            connection.execute(select(func.setval(func.pg_get_serial_sequence(name, "id"), last)))
    # A tablet or dashboard that holds a revision's number must not take another for the same.
    revisions = studies.c.revision, studies.c.setup_revision, studies.c.history_revision
    step = far_beyond(0)
    connection.execute(update(studies).values({one: one + step for one in revisions}))


def far_beyond(last: int) -> int:
    """Takes about 1% at most of the ids that are left, so that restores cannot use them up."""
    room = MAX_ID - last
    return last + room // 1000 + secrets.randbelow(room // 100 + 1)


def _numbered_tables() -> list[Table]:
    return [one for one in metadata.sorted_tables if one.kwargs.get("sqlite_autoincrement")]

"""Load a backup into SQLite or PostgreSQL: all of it, or nothing."""

import json
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import closing, contextmanager
from datetime import date
from itertools import islice
from typing import BinaryIO

from sqlalchemy import Connection, Date, MetaData, Table, exc, func, insert, select, update

from app import clock
from app.errors import Conflict, Invalid
from app.store import id_gaps
from app.store.backup import MANIFEST, VERSION, Contents, Manifest
from app.store.database import reserved
from app.store.migrate import known_revisions, open_database, upgrade
from app.store.tables import mail_holds, metadata, studies, users

_DAMAGE = (
    *(zipfile.BadZipFile, zlib.error, EOFError, OSError, NotImplementedError, RuntimeError),
    *(KeyError, ValueError, TypeError, OverflowError, exc.StatementError),
)


def restore(url: str, source: BinaryIO, *, overwrite: bool = False) -> Manifest:
    """The tables are made as the backup's release had them, filled, and then migrated."""
    with _damage_reported():
        archive = zipfile.ZipFile(source)
        manifest = _checked_manifest(archive)
    with (
        reserved(url),
        closing(open_database(url)) as database,
        _damage_reported(),
        database.write() as connection,
    ):
        if not overwrite and _holds_data(connection):
            raise Conflict(
                f"{database.location} already holds accounts or studies, and was not changed. "
                "Add --overwrite to replace them all."
            )
        replaced = id_gaps.counters(connection)
        metadata.drop_all(connection)
        connection.exec_driver_sql("DROP TABLE alembic_version")
        upgrade(connection, manifest.format)
        stored = MetaData()
        stored.reflect(connection)
        for table in stored.sorted_tables:
            if table.name in manifest.tables:
                _load_table(connection, table, manifest.tables[table.name], archive)
        upgrade(connection)
        id_gaps.leap(connection, replaced)
        # The original may still be running, or have mailed more since the backup.
        connection.execute(insert(mail_holds).values(since=clock.now()))
        if "blinding_key" not in manifest.tables["studies"].columns:
            _mark_for_blinding(connection)
    return manifest


@contextmanager
def _damage_reported() -> Iterator[None]:
    try:
        yield
    except _DAMAGE as error:
        raise Invalid(
            "The file is damaged, or is not a Snapread backup. Nothing was changed. "
            "Copy it again, or use another backup."
        ) from error


def _checked_manifest(archive: zipfile.ZipFile) -> Manifest:
    document = json.loads(archive.read(MANIFEST))
    if document["snapread_backup"] > VERSION or document["format"] not in known_revisions():
        raise Conflict(
            "This backup was made by a newer release of Snapread. Nothing was changed. "
            "Upgrade Snapread to load it."
        )
    if member := archive.testzip():
        raise zipfile.BadZipFile(member)
    return Manifest.model_validate(document)


def _holds_data(connection: Connection) -> bool:
    return any(connection.scalar(select(table.c.id).limit(1)) for table in (users, studies))


def _load_table(
    connection: Connection, table: Table, contents: Contents, archive: zipfile.ZipFile
) -> None:
    days = [name for name in contents.columns if isinstance(table.c[name].type, Date)]
    for column in table.c:
        if hasattr(column.type, "none_as_null"):
            column.type.none_as_null = True
    loaded = 0
    with archive.open(f"{table.name}.jsonl") as member:
        while lines := list(islice(member, 2000)):
            rows = [dict(zip(contents.columns, json.loads(line), strict=True)) for line in lines]
            for row in rows:
                for name in days:
                    row[name] = row[name] and date.fromisoformat(row[name])
            connection.execute(insert(table), rows)
            loaded += len(rows)
    if loaded != contents.rows:
        raise ValueError(f"{table.name} has {loaded} of {contents.rows} rows")
    numbered = table.autoincrement_column
    if connection.dialect.name == "postgresql" and numbered is not None:
        sequence = func.pg_get_serial_sequence(table.name, numbered.name)
        connection.execute(select(func.setval(sequence, func.max(numbered))))


def _mark_for_blinding(connection: Connection) -> None:
    """For a backup of format 0001. The server stores its anonymous studies anew."""
    connection.execute(update(studies).where(studies.c.anonymous).values(blinding_key="pending"))

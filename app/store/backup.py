"""Write everything to one file that either kind of database can load.

It is a ZIP: `manifest.json`, and for each table a line of JSON per row.
"""

import json
import zipfile
from collections.abc import Callable
from typing import Any, BinaryIO

from pydantic import BaseModel
from sqlalchemy import BigInteger, ColumnElement, Connection, Table, case, select, true, type_coerce

from app import clock
from app.store.database import Database
from app.store.migrate import revision_of
from app.store.observation_tables import SHOWN, observations
from app.store.tables import Instant, metadata, studies

MANIFEST = "manifest.json"
VERSION = 1
_PASSING_TABLES = (
    "uploads",
    "upload_parts",
    "sign_in_attempts",
    "walked",
    "mail_holds",
)
# Until an anonymous study is stored anew, an old key and `seq` could each point at a subject.
_PRIVATE_COLUMNS = (("observations", "seq"),)
_STILL_TO_BLIND = case((studies.c.blinding_key.is_not(None), "pending"))


class Contents(BaseModel):
    columns: list[str]
    rows: int


class Manifest(BaseModel):
    """`snapread_backup` is the version of this layout, and `format` that of the tables."""

    snapread_backup: int
    format: str
    made_at: str
    tables: dict[str, Contents]


def write_backup(database: Database, target: BinaryIO) -> Manifest:
    """From one snapshot, so that work can go on meanwhile."""
    with database.read() as connection:
        return write_snapshot(connection, target, lambda: None)


def write_snapshot(connection: Connection, target: BinaryIO, pause: Callable[[], None]) -> Manifest:
    """`pause` is called after each batch of rows, to let other threads run."""
    with zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED, compresslevel=3) as archive:
        manifest = Manifest(
            snapread_backup=VERSION,
            format=revision_of(connection) or "",
            made_at=clock.now().isoformat(),
            tables={
                table.name: _write_table(connection, table, archive, pause)
                for table in metadata.sorted_tables
                if table.name not in _PASSING_TABLES
            },
        )
        archive.writestr(MANIFEST, manifest.model_dump_json(indent=1))
    return manifest


def _shown(table: Table) -> ColumnElement[bool]:
    """Leaves out what a job is still putting in, or already taking out."""
    if table is studies:
        return ~studies.c.hidden
    if "study_id" not in table.c:
        return true()
    hidden = select(studies.c.id).where(studies.c.hidden)
    kept = table.c.study_id.is_(None) | table.c.study_id.not_in(hidden)
    return kept & SHOWN if table is observations else kept


def _write_table(
    connection: Connection, table: Table, archive: zipfile.ZipFile, pause: Callable[[], None]
) -> Contents:
    columns = [one for one in table.c if (table.name, one.name) not in _PRIVATE_COLUMNS]
    order: list[Any] = list(table.primary_key)
    if table is observations:
        order = [table.c.study_id, table.c.sort_key, table.c.seq]
    plain = (type_coerce(c, BigInteger) if isinstance(c.type, Instant) else c for c in columns)
    stored = (_STILL_TO_BLIND if c is studies.c.blinding_key else c for c in plain)
    query = select(*stored).where(_shown(table)).order_by(*order).execution_options(yield_per=500)
    encode, count = json.JSONEncoder(separators=(",", ":"), default=str).encode, 0
    with archive.open(f"{table.name}.jsonl", "w", force_zip64=True) as member:
        for rows in connection.execute(query).partitions():
            member.write("".join(f"{encode(tuple(row))}\n" for row in rows).encode())
            count += len(rows)
            pause()
    return Contents(columns=[one.name for one in columns], rows=count)

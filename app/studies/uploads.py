"""A file between its upload and its import. It waits in the database, for a day at most."""

import hashlib
from datetime import timedelta
from typing import NamedTuple

from sqlalchemy import Connection, delete, insert, select

from app import clock
from app.errors import NotFound
from app.fields import MAX_NAME
from app.store.tables import uploads

_KEPT = timedelta(days=1)
_MOST_FOR_ONE_USER = 5


class Upload(NamedTuple):
    id: int
    name: str
    content: bytes

    def digest(self, sheet: str | None) -> str:
        return hashlib.sha256(self.content + (sheet or "").encode()).hexdigest()


def keep(connection: Connection, user_id: int | None, name: str, content: bytes) -> int:
    own = select(uploads.c.id).where(uploads.c.user_id == user_id).order_by(uploads.c.id.desc())
    stale = uploads.c.id.in_(own.offset(_MOST_FOR_ONE_USER - 1))
    connection.execute(delete(uploads).where(stale | (uploads.c.made_at < clock.now() - _KEPT)))
    printable = "".join(filter(str.isprintable, name)).strip()[-MAX_NAME:] or "a file"
    statement = insert(uploads).values(
        user_id=user_id, name=printable, content=content, made_at=clock.now()
    )
    return int(connection.execute(statement.returning(uploads.c.id)).scalar_one())


def find(connection: Connection, user_id: int | None, upload_id: int) -> Upload:
    row = connection.execute(
        select(uploads.c.id, uploads.c.name, uploads.c.content).where(
            uploads.c.id == upload_id, uploads.c.user_id == user_id
        )
    ).first()
    if row is None:
        raise NotFound("This file was already imported, or has expired. Upload it again.")
    return Upload(*row)


def use_up(connection: Connection, upload: Upload) -> None:
    """Of two clicks on Import, only one gets past this."""
    if not connection.execute(delete(uploads).where(uploads.c.id == upload.id)).rowcount:
        raise NotFound("This file was already imported.")

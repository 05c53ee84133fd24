"""Secrets that stand for someone: sessions, API tokens, links and joined devices.

Only a digest is stored. A secret is 192 random bits, so a fast hash is enough.
"""

import hashlib
import secrets
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from enum import StrEnum

from sqlalchemy import ColumnElement, Connection, bindparam, insert, select, update

from app import clock
from app.errors import NotFound
from app.language import _
from app.store.database import AnyRow
from app.store.tables import credentials, users


class Kind(StrEnum):
    SESSION = "session"
    TOKEN = "token"
    SETUP = "setup"
    PASSWORD = "password"
    JOIN = "join"
    DEVICE = "device"
    VIEWER = "viewer"


LIFETIMES = {
    Kind.SESSION: timedelta(days=30),
    Kind.SETUP: timedelta(days=7),
    Kind.PASSWORD: timedelta(days=3),
}


@dataclass(frozen=True)
class Absence:
    """The time that an observer was out of a study. It has no end until they are let back in."""

    start: datetime
    end: datetime | None

    def covers(self, instant: datetime) -> bool:
        return self.start <= instant and (self.end is None or instant < self.end)


@dataclass(frozen=True)
class Caller:
    """Who a valid secret stands for."""

    credential_id: int
    kind: Kind
    name: str
    user_id: int | None
    study_id: int | None
    is_admin: bool
    made_by: int | None = None
    absence: Absence | None = None


@dataclass(frozen=True)
class Credential:
    id: int
    label: str
    created_at: datetime


_c = credentials.c
_BY_TOKEN = "API token "
_BY_DIGEST = (
    select(_c.digest, _c.id, _c.kind, _c.label, _c.user_id, _c.study_id, _c.expires_at)
    .add_columns(_c.made_by, users.c.username, users.c.is_admin, users.c.disabled)
    .add_columns(_c.removed_at, _c.readmitted_at)
    .outerjoin(users)
    .where(_c.digest.in_(bindparam("digests", expanding=True)), _c.revoked_at.is_(None))
)


def new_secret() -> str:
    # Hexadecimal never starts with a dash, and survives being read out or double-clicked.
    return secrets.token_hex(24)


def digest(secret: str) -> str:
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()


def issue(
    connection: Connection,
    kind: Kind,
    label: str = "",
    *,
    user_id: int | None = None,
    study_id: int | None = None,
    made_by: int | None = None,
) -> str:
    """Returns the secret, which cannot be had again."""
    secret, now = new_secret(), clock.now()
    connection.execute(
        insert(credentials).values(
            kind=kind,
            digest=digest(secret),
            label=label,
            user_id=user_id,
            study_id=study_id,
            made_by=made_by,
            created_at=now,
            expires_at=now + LIFETIMES[kind] if kind in LIFETIMES else None,
        )
    )
    return secret


def identify(connection: Connection, kind: Kind, secret: str | None) -> Caller | None:
    return identify_all(connection, [(kind, secret or "")])[0]


def identify_all(connection: Connection, shown: Sequence[tuple[Kind, str]]) -> list[Caller | None]:
    digests = [digest(secret) for _, secret in shown]
    found = connection.execute(_BY_DIGEST, {"digests": list(set(digests))}).all()
    rows = {row.digest: row for row in found}
    return [_caller(kind, rows.get(key)) for (kind, _), key in zip(shown, digests, strict=True)]


def _caller(kind: Kind, row: AnyRow | None) -> Caller | None:
    if row is None or row.kind != kind or row.disabled:
        return None
    if row.expires_at is not None and row.expires_at < clock.now():
        return None
    # A token made on the command line belongs to no account, and acts as an administrator.
    is_admin = bool(row.is_admin) or (kind is Kind.TOKEN and row.user_id is None)
    name = _BY_TOKEN + row.label if kind is Kind.TOKEN else row.username or row.label
    absence = Absence(row.removed_at, row.readmitted_at) if row.removed_at else None
    return Caller(row.id, kind, name, row.user_id, row.study_id, is_admin, row.made_by, absence)


def name_shown(stored: str) -> str:
    """Who did something. A program's name is stored in English, and worded for each reader."""
    label = stored.removeprefix(_BY_TOKEN)
    return stored if label == stored else _("API token %(name)s", name=label)


def follow_link(connection: Connection, kind: Kind, secret: str) -> Caller:
    caller = identify(connection, kind, secret)
    if caller is None:
        raise NotFound(
            _("This link was withdrawn, is used up or is incomplete. Ask for a new one.")
        )
    return caller


def live(connection: Connection, *conditions: ColumnElement[bool]) -> list[Credential]:
    rows = connection.execute(
        select(credentials.c.id, credentials.c.label, credentials.c.created_at)
        .where(credentials.c.revoked_at.is_(None), *conditions)
        .order_by(credentials.c.id)
    )
    return [Credential(*row) for row in rows]


def revoke(connection: Connection, *conditions: ColumnElement[bool]) -> int:
    """Returns how many were still live, which lets one of two racing users of a link win."""
    return connection.execute(
        update(credentials)
        .where(credentials.c.revoked_at.is_(None), *conditions)
        .values(revoked_at=clock.now(), doubt=None)
    ).rowcount


def sign_out(connection: Connection, caller: Caller) -> None:
    revoke(connection, credentials.c.id == caller.credential_id)

"""A study's links and joined devices, and an account's API tokens."""

from sqlalchemy import ColumnElement, Connection, insert, select, update

from app.access import removals
from app.access.credentials import Caller, Credential, Kind, digest, identify, issue, live, revoke
from app.errors import NotFound
from app.language import _
from app.store.tables import credentials, devices


def links_of(connection: Connection, study_id: int, kind: Kind) -> list[Credential]:
    return live(connection, credentials.c.study_id == study_id, credentials.c.kind == kind)


def revoke_for_study(connection: Connection, study_id: int, credential_id: int) -> None:
    """Withdraws a link or a device."""
    _revoke_one(connection, credential_id, credentials.c.study_id == study_id)
    removals.begin(connection, credential_id)


def join(
    connection: Connection,
    study_id: int,
    observer: str,
    held: str | None = None,
    made_by: int | None = None,
) -> str:
    """Returns the device's secret: the one it `held`, if that is still good."""
    known = identify(connection, Kind.DEVICE, held)
    if held and known and known.study_id == study_id:
        own = credentials.c.id == known.credential_id
        connection.execute(update(credentials).where(own).values(label=observer))
        return held
    if held:
        # A stopped device that joins again leaves an administrator nothing to decide.
        stopped = credentials.c.digest == digest(held), credentials.c.revoked_at.is_not(None)
        connection.execute(update(credentials).where(*stopped).values(doubt=None))
    secret = issue(connection, Kind.DEVICE, observer, study_id=study_id, made_by=made_by)
    made = select(credentials.c.id).where(credentials.c.digest == digest(secret))
    connection.execute(insert(devices).values(id=made.scalar_subquery()))
    return secret


def tokens_of(connection: Connection, caller: Caller) -> list[Credential]:
    return live(connection, _tokens_in_reach(caller))


def revoke_token(connection: Connection, caller: Caller, credential_id: int) -> None:
    _revoke_one(connection, credential_id, _tokens_in_reach(caller))


def _tokens_in_reach(caller: Caller) -> ColumnElement[bool]:
    tokens = credentials.c.kind == Kind.TOKEN
    return tokens if caller.is_admin else tokens & (credentials.c.user_id == caller.user_id)


def _revoke_one(connection: Connection, credential_id: int, reach: ColumnElement[bool]) -> None:
    if not revoke(connection, credentials.c.id == credential_id, reach):
        raise NotFound(_("That was already withdrawn. Reload the page."))

"""An observer whose device was revoked, and who joins again.

Joining is allowed, since that is how the taps from before the removal reach the server. The new
device inherits the `Absence`, and taps made during it are held for the manager. It ends when the
manager lets them back in, or gives them a link that was made after the removal.

All the devices of one absence share its `removed_at`.
"""

from datetime import datetime

from sqlalchemy import ColumnElement, Connection, func, select, update

from app import clock
from app.access.credentials import Absence, Credential, Kind, digest, live, revoke
from app.store.database import AnyRow
from app.store.tables import credentials

_c = credentials.c
_STILL_OUT = _c.removed_at.is_not(None) & _c.readmitted_at.is_(None)


def begin(connection: Connection, credential_id: int) -> None:
    """For what was just revoked. Somebody who was never let back in stays in the same absence."""
    device = update(credentials).where(_c.id == credential_id, _c.kind == Kind.DEVICE, ~_STILL_OUT)
    connection.execute(device.values(removed_at=_c.revoked_at, readmitted_at=None))


def carry_over(connection: Connection, secret: str, held: str | None, link_id: int | None) -> None:
    """For a device that has just joined, and is known by the secret that it `held` or by name.

    With no link, the manager joined it themselves.
    """
    device = connection.execute(select(credentials).where(_c.digest == digest(secret))).one()
    removed = _removed(connection, device.study_id)
    same_device = [one for one in removed if held and one.digest == digest(held)]
    same_name = [one for one in removed if one.label.casefold() == device.label.casefold()]
    # A device that stayed in the study is not the one that was removed, whatever its name.
    earlier = same_device or ([] if secret == held else same_name)
    if not earlier:
        return
    last = earlier[-1]
    inherited = {"removed_at": last.removed_at, "readmitted_at": last.readmitted_at}
    connection.execute(update(credentials).where(_c.id == device.id).values(inherited))
    revoked_at = max(
        one.revoked_at or one.removed_at for one in removed if one.removed_at == last.removed_at
    )
    invited_at = connection.scalar(select(_c.created_at).where(_c.id == link_id))
    if invited_at is None or invited_at > revoked_at:
        readmit(connection, device.study_id, device.id)


def readmit(connection: Connection, study_id: int, device_id: int) -> None:
    """Their taps count from now on. Those that are held stay held."""
    if start := connection.scalar(select(_c.removed_at).where(_c.id == device_id)):
        absent = update(credentials).where(_c.study_id == study_id, _c.removed_at == start)
        connection.execute(absent.where(_STILL_OUT).values(readmitted_at=clock.now()))


def returned(connection: Connection, study_id: int) -> list[Credential]:
    """The devices that have joined again, and whose taps are being held."""
    return live(connection, _c.study_id == study_id, _STILL_OUT)


def absences_by_name(connection: Connection, study_id: int) -> dict[str, Absence]:
    """Each observer's latest, by the name in `casefold`."""
    return {
        one.label.casefold(): Absence(one.removed_at, one.readmitted_at)
        for one in _removed(connection, study_id)
    }


def outdated_links(connection: Connection, study_id: int) -> list[Credential]:
    """The links to join that a removed observer may still have."""
    return live(connection, _outdated(connection, study_id))


def revoke_outdated_links(connection: Connection, study_id: int) -> None:
    revoke(connection, _outdated(connection, study_id))


def _outdated(connection: Connection, study_id: int) -> ColumnElement[bool]:
    latest = select(func.max(_c.revoked_at)).where(_c.study_id == study_id, _STILL_OUT)
    removed_at: datetime = connection.scalar(latest) or clock.EPOCH
    return (_c.study_id == study_id) & (_c.kind == Kind.JOIN) & (_c.created_at <= removed_at)


def _removed(connection: Connection, study_id: int) -> list[AnyRow]:
    own = select(credentials).where(_c.study_id == study_id, _c.removed_at.is_not(None))
    return list(connection.execute(own.order_by(_c.removed_at, _c.id)))

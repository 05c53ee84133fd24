"""A revoked device that joins again is a new device, with the old one's taps on its screen."""

from sqlalchemy import Connection, select, update

from app.access.credentials import digest
from app.store.tables import credentials, devices


def carry_over(connection: Connection, study_id: int, held: str, secret: str) -> None:
    """`held` was the device's secret, and `secret` is now."""
    own = select(devices).join(credentials).where(credentials.c.study_id == study_id)
    old, new = (
        connection.execute(own.where(credentials.c.digest == digest(one))).first()
        for one in (held, secret)
    )
    if old and new and old.id != new.id:
        kept = {"earlier_ids": [*(old.earlier_ids or ()), old.id], "calendar": old.calendar}
        connection.execute(update(devices).where(devices.c.id == new.id).values(kept))


def earlier_ids(connection: Connection, device_id: int | None) -> list[int]:
    return connection.scalar(select(devices.c.earlier_ids).where(devices.c.id == device_id)) or []

"""A restored copy sends nothing until an administrator says so."""

from sqlalchemy import Connection, delete, exists, select

from app.store.tables import mail_holds

HELD = exists(select(mail_holds.c.since))


def is_held(connection: Connection) -> bool:
    return bool(connection.scalar(select(HELD)))


def lift(connection: Connection) -> None:
    connection.execute(delete(mail_holds))

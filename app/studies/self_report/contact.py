"""Whom the people who are asked can turn to."""

from sqlalchemy import Connection, select

from app.store.tables import users
from app.studies.model import Study


def of(connection: Connection, study: Study) -> str:
    """The study's own words, or else its owner's name."""
    owner = select(users.c.username).where(users.c.id == study.owner_id)
    return study.terms.contact or connection.scalar(owner) or ""

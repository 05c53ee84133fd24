"""Fetch one observation as it is stored, for code that changes it and for the gates."""

from sqlalchemy import Connection, select

from app.errors import NotFound
from app.language import _
from app.observations.anonymity.stored_rows import stored_id
from app.store.database import AnyRow
from app.store.observation_tables import SHOWN, observations
from app.studies.model import Study


def find(connection: Connection, study: Study, observation_id: str) -> AnyRow:
    key = stored_id(study, observation_id)
    row = connection.execute(
        select(observations).where(
            observations.c.study_id == study.id, observations.c.id == key, SHOWN
        )
    ).first()
    if row is None:
        raise NotFound(_("The study has no such observation."))
    return row

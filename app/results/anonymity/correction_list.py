"""The history of corrections, for screens and exports."""

from datetime import datetime
from typing import NamedTuple

from sqlalchemy import Connection, select

from app.observations import correction_words
from app.store.observation_tables import corrections
from app.studies.model import Study
from app.studies.privacy import refuse_while_blinding


class Correction(NamedTuple):
    observation_id: str
    kind: str
    made_at: datetime
    made_by: str
    reason: str
    what: str


def history(
    connection: Connection, study: Study, observation_id: str | None = None
) -> list[Correction]:
    """Oldest first: of one observation, or of the whole study."""
    query = select(corrections).where(corrections.c.study_id == study.id).order_by(corrections.c.id)
    if observation_id is not None:
        query = query.where(corrections.c.observation_id == observation_id)
    else:
        refuse_while_blinding(study)
    found = [
        Correction(
            row.observation_id,
            row.kind,
            row.made_at,
            row.made_by,
            correction_words.reason(row.reason),
            correction_words.change(study, row),
        )
        for row in connection.execute(query)
    ]
    if study.anonymous and observation_id is None:
        found.sort(key=lambda one: (one.made_at, one.observation_id))
    return found

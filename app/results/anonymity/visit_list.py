"""Skips and empty visits, for exports."""

from collections.abc import Iterator
from datetime import datetime
from typing import NamedTuple

from sqlalchemy import Connection, select

from app.store.observation_tables import SHOWN_VISITS, visits
from app.studies.model import Study
from app.studies.privacy import refuse_while_blinding

_v = visits.c


class Listed(NamedTuple):
    id: str
    round_id: str
    observed_at: datetime
    subject: str | None
    outcome: str
    reason: str | None
    observer: str | None
    status: str


def in_order(connection: Connection, study: Study) -> Iterator[Listed]:
    refuse_while_blinding(study)
    query = (
        select(visits).where(_v.study_id == study.id, SHOWN_VISITS).order_by(_v.observed_at, _v.id)
    )
    for row in connection.execute(query.execution_options(yield_per=2000)):
        yield Listed(
            row.id,
            row.round_id,
            row.observed_at.astimezone(study.zone),
            study.subject_names.get(row.subject_id),
            "empty" if row.skipped is None else "skipped",
            row.skipped or None,
            row.observer,
            row.status,
        )

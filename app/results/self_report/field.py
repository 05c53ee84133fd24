"""A self-report study right now. Nothing here tells of a moment that is still to come."""

from dataclasses import dataclass
from datetime import datetime, time, timedelta

from sqlalchemy import Connection, select

from app.observations import counting
from app.results.anonymity.visible import visible
from app.results.self_report import response
from app.store.observation_tables import observations
from app.studies.model import Study

_o = observations.c
# The last answer to arrive is taken to be for one of the latest moments.
_LATEST = 200


@dataclass(frozen=True)
class Field:
    last_answer: datetime | None
    today: response.Response


def right_now(connection: Connection, study: Study) -> Field:
    midnight = datetime.combine(study.today, time(), study.zone)
    return Field(_last_answer(connection, study), response.of(connection, study, midnight))


def _last_answer(connection: Connection, study: Study) -> datetime | None:
    """In an anonymous study it would tell whose answer had just moved a share."""
    if not visible(study).exact_times:
        return None
    query = select(_o.observed_at, _o.delay).where(counting.counted(study))
    rows = connection.execute(query.order_by(_o.sort_key.desc(), _o.seq.desc()).limit(_LATEST))
    return max((at + timedelta(seconds=delay or 0) for at, delay in rows if at), default=None)

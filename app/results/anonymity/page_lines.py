"""Single observations in the order of the pages, as far as they may be shown."""

from datetime import datetime
from typing import Any, NamedTuple

from sqlalchemy import Connection, select

from app.observations import counting
from app.observations.rows import TALLY_KEY
from app.results.anonymity.sample import Sample
from app.results.anonymity.small_cells import hides_subjects
from app.store.database import AnySelect
from app.store.observation_tables import observations
from app.studies.model import Study
from app.studies.totals import PAGE_SIZE

_o = observations.c


class Line(NamedTuple):
    id: str
    activity_id: int
    subject_id: int | None
    observed_at: datetime | None


def in_page_order(study: Study, *columns: Any) -> AnySelect:
    query: AnySelect = select(*columns).where(counting.counted(study), _o.sort_key > TALLY_KEY)
    return query.order_by(_o.sort_key, _o.seq)


def first_activities(connection: Connection, study: Study, n: int) -> list[int]:
    return list(connection.scalars(in_page_order(study, _o.activity_id).limit(n)))


def lines(connection: Connection, study: Study, page: int) -> list[Line]:
    sample = Sample(connection, study, lazy=True)
    seqs = sample.paged.seqs_between((page - 1) * PAGE_SIZE, page * PAGE_SIZE)
    query = select(_o.id, _o.activity_id, _o.subject_id, _o.observed_at)
    rows = connection.execute(query.where(_o.seq.in_(seqs)).order_by(_o.sort_key, _o.seq))
    if hides_subjects(study):
        # A line's place would tell the time of a pooled observation.
        return sorted(Line("", row.activity_id, None, None) for row in rows)
    return [Line(*row) for row in rows]

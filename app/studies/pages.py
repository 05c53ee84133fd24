"""Pages of 50. They are derived, so a late arrival gives the pages it would have given in time."""

from collections.abc import Iterator
from datetime import datetime
from itertools import islice
from typing import Any, NamedTuple

from sqlalchemy import ColumnElement, Connection, case, func, literal, select

from app.errors import NotFound
from app.store.database import AnySelect
from app.store.tables import observations
from app.studies import ledger
from app.studies.figures import figures_of
from app.studies.model import Study
from app.studies.rows import TALLY_KEY
from app.studies.summary import Summary
from app.studies.totals import PAGE_SIZE, Sighting, Totals

_o = observations.c


class Line(NamedTuple):
    id: str
    activity_id: int
    subject_id: int | None
    observed_at: datetime | None


def in_page_order(study: Study, *columns: Any) -> AnySelect:
    query: AnySelect = select(*columns).where(ledger.counted(study), _o.sort_key > TALLY_KEY)
    return query.order_by(_o.sort_key, _o.seq)


def lines(connection: Connection, study: Study, page: int) -> list[Line]:
    query = in_page_order(study, _o.id, _o.activity_id, _o.subject_id, _o.observed_at)
    rows = connection.execute(query.offset((page - 1) * PAGE_SIZE).limit(PAGE_SIZE))
    return [Line(*row) for row in rows]


def page_summary(connection: Connection, study: Study, page: int) -> Summary:
    """The figures of the first 50·page observations."""
    closed = study.totals.pages_closed
    if not 1 <= page <= closed:
        raise NotFound(f"Page {page} is not closed. The study has {closed} closed pages.")
    first = in_page_order(study, _o.activity_id, _o.round_id).limit(page * PAGE_SIZE).subquery()
    keys = first.c.activity_id, first.c.round_id
    groups = connection.execute(select(keys[0], func.count(), keys[1]).group_by(*keys))
    return summary_at(study, Totals.of(Sighting(*group) for group in groups))


def summary_at(study: Study, totals: Totals) -> Summary:
    figures = figures_of(study, totals)
    return Summary(figures, totals.pages_closed, 0, figures.precise)


def running_totals(connection: Connection, study: Study) -> Iterator[Totals]:
    """The totals at the end of each closed page: one object, changed in place between pages."""
    totals = Totals()
    open_rounds: dict[str, dict[int, int]] = {}
    # Knowing a round's size lets it be forgotten at its last row, which keeps memory flat.
    size: ColumnElement[int] = literal(1)
    if study.totals.clustered:
        size = case((_o.round_id.is_(None), 1), else_=func.count().over(partition_by=_o.round_id))
    query = in_page_order(study, _o.activity_id, _o.round_id, size)
    with connection.execute(query.execution_options(yield_per=5000)) as result:
        rows = iter(result)
        while len(page := list(islice(rows, PAGE_SIZE))) == PAGE_SIZE:
            touched: dict[str, int] = {}
            lone: dict[int, int] = {}
            for activity_id, round_id, round_size in page:
                if round_size == 1:
                    lone[activity_id] = lone.get(activity_id, 0) + 1
                    continue
                counts = open_rounds.setdefault(round_id, {})
                if round_id not in touched:
                    touched[round_id] = round_size
                    totals.add_round(counts, -1)
                counts[activity_id] = counts.get(activity_id, 0) + 1
            for activity_id, count in lone.items():
                totals.add_round({activity_id: 1}, count)
            for round_id, round_size in touched.items():
                totals.add_round(open_rounds[round_id])
                if sum(open_rounds[round_id].values()) == round_size:
                    del open_rounds[round_id]
            yield totals

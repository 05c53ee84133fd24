"""Pages of 50. They are derived, so a late arrival gives the pages it would have given in time."""

import math
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from datetime import datetime
from itertools import accumulate, groupby, islice, pairwise
from typing import Any, NamedTuple

from sqlalchemy import Connection, select

from app.errors import NotFound
from app.language import ngettext
from app.observations import counting
from app.observations.rows import TALLY_KEY
from app.observations.stretches import cutting, sums
from app.observations.stretches.index import END, Place, Stretch, end_of
from app.results.anonymity.small_cells import hides_subjects
from app.results.estimates import figures_of
from app.results.progress import Summary
from app.store.database import AnyRow, AnySelect, Database, chunks
from app.store.tables import observations
from app.studies.model import Study
from app.studies.privacy import refuse_while_blinding
from app.studies.totals import PAGE_SIZE, Sighting, Totals

Read = tuple[Connection, Study]
Reading = Callable[[], AbstractContextManager[Read]]

_AT_ONCE = 2000
_o = observations.c


class Line(NamedTuple):
    id: str
    activity_id: int
    subject_id: int | None
    observed_at: datetime | None


def in_page_order(study: Study, *columns: Any) -> AnySelect:
    query: AnySelect = select(*columns).where(counting.counted(study), _o.sort_key > TALLY_KEY)
    return query.order_by(_o.sort_key, _o.seq)


@contextmanager
def prepared(database: Database, read: Reading, page: Callable[[Study], int]) -> Iterator[Read]:
    """`read`, once the stretches before the page are stored, so that none is counted twice."""
    with read() as (connection, study):
        if not cutting.lacks_some(connection, study, n := page(study) * PAGE_SIZE):
            yield connection, study
            return
    cutting.fill(database, study.id, n)
    with read() as again:
        yield again


def lines(connection: Connection, study: Study, page: int) -> list[Line]:
    refuse_while_blinding(study)
    run, __ = cutting.up_to(connection, study, (page - 1) * PAGE_SIZE)
    start, skipped = end_of(run), (page - 1) * PAGE_SIZE - sum(one.n for one in run)
    on_page = islice(_rows(connection, study, start, skipped + PAGE_SIZE), skipped, None)
    query = select(_o.id, _o.activity_id, _o.subject_id, _o.observed_at)
    query = query.where(_o.seq.in_([row.seq for row in on_page])).order_by(_o.sort_key, _o.seq)
    rows = connection.execute(query)
    if hides_subjects(study):
        # A line's place would tell the time of a pooled observation.
        return sorted(Line("", row.activity_id, None, None) for row in rows)
    return [Line(*row) for row in rows]


def page_summary(connection: Connection, study: Study, page: int) -> Summary:
    """The figures of the first 50·page observations."""
    closed = study.totals.pages_closed
    if not 1 <= page <= closed:
        raise NotFound(
            ngettext(
                "Page %(page)s is not closed. The study has %(count)s closed page.",
                "Page %(page)s is not closed. The study has %(count)s closed pages.",
                closed,
                page=page,
            )
        )
    return summary_at(study, next(totals_at(connection, study, [page])))


def summary_at(study: Study, totals: Totals) -> Summary:
    figures = figures_of(study, totals)
    return Summary(figures, totals.pages_closed, 0, figures.precise, figures)


def running_totals(connection: Connection, study: Study) -> Iterator[Totals]:
    """`totals_at` every closed page."""
    return totals_at(connection, study, range(1, study.totals.pages_closed + 1))


def totals_at(connection: Connection, study: Study, pages: Sequence[int]) -> Iterator[Totals]:
    """The totals at the end of these closed pages, which ascend. Each is valid until the next."""
    known, unstored = cutting.up_to(connection, study, max(pages, default=0) * PAGE_SIZE)
    return _totals_from(connection, study, known, unstored, pages)


def milestones(connection: Connection, study: Study, last: int, most: int) -> Iterator[Totals]:
    """`totals_at` each page up to `last`, or at about `most` that a log scale spreads evenly."""
    if last <= most:
        return totals_at(connection, study, range(1, last + 1))
    known, unstored = cutting.up_to(connection, study, last * PAGE_SIZE)
    # The first page to close after a stretch costs least, so one that is near stands in.
    cheap = [math.ceil(n / PAGE_SIZE) for n in accumulate(one.n for one in known)]
    pages = {last}
    for step in range(most):
        page = round(last ** (step / most))
        near = min(cheap, key=lambda other: abs(other - page), default=page)
        pages.add(near if abs(near - page) <= page / 5 else page)
    return _totals_from(connection, study, known, unstored, sorted(pages))


def _totals_from(
    connection: Connection,
    study: Study,
    known: list[Stretch],
    unstored: dict[str, sums.Run],
    pages: Sequence[int],
) -> Iterator[Totals]:
    reached = [0, *accumulate(one.n for one in known)]
    ends = (page * PAGE_SIZE for page in pages)
    for number, its_ends in groupby(ends, lambda end: bisect_right(reached, end) - 1):
        run = known[:number]
        before = sums.total(connection, study, run, unstored)
        further = [end - reached[number] for end in its_ends]
        yield from _onwards(connection, study, before, end_of(run), further)


def _rows(connection: Connection, study: Study, place: Place, n: int) -> Iterator[AnyRow]:
    while n and (rows := cutting.rows_after(connection, study, place, min(n, _AT_ONCE))):
        yield from rows
        place, n = cutting.place_of(rows[-1]), n - len(rows)


def _onwards(
    connection: Connection, study: Study, before: sums.Run, start: Place, further: list[int]
) -> Iterator[Totals]:
    """The totals so many observations after `start`. A round counts as far as it has come."""
    totals, rounds = before.totals, defaultdict[Hashable, list[Sighting]](list)

    def add(rows: list[AnyRow]) -> None:
        seen = cutting.sightings(connection, study, rows)
        touched = {one.round_id for one in seen} - {None}
        earlier = [one for key in touched for one in rounds[key]]
        totals.add(earlier, -1)
        totals.add([*earlier, *seen])
        for one in seen:
            if one.round_id:
                rounds[one.round_id].append(one)
        for key in touched:
            if len(rounds[key]) > PAGE_SIZE:
                rounds[key] = _merged(rounds[key])

    begun = cutting.rows_outside(connection, study, set(before.open_rounds), start, END)
    add(sorted(begun, key=cutting.place_of))
    rows = _rows(connection, study, start, further[-1])
    for done, wanted in pairwise([0, *further]):
        for chunk in chunks(islice(rows, wanted - done), _AT_ONCE):
            add(chunk)
        totals.settle(before.days)
        yield totals


def _merged(in_order: list[Sighting]) -> list[Sighting]:
    """One for all that are alike, so that a round of many pages costs no more each time."""
    merged: dict[Hashable, Sighting] = {}
    for one in in_order:
        first = merged.get(key := (one.activity_id, one.hour, one.area, one.slot))
        merged[key] = first._replace(weight=first.weight + one.weight) if first else one
    return list(merged.values())

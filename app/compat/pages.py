"""A page's whole `Totals`, with its hours, groups and areas, counted from the rows."""

import math
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from itertools import accumulate, groupby, islice, pairwise

from sqlalchemy import Connection

from app.compat.stretches import cutting, sums
from app.compat.stretches.index import END, Place, Stretch, end_of
from app.store.database import AnyRow, Database, chunks
from app.studies.model import Study
from app.studies.totals import PAGE_SIZE, Sighting, Totals

Read = tuple[Connection, Study]
Reading = Callable[[], AbstractContextManager[Read]]

_AT_ONCE = 2000


@contextmanager
def prepared(database: Database, read: Reading, page: Callable[[Study], int]) -> Iterator[Read]:
    with read() as opened:
        yield opened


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

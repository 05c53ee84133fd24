"""The sums over rounds at the end of every page, for many pages at a time."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from sqlalchemy import Connection, func

from app.results.anonymity.page_lines import in_page_order
from app.stats.arrays import Ints
from app.store.database import AnyRow
from app.store.observation_tables import observations
from app.studies.model import Study
from app.studies.totals import PAGE_SIZE

PAGES_AT_ONCE = 40
_o = observations.c


class PageSums(NamedTuple):
    """As in `RoundSums`, with a row for each page. From `counts` on, a column for each activity."""

    n: Ints
    rounds: Ints
    sum_m2: Ints
    counts: Ints
    sum_x2: Ints
    sum_xm: Ints

    def only(self, columns: list[int]) -> "PageSums":
        return PageSums(*self[:3], *(part[:, columns] for part in self[3:]))


class Batch(NamedTuple):
    """The rows of some pages, each as (activity, round, size of the round, sort key, seq).

    `before` and `after` have a line for each row: what its round adds to the sums without it and
    with it. `ended` are the rounds that have no later row.
    """

    rows: Sequence[AnyRow]
    before: PageSums
    after: PageSums
    ended: set[str]
    sums: PageSums


def running(connection: Connection, study: Study) -> Iterator[Batch]:
    """Of all closed pages. The columns are in the order of `study.activities`."""
    places = {one.id: at for at, one in enumerate(study.activities)}
    # Knowing a round's size lets it be forgotten at its last row, which keeps memory flat.
    size = func.count().over(partition_by=_o.round_id)
    query = in_page_order(study, _o.activity_id, _o.round_id, size, _o.sort_key, _o.seq)
    query = query.limit(study.totals.pages_closed * PAGE_SIZE)
    unfinished: dict[str, Ints] = {}
    reached: Sequence[Ints | int] = [0] * len(PageSums._fields)
    with connection.execute(query.execution_options(yield_per=PAGES_AT_ONCE * PAGE_SIZE)) as result:
        for rows in result.partitions(PAGES_AT_ONCE * PAGE_SIZE):
            activities, round_ids, sizes, *_ = zip(*rows, strict=True)
            seen = np.zeros((len(rows), len(places)), np.int64)
            seen[np.arange(len(rows)), list(map(places.__getitem__, activities))] = 1
            counts = _rounds_so_far(seen, round_ids, sizes, unfinished)
            before, after = _terms(counts - seen), _terms(counts)
            gains = zip(reached, after, before, strict=True)
            sums = PageSums(*(start + _by_page(new - old) for start, new, old in gains))
            reached = [part[-1] for part in sums]
            yield Batch(rows, before, after, set(round_ids).difference(unfinished), sums)


def _rounds_so_far(
    seen: Ints, round_ids: Sequence[str | None], sizes: Sequence[int], unfinished: dict[str, Ints]
) -> Ints:
    """The counts of each row's round, up to and with that row. `unfinished` is kept up."""
    # A round goes by the number of its last row here. A row without one is a round of its own.
    last = {key: at for at, key in enumerate(round_ids) if key is not None}
    numbers = np.array([at if key is None else last[key] for at, key in enumerate(round_ids)])
    order = np.argsort(numbers, kind="stable")
    summed, first = seen[order].cumsum(axis=0), np.searchsorted(numbers[order], numbers[order])
    counts, earlier = np.empty_like(seen), np.zeros_like(seen)
    counts[order] = summed - (summed - seen[order])[first]
    for key in last.keys() & unfinished.keys():
        earlier[last[key]] = unfinished.pop(key)
    counts += earlier[numbers]
    so_far = counts.sum(axis=1).tolist()
    unfinished |= {key: counts[at].copy() for key, at in last.items() if so_far[at] < sizes[at]}
    return counts


def _terms(x: Ints) -> PageSums:
    """What rounds with these counts add to each sum."""
    m = x.sum(axis=1, keepdims=True)
    return PageSums(m, np.sign(m), m * m, x, x * x, x * m)


def _by_page(gains: Ints) -> Ints:
    return np.add.reduceat(gains, np.arange(0, len(gains), PAGE_SIZE)).cumsum(axis=0)

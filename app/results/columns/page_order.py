"""The rows that are on pages, in their order. Finding a page takes no time that grows with n."""

from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar, NamedTuple, Self

import numpy as np

from app.stats.arrays import Ints
from app.stats.coded_column import Coded
from app.studies.sums.array_sums import NO_ROUND


@dataclass(frozen=True, eq=False)
class Ordered:
    """Whole rounds, in order of `sort_keys` and `seqs`."""

    # Rows between two checksums.
    stride: ClassVar[int] = 5000

    seqs: Ints
    sort_keys: Ints
    rounds: Ints
    activities: Coded
    own_slots: Coded

    @cached_property
    def checksums(self) -> list[int]:
        """Of all the rows up to the end of each stride."""
        end = len(self.seqs) // self.stride * self.stride
        # SQLite can use a deleted row's seq again.
        marks = (self.seqs + (self.activities.numbers() << 40))[:end]
        factors = np.random.default_rng(0).integers(2**63, size=self.stride) | 1
        chained = [0]
        for own in (marks.reshape(-1, self.stride) @ factors).tolist():
            chained.append(hash((chained[-1], own)))
        return chained[1:]

    @cached_property
    def _round_starts(self) -> Ints:
        """Each round's first row. The last entry, which `NO_ROUND` picks, is past the end."""
        starts = np.full(self.rounds.max(initial=0) + 2, len(self.seqs))
        np.minimum.at(starts, self.rounds, np.arange(len(self.seqs)))
        starts[NO_ROUND] = len(self.seqs)
        return starts

    def earlier_rows(self, start: int, end: int) -> Ints:
        """The rows before `start` of the rounds that go on between `start` and `end`."""
        rounds = self.rounds[start:end]
        starts = self._round_starts[rounds]
        first = int(starts.min(initial=start))
        return first + np.flatnonzero(np.isin(self.rounds[first:start], rounds[starts < start]))

    def merged(self, other: Self) -> Self:
        """The two have no round in common."""
        seqs, sort_keys = np.r_[self.seqs, other.seqs], np.r_[self.sort_keys, other.sort_keys]
        rounds = joined_rounds(self.rounds, other.rounds)
        activities = self.activities.followed_by(other.activities)
        slots = self.own_slots.followed_by(other.own_slots)
        if (order := page_order(seqs, sort_keys)) is None:
            return type(self)(seqs, sort_keys, rounds, activities, slots)
        numbers = seqs[order], sort_keys[order], rounds[order]
        return type(self)(*numbers, activities.taken(order), slots.taken(order))


class Paged(NamedTuple):
    """The pages interleave these two."""

    base: Ordered
    recent: Ordered

    def ends_in_each(self, end: int) -> tuple[int, int]:
        """How many of the pages' first `end` rows are in `base`, and how many in `recent`."""
        base, recent = self
        places = np.searchsorted(base.sort_keys, recent.sort_keys)
        ends = np.searchsorted(base.sort_keys, recent.sort_keys, "right")
        for tied in np.flatnonzero(places < ends):
            places[tied] += np.searchsorted(base.seqs[places[tied] : ends[tied]], recent.seqs[tied])
        of_recent = int(np.searchsorted(places + np.arange(len(places)), end))
        return end - of_recent, of_recent

    def seqs_between(self, start: int, end: int) -> list[int]:
        """In no order."""
        spans = zip(self, self.ends_in_each(start), self.ends_in_each(end), strict=True)
        return [seq for own, first, last in spans for seq in own.seqs[first:last].tolist()]


def page_order(seqs: Ints, sort_keys: Ints) -> Ints | None:
    """None if the rows are in that order already, as new taps mostly are."""
    later, tied = sort_keys[1:] > sort_keys[:-1], sort_keys[1:] == sort_keys[:-1]
    if (later | (tied & (seqs[1:] > seqs[:-1]))).all():
        return None
    return np.lexsort((seqs, sort_keys))


def joined_rounds(first: Ints, second: Ints) -> Ints:
    """The numbers of `second` are moved past those of `first`."""
    moved = np.where(second == NO_ROUND, NO_ROUND, second + first.max(initial=0) + 1)
    return np.concatenate([first, moved], dtype=np.int64)

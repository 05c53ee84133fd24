"""The sums over rounds of a study's first so many observations, in the order of its pages.

A page may end inside a round, which then counts as far as it has come. So going on to a later
page takes each round that continues out of the sums, and puts it back larger.
"""

from collections import Counter
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from threading import Lock
from typing import NamedTuple

import numpy as np
from cachetools import LRUCache

from app.results.anonymity.sample import Ordered, Sample
from app.scheduling.working_days import Slot
from app.stats.arrays import Ints
from app.studies.sums.array_sums import NO_ROUND
from app.studies.sums.round_sums import RoundSums
from app.studies.sums.week_sums import DayCounts
from app.studies.totals import Totals


class Changes(NamedTuple):
    """What some steps add to the sums: a line for each step and slot, ordered by step.

    `sums` are in the order of `RoundSums`' fields. The last three have a column for each of
    `study.activities`, whose ids are `keys`.
    """

    steps: Ints
    slots: list[Slot]
    sums: list[Ints]
    keys: list[int]

    def by_step(self) -> list[Ints]:
        """`sums`, with one line for each step."""
        return _sums_by(self.steps, self.sums)[1]


@dataclass
class Running:
    """Totals by activity, shift and day. They have no sums by group, hour or area."""

    totals: Totals = field(default_factory=Totals)
    days: dict[str, DayCounts] = field(default_factory=dict)

    def copy(self) -> "Running":
        return Running(self.totals.copy(), dict(self.days))

    def add(self, changes: Changes, *, with_days: bool = True) -> Iterator[Totals]:
        """Yields the totals after each step. Each is valid until the next."""
        ends_a_step = np.diff(changes.steps, append=-1).astype(bool).tolist()
        lines = zip(changes.slots, ends_a_step, *(s.tolist() for s in changes.sums), strict=True)
        for slot, is_last, (n,), (rounds,), (m2,), *by_activity in lines:
            counters = (Counter(dict(zip(changes.keys, one, strict=True))) for one in by_activity)
            sums = RoundSums(n, rounds, m2, *counters)
            RoundSums.include(self.totals, sums, 1)
            self.totals.week.add_rounds(sums, slot)
            if is_last:
                if with_days:
                    self.totals.settle(self.days)
                yield self.totals


def _kilobytes(running: Running) -> int:
    return 30 + len(running.days) // 20


_checkpoints: LRUCache[Hashable, Running] = LRUCache(30_000, _kilobytes)
_checkpoints_lock = Lock()


class PagedRows:
    def __init__(self, sample: Sample) -> None:
        self._study, self._paged = sample.study, sample.paged
        self._keys = [one.id for one in sample.study.activities]

    def totals_at(self, ends: Sequence[int]) -> Iterator[Totals]:
        """After so many observations. The base has checkpoints, which a late tap does not move."""
        base, recent = self._paged
        for end in ends:
            in_base, in_recent = self._paged.ends_in_each(end)
            running, start = self._checkpoint(in_base)
            for ordered, first, last in ((base, start, in_base), (recent, 0, in_recent)):
                if first < last:
                    next(running.add(_changes(ordered, self._keys, first, [last])))
            yield running.totals

    def changes(self, start: int, ends: Sequence[int]) -> Changes:
        """In steps, from the first `start` observations to the first `ends[0]`, `ends[1]` …"""
        return _changes(self._all, self._keys, start, ends)

    @cached_property
    def _all(self) -> Ordered:
        return self._paged.base.merged(self._paged.recent)

    def _checkpoint(self, end: int) -> tuple[Running, int]:
        """A copy of the base's last one up to `end`, and its place. Missing ones are cached.

        Every change but a new tap moves `history_revision`. A late tap that joins the base changes
        the checksums from its place on, so nothing is invalidated.
        """
        study, base = self._study, self._paged.base
        version = study.id, study.created_at, study.history_revision, study.setup_revision
        keys = [(version, one) for one in base.checksums[: end // base.stride]]
        with _checkpoints_lock:
            done = next((at for at in range(len(keys), 0, -1) if keys[at - 1] in _checkpoints), 0)
            running = _checkpoints[keys[done - 1]].copy() if done else Running()
        for at in range(done, len(keys)):
            start = at * base.stride
            next(running.add(_changes(base, self._keys, start, [start + base.stride])))
            with _checkpoints_lock:
                _checkpoints[keys[at]] = running.copy()
        return running, len(keys) * base.stride


def _changes(ordered: Ordered, keys: list[int], start: int, ends: Sequence[int]) -> Changes:
    rows = np.concatenate([ordered.earlier_rows(start, ends[-1]), np.arange(start, ends[-1])])
    rounds = np.where(ordered.rounds[rows] == NO_ROUND, -1 - rows, ordered.rounds[rows])
    steps, width = np.searchsorted([start, *ends], rows, "right"), len(keys)
    place_of = {key: at for at, key in enumerate(keys)}
    places = np.array([place_of.get(key, 0) for key in ordered.activities.values], np.int64)

    # A piece is what one round has in one step. Step 0 is all that came before `start`.
    pieces, piece_of = np.unique(rounds * (len(ends) + 1) + steps, return_inverse=True)
    rounds, steps = np.divmod(pieces, len(ends) + 1)
    first = np.searchsorted(rounds, rounds)
    cells = piece_of * width + places[ordered.activities.narrow[rows]]
    counts = np.bincount(cells, minlength=len(pieces) * width).reshape(-1, width)
    summed = counts.cumsum(axis=0)
    so_far = summed - (summed - counts)[first]
    slots, slot_of = _slots_so_far(ordered, rows, piece_of, first)

    put_in = np.flatnonzero(steps)
    taken_out = np.flatnonzero(first < np.arange(len(pieces)))
    states = np.concatenate([put_in, taken_out - 1])
    signs = np.repeat([1, -1], [len(put_in), len(taken_out)])[:, None]
    x = so_far[states]
    m = x.sum(axis=1, keepdims=True)
    signed = signs * x
    lines, sums = _sums_by(
        (steps[np.concatenate([put_in, taken_out])] - 1) * len(slots) + slot_of[states],
        [signs * m, signs, signs * m * m, signed, signed * x, signed * m],
    )
    steps, codes = np.divmod(lines, len(slots))
    return Changes(steps, [slots[code] for code in codes.tolist()], sums, keys)


def _slots_so_far(
    ordered: Ordered, rows: Ints, piece_of: Ints, first: Ints
) -> tuple[list[Slot], Ints]:
    """The slot of each piece's round after that piece, chosen as `Totals.add` does: that of
    the earliest row, and among equally early ones the least as text."""
    own = ordered.own_slots
    used, codes = np.unique(own.narrow[rows], return_inverse=True)
    values = [own.values[code] for code in used.tolist()]
    slots = sorted(set(values), key=str)
    rank_of = {slot: at for at, slot in enumerate(slots)}
    instants = np.unique(ordered.sort_keys[rows], return_inverse=True)[1]
    ranks = instants * len(slots) + np.array([rank_of[one] for one in values])[codes]
    least = np.full(len(first), ranks.max())
    np.minimum.at(least, piece_of, ranks)
    # Each round lies below all before it, so the running minimum starts afresh there.
    below = first * (ranks.max() + 1)
    return slots, (np.minimum.accumulate(least - below) + below) % len(slots)


def _sums_by(keys: Ints, terms: list[Ints]) -> tuple[Ints, list[Ints]]:
    """The distinct keys, and for each array the sum of each key's lines."""
    order = np.argsort(keys, kind="stable")
    found, starts = np.unique(keys[order], return_index=True)
    return found, [np.add.reduceat(part[order], starts) for part in terms]

"""The sums over rounds of a study's first so many observations, in the order of its pages.

A page may end inside a round, which then counts as far as it has come. So going on to a later
page takes each round that continues out of the sums, and puts it back larger.
"""

from collections import Counter
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import accumulate
from threading import Lock
from typing import NamedTuple

import numpy as np
from cachetools import LRUCache

from app.results.anonymity.sample import Sample
from app.scheduling.working_days import Slot
from app.stats.arrays import Ints
from app.studies.sums.array_sums import NO_ROUND
from app.studies.sums.round_sums import RoundSums
from app.studies.sums.week_sums import DayCounts
from app.studies.totals import Totals

# Observations between two checkpoints.
_BLOCK = 5000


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
        self._sample, self._order = sample, sample.in_page_order
        self._keys = [one.id for one in sample.study.activities]
        activity = sample.columns["activity"]
        places = {key: at for at, key in enumerate(self._keys)}
        self._places = np.array([places.get(key, 0) for key in activity.values], np.int64)
        self._rounds = sample.round_numbers[self._order]

    def totals_at(self, ends: Sequence[int]) -> Iterator[Totals]:
        """After so many observations, in ascending order. Each starts from a cached checkpoint."""
        keys = self._checkpoint_keys(max(ends, default=0) // _BLOCK)
        for end in ends:
            blocks = end // _BLOCK
            running = self._checkpoint(keys[:blocks])
            if end % _BLOCK:
                next(running.add(self.changes(blocks * _BLOCK, [end])))
            yield running.totals

    def _checkpoint_keys(self, blocks: int) -> list[Hashable]:
        """For the end of each block. Every change but a new tap moves `history_revision`. A late
        tap changes the checksum of its block and of all later ones, so nothing is invalidated."""
        sample, study, rows = self._sample, self._sample.study, self._order[: blocks * _BLOCK]
        # SQLite can use a deleted row's seq again.
        marks = (sample.seqs + (self._places << 40)[sample.columns["activity"].codes])[rows]
        factors = np.random.default_rng(0).integers(2**63, size=_BLOCK) | 1
        checksums = (marks.reshape(blocks, _BLOCK) @ factors).tolist()
        version = study.id, study.created_at, study.history_revision, study.setup_revision
        chained = accumulate(checksums, lambda earlier, own: hash((earlier, own)))
        return [(version, at, checksum) for at, checksum in enumerate(chained)]

    def _checkpoint(self, keys: list[Hashable]) -> Running:
        """The caller's own copy of the last one. Those that are missing are cached on the way."""
        with _checkpoints_lock:
            done = next((at for at in range(len(keys), 0, -1) if keys[at - 1] in _checkpoints), 0)
            running = _checkpoints[keys[done - 1]].copy() if done else Running()
        for at in range(done, len(keys)):
            next(running.add(self.changes(at * _BLOCK, [(at + 1) * _BLOCK])))
            with _checkpoints_lock:
                _checkpoints[keys[at]] = running.copy()
        return running

    def changes(self, start: int, ends: Sequence[int]) -> Changes:
        """In steps, from the first `start` observations to the first `ends[0]`, `ends[1]` …"""
        positions = np.concatenate(
            [self._earlier_rows(start, ends[-1]), np.arange(start, ends[-1])]
        )
        rows, rounds = self._order[positions], self._rounds[positions]
        rounds = np.where(rounds == NO_ROUND, -1 - positions, rounds)
        steps, width = np.searchsorted([start, *ends], positions, "right"), len(self._keys)

        # A piece is what one round has in one step. Step 0 is all that came before `start`.
        pieces, piece_of = np.unique(rounds * (len(ends) + 1) + steps, return_inverse=True)
        rounds, steps = np.divmod(pieces, len(ends) + 1)
        first = np.searchsorted(rounds, rounds)
        cells = piece_of * width + self._places[self._sample.columns["activity"].codes[rows]]
        counts = np.bincount(cells, minlength=len(pieces) * width).reshape(-1, width)
        summed = counts.cumsum(axis=0)
        so_far = summed - (summed - counts)[first]
        slots, slot_of = self._slots_so_far(rows, piece_of, first)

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
        return Changes(steps, [slots[code] for code in codes.tolist()], sums, self._keys)

    def _earlier_rows(self, start: int, end: int) -> Ints:
        """The positions before `start` of the rounds that go on between `start` and `end`."""
        going_on = np.zeros(len(self._sample.columns["round"].values) + 1, bool)
        going_on[self._rounds[start:end]] = True
        going_on[NO_ROUND] = False
        return np.flatnonzero(going_on[self._rounds[:start]])

    def _slots_so_far(self, rows: Ints, piece_of: Ints, first: Ints) -> tuple[list[Slot], Ints]:
        """The slot of each piece's round after that piece, chosen as `Totals.add` does: that of
        the earliest row, and among equally early ones the least as text."""
        own = self._sample.own_slots
        used, codes = np.unique(own.codes[rows], return_inverse=True)
        values = [own.values[code] for code in used.tolist()]
        slots = sorted(set(values), key=str)
        rank_of = {slot: at for at, slot in enumerate(slots)}
        instants = np.unique(self._sample.sort_keys[rows], return_inverse=True)[1]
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

"""A study's observations as two blocks: a large one that seldom changes, and the recent rounds."""

from collections import deque
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from app.results.columns.blocks import Block
from app.results.columns.page_order import Paged, joined_rounds
from app.stats.arrays import Bools, Ints
from app.stats.coded_column import Coded
from app.studies.sums.array_sums import Places, by_part

# With more recent rows than this, they are merged into the base.
MOST_RECENT = 2000
_CACHED_SUMS = 12
# What one of them may take, in bytes for each row of the base.
_BYTES_A_ROW = 6

_Summing = Callable[[Places, Ints, Ints, Ints, Ints], Ints]


class _BaseSums(NamedTuple):
    summing: _Summing
    inputs: tuple[NDArray[Any], ...]
    table: Ints


@dataclass(frozen=True, eq=False)
class Table:
    """Rows are numbered through `base` and then `recent`.

    A tap replaces only `recent`. So sums over `base` are cached, and found again by their inputs.
    """

    base: Block
    recent: Block
    _sums: deque[_BaseSums] = field(default_factory=lambda: deque(maxlen=_CACHED_SUMS))

    @classmethod
    def of(cls, block: Block) -> Self:
        return cls(block, block.emptied())

    def __len__(self) -> int:
        return len(self.base) + len(self.recent)

    @property
    def size(self) -> int:
        """In bytes, with room for the cached sums."""
        return self.base.size + self.recent.size + _CACHED_SUMS * _BYTES_A_ROW * len(self.base)

    def replacing(self, round_ids: Iterable[str], seqs: Iterable[int], new: Block) -> Self:
        """`new` takes the place of these rounds, and of these rows that have none."""
        base, recent = (one.without(round_ids, seqs) for one in (self.base, self.recent))
        if len(recent) > MOST_RECENT:
            return type(self)(base.merged(recent), new)
        recent = recent.merged(new)
        return replace(self, recent=recent) if base is self.base else type(self)(base, recent)

    def column(self, name: str) -> Coded:
        return self.base.columns[name].followed_by(self.recent.columns[name])

    def seqs(self) -> Ints:
        return np.concatenate([self.base.seqs, self.recent.seqs])

    def sort_keys(self) -> Ints:
        return np.concatenate([self.base.sort_keys, self.recent.sort_keys])

    def rounds(self) -> Ints:
        return joined_rounds(self.base.rounds, self.recent.rounds)

    def in_rounds(self) -> Bools:
        return np.concatenate([self.base.in_rounds, self.recent.in_rounds])

    def paged(self) -> Paged:
        return Paged(self.base.on_pages, self.recent.on_pages)

    def sums(self, places: Places, parts: Ints, rows: Bools, summing: _Summing = by_part) -> Ints:
        """`summing` of these rows. Its tables of different rounds must add up."""
        cut = len(self.base)
        before, after = (
            (replace(places, codes=places.codes[own]), parts[own], rows[own], summing)
            for own in (slice(cut), slice(cut, None))
        )
        old, new = self._sums_of_base(*before), _sums(self.recent, *after)
        table = np.zeros((max(len(old), len(new)), *old.shape[1:]), np.int64)
        for own in (old, new):
            table[: len(own)] += own
        return table

    def _sums_of_base(self, places: Places, parts: Ints, rows: Bools, summing: _Summing) -> Ints:
        inputs = np.array(places.keys), places.table, np.packbits(rows), parts, places.codes
        for known in tuple(self._sums):
            if known.summing is summing and all(map(np.array_equal, known.inputs, inputs)):
                return known.table
        table = _sums(self.base, places, parts, rows, summing)
        if sum(one.nbytes for one in (*inputs, table)) <= _BYTES_A_ROW * len(self.base):
            self._sums.append(_BaseSums(summing, inputs, table))
        return table


def _sums(block: Block, places: Places, parts: Ints, chosen: Bools, summing: _Summing) -> Ints:
    rows = np.flatnonzero(chosen)
    weights = block.columns["weight"].numbers()
    return summing(places, rows, parts[rows], block.rounds[rows], weights[rows])

"""Sums over rounds, from which limits follow that allow for subjects acting together."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from operator import itemgetter
from typing import Any, Self

import numpy as np

from app.stats.cautious import Clusters

_count_of = itemgetter(1)


def size_of(counts: Mapping[int, int]) -> int:
    """Groups have negative keys. Their observations are already counted under the activities."""
    return sum(count for key, count in counts.items() if key >= 0)


def _copied(part: Any) -> Any:
    if not isinstance(part, Counter):
        return part.copy() if hasattr(part, "copy") else part
    # A counter's own copy takes several times as long.
    twin: Counter[Any] = Counter.__new__(Counter)
    dict.update(twin, part)
    return twin


@dataclass
class Sums:
    """Whole numbers and counters, which can be copied and stored."""

    def copy(self) -> Self:
        twin = object.__new__(type(self))
        for name, part in vars(self).items():
            setattr(twin, name, _copied(part))
        return twin

    def include(self, part: Self, sign: int) -> None:
        """Adds the sums of other rounds, or with sign −1 takes them out."""
        for name, value in vars(part).items():
            if isinstance(value, Counter):
                getattr(self, name).update({key: sign * count for key, count in value.items()})
            elif type(value) is int:
                setattr(self, name, getattr(self, name) + sign * value)

    def to_document(self) -> dict[str, Any]:
        return {
            name: sorted(filter(_count_of, part.items())) if isinstance(part, Counter) else part
            for name, part in vars(self).items()
            if isinstance(part, (int, Counter))
        }

    @classmethod
    def from_document(cls, document: Mapping[str, Any]) -> Self:
        sums = cls()
        for name, part in vars(sums).items():
            if isinstance(part, Counter):
                dict.update(part, document.get(name, ()))
            elif isinstance(part, int):
                setattr(sums, name, document.get(name, 0))
        return sums


@dataclass
class RoundSums(Sums):
    """With x an activity's count in a round and m the round's size, the sums run over rounds."""

    n: int = 0
    rounds: int = 0
    sum_m2: int = 0
    counts: Counter[int] = field(default_factory=Counter)
    sum_x2: Counter[int] = field(default_factory=Counter)
    sum_xm: Counter[int] = field(default_factory=Counter)

    @property
    def clustered(self) -> bool:
        return self.rounds < self.n

    def add_round(self, counts: Mapping[int, int], times: int = 1) -> None:
        size = size_of(counts)
        if not size:
            return
        self.n += times * size
        self.rounds += times
        self.sum_m2 += times * size * size
        for key, count in counts.items():
            self.counts[key] += times * count
            self.sum_x2[key] += times * count * count
            self.sum_xm[key] += times * count * size

    def clusters(self, keys: Sequence[int], weight: float = 1) -> Clusters:
        x, x2, xm = (
            np.array([sums[key] for key in keys], dtype=float)
            for sums in (self.counts, self.sum_x2, self.sum_xm)
        )
        square = weight * weight
        return Clusters(
            self.rounds, weight * self.n, square * self.sum_m2, weight * x, square * x2, square * xm
        )

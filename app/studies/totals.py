"""The running sums from which every figure of a study follows, without a scan."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Self

PAGE_SIZE = 50

_NUMBERS = ("n", "tallied", "rounds", "sum_m2")
_COUNTERS = ("counts", "sum_x2", "sum_xm", "hours")


class Sighting(NamedTuple):
    """`weight` observations of one activity. Without a round, each is a round of its own."""

    activity_id: int
    weight: int = 1
    round_id: Hashable | None = None
    tally: bool = False
    hour: int | None = None


@dataclass
class Totals:
    """With x an activity's count in a round and m the round's size, the sums run over rounds."""

    n: int = 0
    tallied: int = 0
    rounds: int = 0
    sum_m2: int = 0
    counts: Counter[int] = field(default_factory=Counter)
    sum_x2: Counter[int] = field(default_factory=Counter)
    sum_xm: Counter[int] = field(default_factory=Counter)
    hours: Counter[int] = field(default_factory=Counter)

    @property
    def pages_closed(self) -> int:
        """Tallies have no order, so they are on no page."""
        return (self.n - self.tallied) // PAGE_SIZE

    @property
    def on_open_page(self) -> int:
        return (self.n - self.tallied) % PAGE_SIZE

    @property
    def clustered(self) -> bool:
        return self.rounds < self.n

    @classmethod
    def of(cls, sightings: Iterable[Sighting]) -> Self:
        totals = cls()
        totals.add(sightings)
        return totals

    def add(self, sightings: Iterable[Sighting], sign: int = 1) -> None:
        """Each round must come whole. To change one, take it out (sign −1) and put it back."""
        lone: Counter[int] = Counter()
        rounds: defaultdict[Hashable, dict[int, int]] = defaultdict(dict)
        for activity, weight, round_id, tally, hour in sightings:
            if round_id is None:
                lone[activity] += weight
            else:
                seen = rounds[round_id]
                seen[activity] = seen.get(activity, 0) + weight
            if tally:
                self.tallied += sign * weight
            if hour is not None:
                self.hours[hour] += sign * weight
        for activity, weight in lone.items():
            self.add_round({activity: 1}, sign * weight)
        for counts in rounds.values():
            self.add_round(counts, sign)

    def add_round(self, counts: Mapping[int, int], times: int = 1) -> None:
        size = sum(counts.values())
        if not size:
            return
        self.n += times * size
        self.rounds += times
        self.sum_m2 += times * size * size
        for activity, count in counts.items():
            self.counts[activity] += times * count
            self.sum_x2[activity] += times * count * count
            self.sum_xm[activity] += times * count * size

    def copy(self) -> Self:
        return type(self)(
            **{name: getattr(self, name) for name in _NUMBERS},
            **{name: getattr(self, name).copy() for name in _COUNTERS},
        )

    def to_document(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in _NUMBERS} | {
            name: sorted(item for item in getattr(self, name).items() if item[1])
            for name in _COUNTERS
        }

    @classmethod
    def from_document(cls, document: Mapping[str, Any]) -> Self:
        parts = {name: document[name] for name in _NUMBERS}
        parts |= {name: Counter(dict(document[name])) for name in _COUNTERS}
        return cls(**parts)

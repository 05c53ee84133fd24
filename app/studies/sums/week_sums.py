"""Sums by shift and over days, from which a typical week follows.

A shift's weight changes with every round, so weighted days cannot be summed in advance. The
products of each pair of shifts within a day can, and their size does not grow with the days.
"""

from bisect import insort
from collections import Counter, defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import product
from typing import Any, Self

import numpy as np

from app.scheduling.day_set import DaySet
from app.scheduling.working_days import Slot
from app.stats.cautious import Clusters
from app.stats.typical_week import MIN_DAYS
from app.studies.sums.round_sums import RoundSums, Sums, size_of

# A day's counts, by shift.
DayCounts = dict[str, Counter[int]]


@dataclass
class PairSums(Sums):
    """Over days: the products of one shift's count x and size m with another's."""

    mm: int = 0
    xx: Counter[int] = field(default_factory=Counter)
    xm: Counter[int] = field(default_factory=Counter)


@dataclass
class WeekSums(Sums):
    """`outside` and `unplaced` count observations that a typical week leaves out.

    Changes to days wait in `pending` until `settle` is given those days as they were.
    """

    days: int = 0
    outside: int = 0
    outside_rounds: int = 0
    unplaced: int = 0
    earliest: list[str] = field(default_factory=list)
    shifts: dict[str, RoundSums] = field(default_factory=dict)
    pairs: dict[tuple[str, str], PairSums] = field(default_factory=dict)
    pending: dict[str, DayCounts] = field(default_factory=dict)
    # By shift, the rounds of a count study that found nobody.
    empty_rounds: Counter[str] = field(default_factory=Counter)
    # By shift, the observations that name no round.
    lone: Counter[str] = field(default_factory=Counter)
    day_sums: None = None  # A released argument, now unused.
    # Those of `days` that have a date. Released totals lack them until they are counted again,
    # which any change of working time brings about.
    dates: DaySet = field(default=DaySet(), compare=False)

    @property
    def undated(self) -> int:
        return self.days - len(self.dates)

    def add_empty_round(self, times: int, slot: Slot) -> None:
        if slot.day is not None and slot.shift is not None:
            self.empty_rounds[slot.shift] += times

    def add_round(self, counts: Mapping[int, int], times: int, slot: Slot) -> None:
        size = size_of(counts)
        if not size:
            return
        if slot.outside:
            self.outside += times * size
            self.outside_rounds += times
        elif slot.day is None or slot.shift is None:
            self.unplaced += times * size
        else:
            if slot.shift not in self.shifts:
                self.shifts[slot.shift] = RoundSums()
            self.shifts[slot.shift].add_round(counts, times)
            if slot.day not in self.pending:
                self.pending[slot.day] = defaultdict(Counter)
            change = self.pending[slot.day][slot.shift]
            for key, count in counts.items():
                change[key] += times * count

    def add_rounds(self, sums: RoundSums, slot: Slot) -> None:
        """`add_round` for any number of one slot."""
        if slot.outside:
            self.outside += sums.n
            self.outside_rounds += sums.rounds
        elif slot.day is None or slot.shift is None:
            self.unplaced += sums.n
        else:
            self.shifts.setdefault(slot.shift, RoundSums()).include(sums, 1)
            self.pending.setdefault(slot.day, defaultdict(Counter))[slot.shift].update(sums.counts)

    def include(self, part: Self, sign: int) -> None:
        """`part` has never been settled."""
        super().include(part, sign)
        for shift, sums in part.shifts.items():
            self.shifts.setdefault(shift, RoundSums()).include(sums, sign)
        for day, shifts in part.pending.items():
            change = self.pending.setdefault(day, defaultdict(Counter))
            for shift, counts in shifts.items():
                change[shift].update({key: sign * count for key, count in counts.items()})

    def settle(self, before: Mapping[str, DayCounts]) -> dict[str, DayCounts]:
        """Returns the changed days as they now are. One that has become empty has no shifts."""
        changed = {}
        for day, change in self.pending.items():
            old = before.get(day, {})
            new = {shift: counts.copy() for shift, counts in old.items()}
            for shift, counts in change.items():
                new.setdefault(shift, Counter()).update(counts)
            changed[day] = new = {shift: +counts for shift, counts in new.items() if +counts}
            self._add_day(old, -1)
            self._add_day(new, 1)
            if bool(new) != bool(old):
                self.dates = self.dates.marked(day, bool(new))
            if new and not old:
                insort(self.earliest, day)
            elif not new and day in self.earliest:
                self.earliest.remove(day)
        self.pending = {}
        del self.earliest[MIN_DAYS:]
        return changed

    def refill(self, changed: Mapping[str, DayCounts], first: Callable[[int], list[str]]) -> None:
        """After days were emptied. `first(k)` gives the k earliest days from before the change."""
        if emptied := {day for day, counts in changed.items() if not counts}:
            known = {*first(MIN_DAYS + len(emptied)), *changed} - emptied
            self.earliest = sorted(known)[:MIN_DAYS]

    def by_round(self, keys: Sequence[int], weights: Mapping[str, float]) -> Clusters:
        parts = [self.shifts[shift].clusters(keys, weight) for shift, weight in weights.items()]
        number, n, sum_m2, *arrays = (np.sum(column, axis=0) for column in zip(*parts, strict=True))
        return Clusters(float(number), float(n), float(sum_m2), *arrays)

    def by_day(
        self, keys: Sequence[int], weights: Mapping[str, float], rounds: Clusters
    ) -> Clusters:
        """`rounds` is `by_round` of the same keys and weights."""
        mm, xx, xm = 0.0, np.zeros(len(keys)), np.zeros(len(keys))
        for (one, other), pair in sorted(self.pairs.items()):
            weight = weights.get(one, 0) * weights.get(other, 0)
            mm += weight * pair.mm
            xx += weight * np.array([pair.xx[key] for key in keys], dtype=float)
            xm += weight * np.array([pair.xm[key] for key in keys], dtype=float)
        return Clusters(self.days, rounds.n, mm, rounds.counts, xx, xm)

    def copy(self) -> Self:
        assert not self.pending
        twin = super().copy()
        twin.shifts = {shift: sums.copy() for shift, sums in self.shifts.items()}
        twin.pairs = {shifts: sums.copy() for shifts, sums in self.pairs.items()}
        return twin

    def to_document(self) -> dict[str, Any]:
        assert not self.pending
        return super().to_document() | {
            "earliest": self.earliest,
            "dates": self.dates.to_text(),
            "shifts": {shift: sums.to_document() for shift, sums in self.shifts.items() if sums.n},
            "pairs": [[*key, sums.to_document()] for key, sums in self.pairs.items() if sums.mm],
        }

    @classmethod
    def from_document(cls, document: Mapping[str, Any]) -> Self:
        week = super().from_document(document)
        week.earliest = list(document["earliest"])
        week.dates = DaySet.from_text(document.get("dates", "0/0"))
        week.shifts = {key: RoundSums.from_document(one) for key, one in document["shifts"].items()}
        week.pairs = {(a, b): PairSums.from_document(one) for a, b, one in document["pairs"]}
        return week

    def _add_day(self, day: DayCounts, sign: int) -> None:
        self.days += sign * bool(day)
        sized = [(shift, counts, size_of(counts)) for shift, counts in day.items()]
        for (one, x, m), (other, y, size) in product(sized, repeat=2):
            if (one, other) not in self.pairs:
                self.pairs[one, other] = PairSums()
            pair = self.pairs[one, other]
            pair.mm += sign * m * size
            for key, count in x.items():
                pair.xx[key] += sign * count * y[key]
                pair.xm[key] += sign * count * size

"""The running sums from which every figure of a study follows, without a scan."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, field
from datetime import date
from typing import Any, NamedTuple, Self

from app.scheduling.working_days import UNKNOWN, Slot
from app.studies.edit_log import EditLog
from app.studies.sums.head_sums import HeadSums
from app.studies.sums.round_sums import RoundSums
from app.studies.sums.week_sums import DayCounts, WeekSums

PAGE_SIZE = 50


class Sighting(NamedTuple):
    """`weight` observations of one activity. Without a round, each is a round of its own.

    `group` and `counts_as` are the negative keys of the activity's group and class. A round falls
    in the `slot` of its sighting with the lowest `order`. Only a count study's have an `area`,
    and there a weight of 0 is an empty visit. `on` is unused.
    """

    activity_id: int
    weight: int = 1
    round_id: Hashable | None = None
    tally: bool = False
    hour: int | None = None
    group: int | None = None
    slot: Slot = UNKNOWN
    order: int = 0
    area: int | None = None
    on: date | None = None
    counts_as: int | None = None


@dataclass
class _Tallied:
    """A base of its own, which keeps the released order of the arguments of `Totals`."""

    n: int = 0
    tallied: int = 0


@dataclass
class Totals(RoundSums, _Tallied):
    """`outdated` totals have no valid sums by group or week, until they are counted again."""

    hours: Counter[int] = field(default_factory=Counter)
    week: WeekSums = field(default_factory=WeekSums)
    outdated: bool = False
    heads: HeadSums = field(default_factory=HeadSums)
    edits: EditLog = field(default=EditLog(), compare=False, repr=False)

    @property
    def pages_closed(self) -> int:
        """Tallies have no order, so they are on no page."""
        return (self.n - self.tallied) // PAGE_SIZE

    @property
    def on_open_page(self) -> int:
        return (self.n - self.tallied) % PAGE_SIZE

    @property
    def without_visit(self) -> int:
        """A count study's observations that name no round."""
        return self.n - self.heads.people

    @classmethod
    def of(cls, sightings: Iterable[Sighting]) -> Self:
        totals = cls()
        totals.add(sightings)
        totals.week.settle({})
        return totals

    def add(self, sightings: Iterable[Sighting], sign: int = 1) -> None:
        """Each round must come whole. To change one, take it out (sign −1) and put it back.

        The days' sums follow once the week is settled.
        """
        lone: Counter[tuple[int, int | None, int | None, Slot]] = Counter()
        rounds: defaultdict[Hashable, dict[int, int]] = defaultdict(dict)
        starts: dict[Hashable, tuple[int, Slot]] = {}
        visits: defaultdict[Hashable, Counter[int]] = defaultdict(Counter)
        empty_starts: dict[Hashable, tuple[int, Slot]] = {}
        for one in sightings:
            activity, weight, round_id, tally, hour, group, slot, order, area, _, counts_as = one
            # Without a round it is not known who else was there, so there is no visit.
            if area is not None and round_id is not None:
                visits[round_id][area] += weight
                if not weight:
                    note_start(empty_starts, round_id, order, slot)
                    if hour is not None:
                        self.heads.empty_by_hour[hour] += sign
                    continue
            if round_id is None:
                lone[activity, group, counts_as, slot] += weight
            else:
                seen = rounds[round_id]
                seen[activity] = seen.get(activity, 0) + weight
                if group:
                    seen[group] = seen.get(group, 0) + weight
                if counts_as:
                    seen[counts_as] = seen.get(counts_as, 0) + weight
                note_start(starts, round_id, order, slot)
            if tally:
                self.tallied += sign * weight
            if hour is not None:
                self.hours[hour] += sign * weight
        for (activity, group, counts_as, slot), weight in lone.items():
            counts = {activity: 1} | {key: 1 for key in (group, counts_as) if key}
            self.add_round(counts, sign * weight, slot)
            if slot.day and slot.shift:
                self.week.lone[slot.shift] += sign * weight
        for round_id, counts in rounds.items():
            self.add_round(counts, sign, starts[round_id][1])
        for round_id, sizes in visits.items():
            self.heads.add_round(sizes.values(), sign)
            if round_id not in rounds:
                self.week.add_empty_round(sign, empty_starts[round_id][1])

    def add_round(self, counts: Mapping[int, int], times: int = 1, slot: Slot = UNKNOWN) -> None:
        super().add_round(counts, times)
        self.week.add_round(counts, times, slot)

    def include(self, part: Self, sign: int) -> None:
        super().include(part, sign)
        self.week.include(part.week, sign)
        self.heads.include(part.heads, sign)

    def settle(self, days: dict[str, DayCounts]) -> None:
        """For totals that live in memory only: `days` holds all of theirs, and is kept up."""
        changed = self.week.settle(days)
        self.week.refill(changed, lambda most: sorted(day for day in days if days[day])[:most])
        days.update(changed)

    def to_document(self) -> dict[str, Any]:
        document = super().to_document()
        if self.heads.visits:
            document["heads"] = self.heads.to_document()
        if document.pop("outdated"):
            return document
        return document | {"week": self.week.to_document(), "by_day": True}

    def with_edits(self) -> dict[str, Any]:
        """The document that the study's row holds."""
        return self.to_document() | ({"edits": self.edits} if any(self.edits) else {})

    @classmethod
    def from_document(cls, document: Mapping[str, Any]) -> Self:
        totals = super().from_document(document)
        if "heads" in document:
            totals.heads = HeadSums.from_document(document["heads"])
        if "edits" in document:
            totals.edits = EditLog(*document["edits"])
        totals.outdated = "by_day" not in document
        if not totals.outdated:
            totals.week = WeekSums.from_document(document["week"])
        return totals


def merged(one: Sighting, other: Sighting) -> Sighting:
    """Stands for two of one round, activity and area, except by hour and as a tally."""
    start = other if _sooner(other.order, other.slot, one.order, one.slot) else one
    return start._replace(weight=one.weight + other.weight, tally=False, hour=None)


def note_start(
    starts: dict[Hashable, tuple[int, Slot]], round_id: Hashable, order: int, slot: Slot
) -> None:
    if (start := starts.get(round_id)) is None or _sooner(order, slot, *start):
        starts[round_id] = order, slot


def _sooner(order: int, slot: Slot, other_order: int, other: Slot) -> bool:
    """Ties are broken alike in whatever order the sightings come."""
    return order < other_order or (
        order == other_order and slot != other and str(slot) < str(other)
    )

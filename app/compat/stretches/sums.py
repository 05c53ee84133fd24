"""What a run of stretches adds up to."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Self

from sqlalchemy import Connection

from app.compat.stretches.index import START, Place, Stretch
from app.stats.typical_week import MIN_DAYS
from app.studies.model import Study
from app.studies.sums.week_sums import DayCounts, PairSums
from app.studies.totals import Totals


@dataclass
class Run:
    """The totals and days of the rounds that end in it, each of them whole.

    `open_rounds` have a row in it and end later, at the place given.
    """

    totals: Totals = field(default_factory=Totals)
    days: dict[str, DayCounts] = field(default_factory=dict)
    open_rounds: dict[str, Place] = field(default_factory=dict)

    @classmethod
    def joined(cls, runs: Iterable[Self], until: Place = START) -> Self:
        whole = cls()
        for run in runs:
            whole._include(run)
            whole.open_rounds |= {key: end for key, end in run.open_rounds.items() if end > until}
        whole.totals.week.earliest = sorted(whole.days)[:MIN_DAYS]
        for day in whole.days:
            whole.totals.week.dates = whole.totals.week.dates.marked(day, True)
        return whole

    def _include(self, other: Self) -> None:
        week = self.totals.week
        self.totals.include(other.totals, 1)
        for shifts, pair in other.totals.week.pairs.items():
            week.pairs.setdefault(shifts, PairSums()).include(pair, 1)
        # A day that both have is in the sums as two days. The other's is taken out and added on.
        shared = {day: other.days[day] for day in self.days.keys() & other.days.keys()}
        week.pending = {day: _negative(counts) for day, counts in shared.items()}
        week.settle(shared)
        week.pending = shared
        self.days |= other.days | week.settle(self.days)

    def to_document(self) -> dict[str, Any]:
        days = {
            day: {shift: sorted(counts.items()) for shift, counts in shifts.items()}
            for day, shifts in sorted(self.days.items())
        }
        return {"totals": self.totals.to_document(), "days": days, "open": self.open_rounds}

    @classmethod
    def from_document(cls, document: Mapping[str, Any]) -> Self:
        days = {
            day: {shift: Counter(dict(counts)) for shift, counts in shifts.items()}
            for day, shifts in document["days"].items()
        }
        open_rounds = {key: (end[0], end[1]) for key, end in document["open"].items()}
        return cls(Totals.from_document(document["totals"]), days, open_rounds)


def _negative(day: DayCounts) -> DayCounts:
    negative: DayCounts = defaultdict(Counter)
    for shift, counts in day.items():
        negative[shift].subtract(counts)
    return negative


def total(
    connection: Connection, study: Study, run: Sequence[Stretch], unstored: Mapping[str, Run]
) -> Run:
    """Of stretches that follow each other. The result is the caller's own."""
    if not run:
        return Run()
    return Run.joined((unstored[one.id] for one in run), run[-1].until)

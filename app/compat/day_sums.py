"""Sums over rounds for each day, which the running totals no longer hold."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from datetime import date
from typing import Any, Self

from app.studies.sums.round_sums import RoundSums

NO_DAY = ""
Stored = tuple[dict[str, Any], dict[str, Any] | None]


class DaySums(dict[str, RoundSums]):
    """By working day, as `Slot` names it. What has none goes by its own date, or under `NO_DAY`."""

    def __missing__(self, day: str) -> RoundSums:
        return self.setdefault(day, RoundSums())

    def copy(self) -> Self:
        return type(self)({day: sums.copy() for day, sums in self.items()})

    def include(self, part: Mapping[str, RoundSums], sign: int) -> None:
        for day, sums in part.items():
            self[day].include(sums, sign)

    def add_by_date(
        self, looks: Iterable[tuple[date | None, int, int | None, int]], times: int
    ) -> None:
        """A round on no working day, as (date, activity, group, weight). Midnight divides it."""
        by_date: defaultdict[date | None, Counter[int]] = defaultdict(Counter)
        for day, activity, group, weight in looks:
            counts = by_date[day]
            counts[activity] += weight
            if group:
                counts[group] += weight
        for day, counts in by_date.items():
            self[key_of(day)].add_round(counts, times)


to_be_stored: Any = classmethod(lambda totals: totals())


def key_of(day: date | None) -> str:
    return day.isoformat() if day else NO_DAY

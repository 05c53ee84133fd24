"""Sums over a count study's rounds, from which its head count follows."""

from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass, field

from app.stats.head_count import HeadCount, head_count_from_sums
from app.studies.sums.round_sums import Sums

# The area of a look that names none.
WHOLE_SITE = 0


@dataclass
class HeadSums(Sums):
    """A round has y people in v visits. `sizes` counts visits by their number of people."""

    rounds: int = 0
    visits: int = 0
    people: int = 0
    sum_y2: int = 0
    sum_yv: int = 0
    sum_v2: int = 0
    sizes: Counter[int] = field(default_factory=Counter)
    empty_by_hour: Counter[int] = field(default_factory=Counter)

    def add_round(self, sizes: Collection[int], times: int = 1) -> None:
        """`sizes` are the people found at each of the round's visits."""
        people, visits = sum(sizes), len(sizes)
        self.rounds += times
        self.visits += times * visits
        self.people += times * people
        self.sum_y2 += times * people * people
        self.sum_yv += times * people * visits
        self.sum_v2 += times * visits * visits
        for size in sizes:
            self.sizes[size] += times

    @property
    def most(self) -> int | None:
        return max(+self.sizes, default=None)

    def estimate(self, confidence: float) -> HeadCount | None:
        """None before the first visit."""
        if not self.visits:
            return None
        sums = self.people, self.visits, self.sum_y2, self.sum_yv, self.sum_v2
        return head_count_from_sums(self.rounds, *sums, confidence)

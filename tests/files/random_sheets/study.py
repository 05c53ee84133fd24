"""The simulated study that every sheet records, and a sheet with the truth about it."""

from collections import Counter
from dataclasses import dataclass, field
from datetime import date, time
from random import Random
from typing import NamedTuple

from tests.files.random_sheets.languages import Language

COUNTS = (19, 14, 8, 4, 10, 5)


class Look(NamedTuple):
    day: date
    clock: time
    worker: str
    activity: str
    group: str


class Study:
    """The counts are given. Chance decides only who was doing what in which round."""

    def __init__(self, random: Random, language: Language, counts=COUNTS):
        self.language, self.words = language, language.words
        self.counts = dict(zip(language.activities, counts, strict=False))
        self.group_of = {name: language.groups[at // 2] for at, name in enumerate(self.counts)}
        self.groups = list(dict.fromkeys(self.group_of.values()))
        workers, days = random.randint(2, 5), random.randint(2, 5)
        self.workers = [f"{self.words['worker']} {at + 1}" for at in range(workers)]
        seen = list(Counter(self.counts).elements())
        random.shuffle(seen)
        rounds = -(-len(seen) // workers)
        moments = sorted(
            (date(2026, 3, 16 + at % days), time(*divmod(minute, 60)))
            for at, minute in enumerate(random.sample(range(7 * 60, 17 * 60), rounds))
        )
        self.looks = [
            Look(*moments[at // workers], self.workers[at % workers], name, self.group_of[name])
            for at, name in enumerate(seen)
        ]
        self.days = sorted({look.day for look in self.looks})

    def count(self, **wanted) -> int:
        return sum(
            all(getattr(look, part) == value for part, value in wanted.items())
            for look in self.looks
        )


class Total(list):
    """A row that sums others."""


class Remark(list):
    """A title, a legend or a signature."""


@dataclass
class Sheet:
    """`truth` has what its author would answer, by the field of the question."""

    heading: list
    rows: list[list]
    truth: dict
    above: list[list] = field(default_factory=list)
    merged_dates: bool = False
    a_sheet_a_day: bool = False

    @property
    def lines(self) -> list[list]:
        return [*self.above, self.heading, *self.rows]

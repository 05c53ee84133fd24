"""Turn a plan, a seed and the size of a roster into moments, each with its person.

docs/methods.md gives the recipe to auditors. Changing it would change stored seeds' schedules.
"""

from collections.abc import Iterator, Sequence
from datetime import datetime
from typing import NamedTuple
from zoneinfo import ZoneInfo

from app.scheduling.clock import working_spans
from app.scheduling.draw import draw, instant_of, rounded_at_random
from app.scheduling.plan import SchedulePlan, weekly_pattern
from app.scheduling.seeded_random import Stream


class PersonalMoment(NamedTuple):
    due_at: datetime
    shift: int
    sample: int | None
    place: int  # In the roster, from 0.


def of_roster(plan: SchedulePlan, tz: ZoneInfo, seed: int, people: int) -> list[PersonalMoment]:
    """Every working second of each of the `people` is equally likely to be drawn."""
    return [
        PersonalMoment(*one, Stream(f"{seed}/who/{int(one.due_at.timestamp())}").below(people))
        for one in draw(plan, tz, seed, exact=True)
    ]


def of_joiners(
    plan: SchedulePlan, tz: ZoneInfo, seed: int, people: int, places: Sequence[int]
) -> Iterator[PersonalMoment]:
    """Further moments, which give each of `places` the chance that each of the `people` has."""
    days_off, longest = set(plan.days_off), 60 * max(plan.shift_minutes)
    for day, index in weekly_pattern(plan, plan.first_day, plan.last_day) if places else ():
        spans = [] if day in days_off else working_spans(plan.shifts[index], day, tz)
        length = sum(end - start for start, end in spans)
        name = f"{seed}/{day}/{plan.shifts[index].start:%H:%M}/joiner"
        for place in places if length else ():
            stream = Stream(f"{name}/{place}")
            count = rounded_at_random(stream, plan.rounds_per_shift * length, longest * people)
            for second in stream.subset(count, length):
                yield PersonalMoment(instant_of(spans, second), index, None, place)

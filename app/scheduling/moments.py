"""Turn a plan, a seed and the size of a roster into moments, each with its person.

docs/methods.md gives the recipe to auditors. Changing it would change stored seeds' schedules.
"""

from collections import deque
from collections.abc import Iterator, Sequence
from datetime import datetime, timedelta
from math import ceil
from typing import NamedTuple
from zoneinfo import ZoneInfo

from app import words
from app.errors import Invalid
from app.language import _
from app.scheduling.clock import working_spans
from app.scheduling.draw import draw, instant_of, rounded_at_random
from app.scheduling.plan import MAX_SEED, SchedulePlan, weekly_pattern
from app.scheduling.seeded_random import Stream


class PersonalMoment(NamedTuple):
    due_at: datetime
    shift: int
    sample: int | None
    place: int  # In the roster, from 0.


def of_roster(plan: SchedulePlan, tz: ZoneInfo, seed: int, people: int) -> list[PersonalMoment]:
    """Every working second of each of the `people` is equally likely to be drawn.

    A moment goes to one of those who were not asked within the gap. That treats all alike, so
    each still has every moment with the same chance.
    """
    gap, found = timedelta(seconds=_person_gap(plan)), []
    resting: deque[PersonalMoment] = deque()
    for one in draw(_spaced(plan, people), tz, seed, exact=True):
        while resting and one.due_at - resting[0].due_at >= gap:
            resting.popleft()
        place = Stream(f"{seed}/who/{int(one.due_at.timestamp())}").below(people - len(resting))
        for taken in sorted(other.place for other in resting):
            place += taken <= place
        resting.append(PersonalMoment(*one, place))
        found.append(resting[-1])
    return found


def _person_gap(plan: SchedulePlan) -> int:
    return ceil(round(plan.person_gap_minutes * 60, 6))


def _spaced(plan: SchedulePlan, people: int) -> SchedulePlan:
    """With moments gap ÷ people apart, somebody is always free to take the next."""
    apart = ceil(_person_gap(plan) / people)
    if apart <= plan.min_gap_minutes * 60:
        return plan
    longest = max(plan.shift_minutes, default=0)
    fits = [
        60 * own // ceil(plan.rounds_per_shift * own / longest) * people // 60
        for own in plan.shift_minutes
        if own and plan.rounds_per_shift > 0
    ]
    if fits and plan.person_gap_minutes > min(fits):
        problem = _(
            "With so many moments a shift, the gap for one person can be at most %(most)s minutes. "
            "Shorten the gap, or choose fewer moments.",
            most=words.number(min(fits)),
        )
        raise Invalid(problem, "person_gap_minutes")
    return plan.model_copy(update={"min_gap_minutes": apart / 60})


def of_joiners(
    plan: SchedulePlan, tz: ZoneInfo, seed: int, people: int, places: Sequence[int]
) -> Iterator[PersonalMoment]:
    """Further moments, which give each of `places` the chance that each of the `people` has."""
    if plan.person_gap_minutes:
        yield from _of_further_rosters(plan, tz, seed, people, set(places))
        return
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


def _of_further_rosters(
    plan: SchedulePlan, tz: ZoneInfo, seed: int, people: int, places: set[int]
) -> Iterator[PersonalMoment]:
    """Every further `people` places are drawn like the first, so that they keep the gap too."""
    for number in sorted({place // people for place in places}):
        own_seed = Stream(f"{seed}/roster/{number}").below(MAX_SEED)
        for one in of_roster(plan, tz, own_seed, people):
            if (place := number * people + one.place) in places:
                yield one._replace(sample=None, place=place)

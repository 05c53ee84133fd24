"""How many people a count study's shift holds at one moment, within a breakdown's filters."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

from app.results.anonymity.sample import Sample
from app.results.heads.visits import Visit, Visits, presence
from app.stats.arrays import Bools
from app.stats.head_count import summed_head_count


class Share(NamedTuple):
    """A visit that runs past the end of an hour is in that hour by its `part` of the people."""

    visit: Visit
    part: float
    people: int


class AtWork(NamedTuple):
    """`areas` has each area's weight in `people`, and its people by round."""

    people: float
    rounds: int
    areas: tuple[tuple[float, dict[str, int]], ...] = ()


def by_shift(
    sample: Sample, period: Bools, rows: Bools, hour: int | None, days: tuple[date, date]
) -> dict[str | None, AtWork]:
    """Each shift that has a visit in the period. `hour` and `days` place the empty visits."""
    visits = Visits(sample)
    counts = zip(visits.all, visits.people(period), visits.people(rows), strict=False)
    shares = [Share(one, within / one.people, own) for one, within, own in counts if within]
    shares += [Share(one, 1, 0) for one in visits.all if not one.people and _in(one, hour, days)]
    shifts = defaultdict(list)
    for one in shares:
        shifts[one.visit.slot.shift].append(one)
    usual, found = _means(shares), {}
    for shift, own in shifts.items():
        means, parts = usual | _means(own), presence(sample.study, [one.visit for one in own])
        people = sum(part * means.get(area, 0) for area, part in parts.items())
        areas = tuple((parts[area], counts) for area, counts in _by_round(own).items())
        found[shift] = AtWork(people, len({one.visit.round_id for one in own}), areas)
    return found


def relative_error(shifts: Sequence[tuple[float, AtWork]], confidence: float) -> float | None:
    """Of the person-hours, from each shift's hours and people. None with too few visits."""
    apart = [(hours * part, counts) for hours, own in shifts for part, counts in own.areas]
    # A seldom visited shift or area has no limits of its own, so whole rounds stand in.
    rounds: Counter[str] = Counter()
    for _weight, counts in apart:
        rounds.update(counts)
    for areas in (apart, [(1.0, dict(rounds))]):
        count = summed_head_count(areas, confidence)
        if count.upper:
            return count.upper / count.mean - 1
    return None


def _by_round(shares: list[Share]) -> dict[int, dict[str, int]]:
    found: defaultdict[int, dict[str, int]] = defaultdict(dict)
    for one in shares:
        found[one.visit.area][one.visit.round_id] = one.people
    return found


def _means(shares: list[Share]) -> dict[int, float]:
    people: defaultdict[int, float] = defaultdict(float)
    visits: defaultdict[int, float] = defaultdict(float)
    for one in shares:
        people[one.visit.area] += one.people
        visits[one.visit.area] += one.part
    return {area: people[area] / visits[area] for area in visits}


def _in(visit: Visit, hour: int | None, days: tuple[date, date]) -> bool:
    if hour is not None and (visit.at is None or visit.at.hour != hour):
        return False
    first, last = days
    return days == (date.min, date.max) or str(first) <= (visit.slot.day or "") <= str(last)

"""Head counts by area and for all areas at once, and how full an area is."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from app.results.heads.visits import Visit, by_area, presence
from app.stats.head_count import HeadCount, head_count, summed_head_count
from app.studies.model import Study, Subject
from app.studies.sums.head_sums import WHOLE_SITE


class Fullness(NamedTuple):
    """Parts of the capacity. `full_visits` found it reached or passed."""

    capacity: int
    mean: float
    lower: float | None
    upper: float | None
    most: float
    full_visits: int


@dataclass(frozen=True)
class Area:
    """`subject` is None for the visits that name no area."""

    subject: Subject | None
    visits: int
    empty: int
    count: HeadCount
    most: int
    fullness: Fullness | None


@dataclass(frozen=True)
class AtOnce:
    """`most` is the largest round. `lacking` are areas that no round has visited."""

    count: HeadCount
    most: int
    lacking: list[str]


def each(study: Study, visits: Sequence[Visit]) -> list[Area]:
    sizes = {area: Counter(one.people for one in own) for area, own in by_area(visits).items()}
    return of_sizes(study, sizes)


def of_sizes(study: Study, sizes: Mapping[int, Counter[int]]) -> list[Area]:
    """From each area's visits by their number of people.

    In the study's order. An area without a visit is left out.
    """
    found = []
    for subject in (*study.subjects, None):
        if own := sizes.get(subject.id if subject else WHOLE_SITE):
            count = head_count([*own.elements()], [1] * own.total(), study.limits_confidence)
            full = _fullness(subject.capacity, count, own) if subject and subject.capacity else None
            found.append(Area(subject, own.total(), own[0], count, max(own), full))
    return found


def at_once(study: Study, visits: Sequence[Visit]) -> AtOnce:
    """The areas' head counts added up, so that skipping one does not lower it."""
    own, parts = by_area(visits), presence(study, visits)
    areas = [(parts[area], {one.round_id: one.people for one in its}) for area, its in own.items()]
    rounds: Counter[str] = Counter()
    for one in visits:
        rounds[one.round_id] += one.people
    lacking = [one.name for one in study.subjects if one.id in parts and one.id not in own]
    return AtOnce(summed_head_count(areas, study.limits_confidence), max(rounds.values()), lacking)


def _fullness(capacity: int, count: HeadCount, sizes: Counter[int]) -> Fullness:
    lower, upper = (None if end is None else end / capacity for end in (count.lower, count.upper))
    full = sum(times for people, times in sizes.items() if people >= capacity)
    return Fullness(capacity, count.mean / capacity, lower, upper, max(sizes) / capacity, full)

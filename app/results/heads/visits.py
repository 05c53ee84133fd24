"""Every visit of a count study: one area in one round, with the people found there."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from datetime import datetime, timedelta
from typing import NamedTuple

import numpy as np
from sqlalchemy import Connection, func, literal, select, union_all

from app import clock
from app.observations import counting
from app.results.anonymity.sample import Sample
from app.scheduling.working_days import Slot
from app.stats.arrays import Bools
from app.store import observation_tables
from app.studies.model import Status, Study
from app.studies.privacy import refuse_while_blinding
from app.studies.sums.head_sums import WHOLE_SITE


class Visit(NamedTuple):
    """`at` is when it began, in the study's time zone. `slot` is its round's."""

    round_id: str
    area: int
    people: int
    at: datetime | None
    slot: Slot


class Visits:
    """`all` starts with those that found people. Observations with no round are in no visit."""

    def __init__(self, sample: Sample) -> None:
        self._weights = sample.weights
        rounds, areas, minutes = (sample.columns[name] for name in ("round", "subject", "minute"))
        rows = np.flatnonzero(~rounds.equals(None))
        self._rows = rows[np.argsort(sample.sort_keys[rows], kind="stable")]
        keys = rounds.codes[self._rows] * len(areas.values) + areas.codes[self._rows]
        _keys, firsts, self._places = np.unique(keys, return_index=True, return_inverse=True)
        self.all: list[Visit] = []
        for row, people in zip(self._rows[firsts], self.people(sample.everything), strict=True):
            round_id, area, minute, slot = (
                one.values[one.narrow[row]] for one in (rounds, areas, minutes, sample.slots)
            )
            at = None if minute is None else clock.EPOCH + timedelta(minutes=minute)
            local = at and at.astimezone(sample.study.zone)
            self.all.append(Visit(round_id, area or WHOLE_SITE, people, local, slot))
        self._add_empty(sample)

    def _add_empty(self, sample: Sample) -> None:
        slots = {one.round_id: one.slot for one in self.all}
        known = {(one.round_id, one.area) for one in self.all}
        for one in sample.empty_visits:
            if (one.round_id, one.area) not in known:
                known.add((one.round_id, one.area))
                slot = slots.setdefault(one.round_id, one.slot)
                self.all.append(Visit(one.round_id, one.area, 0, one.at, slot))

    def people(self, rows: Bools) -> list[int]:
        """How many of `rows` each visit found. The empty ones are left off the end."""
        return [int(one) for one in np.bincount(self._places, (self._weights * rows)[self._rows])]


def sizes_by_area(connection: Connection, study: Study) -> dict[int, Counter[int]]:
    """Each area's visits by their number of people. The database sums them, so none is held."""
    refuse_while_blinding(study)
    o, v = observation_tables.observations.c, observation_tables.visits.c
    people = select(o.round_id, o.subject_id, o["count"].label("people"))
    nobody = select(v.round_id, v.subject_id, literal(0)).where(v.skipped.is_(None))
    looks = union_all(
        people.where(counting.counted(study), o.round_id.is_not(None)),
        nobody.where(
            v.study_id == study.id, v.status == Status.COUNTED, observation_tables.SHOWN_VISITS
        ),
    ).subquery()
    sizes = select(looks.c.subject_id, func.sum(looks.c.people).label("people"))
    visits = sizes.group_by(looks.c.round_id, looks.c.subject_id).subquery()
    found = defaultdict[int, Counter[int]](Counter)
    for area, size, times in connection.execute(select(visits, func.count()).group_by(*visits.c)):
        found[area or WHOLE_SITE][size] = times
    return dict(found)


def by_area(visits: Iterable[Visit]) -> dict[int, list[Visit]]:
    found = defaultdict(list)
    for one in visits:
        found[one.area].append(one)
    return dict(found)


def presence(study: Study, visits: Sequence[Visit]) -> dict[int, float]:
    """For each area, the part of these rounds in which it belonged to the study, skipped or not."""
    visited: defaultdict[str, set[int]] = defaultdict(set)
    began = {}
    for one in visits:
        visited[one.round_id].add(one.area)
        began[one.round_id] = one.at, one.slot.shift
    rounds: Counter[int] = Counter()
    for round_id, areas in visited.items():
        # A round that names no area has counted all of them as one.
        if areas != {WHOLE_SITE}:
            at, shift = began[round_id]
            areas |= study.subjects_at(at, shift) if at else study.subject_names.keys()
        rounds.update(areas)
    return {area: count / len(visited) for area, count in rounds.items()}


def mean_of(visits: Sequence[Visit]) -> float:
    return sum(one.people for one in visits) / len(visits)

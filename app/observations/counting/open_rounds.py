"""Rounds in brief, so that a tap can join one without all of it being read again."""

from collections import namedtuple
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, field
from datetime import datetime
from itertools import count
from operator import itemgetter
from typing import Any, cast

from app.observations.counting import second_looks
from app.observations.counting.reading import COLUMNS, Due, sightings
from app.store.database import AnyRow
from app.studies.model import Study
from app.studies.totals import Sighting, merged

_NAMES = [column.name for column in COLUMNS]
_Unstored = namedtuple("_Unstored", _NAMES)  # type: ignore[misc]
_values_of = itemgetter(*("count" if name == "weight" else name for name in _NAMES[1:]))
# Beyond every stored row's `seq`, and in the order of arrival.
_places = count(2**62)


def as_read(row: Mapping[str, Any]) -> AnyRow:
    """A row that is about to be inserted, with the columns of one that was read."""
    return cast(AnyRow, _Unstored._make((next(_places), *_values_of(row))))


@dataclass
class OpenRound:
    """What a round adds to the totals, and the rows that later looks have to give way to."""

    due_at: datetime | None
    firsts: dict[Hashable, AnyRow] = field(default_factory=dict)
    sums: dict[Hashable, Sighting] = field(default_factory=dict)

    def second_looks_among(self, study: Study, rows: list[AnyRow]) -> set[int] | None:
        """The `seq` of new rows that will not count. None if one comes before a stored first."""
        rivals = {}
        for row in rows:
            if first := self.firsts.get(second_looks.contested(study, row)):
                if row.sort_key < first.sort_key:
                    return None
                rivals[first.seq] = first
        moves: second_looks.Moves = []
        second_looks.first_looks(study, [*rivals.values(), *rows], moves)
        return {move["target"] for move in moves}

    def take(self, study: Study, rows: Iterable[AnyRow], due: Due) -> list[Sighting]:
        """These rows count, and none comes before a first. Returns their sightings."""
        rows = sorted(rows, key=lambda row: (row.sort_key, row.seq or 0))
        for row in rows:
            if (key := second_looks.contested(study, row)) is not None:
                self.firsts.setdefault(key, row)
        seen = list(sightings(study, rows, due))
        for one in seen:
            key = one.activity_id, one.area
            self.sums[key] = merged(self.sums.get(key, one._replace(weight=0)), one)
        return seen

"""People per visit, by weekday and hour."""

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from app.results.heads.visits import Visit, mean_of

SHADES = 5
# A cell that rests on fewer visits is marked.
FEW_VISITS = 3


class Cell(NamedTuple):
    """`shade` runs from 0, for nobody, to `SHADES` for the busiest."""

    mean: float
    visits: int
    shade: int

    @property
    def few(self) -> bool:
        return self.visits < FEW_VISITS


class HeatMap(NamedTuple):
    """`cells` are by ISO weekday and hour, and only those with a visit."""

    weekdays: list[int]
    hours: list[int]
    cells: dict[tuple[int, int], Cell]
    untimed: int

    @property
    def has_few(self) -> bool:
        return any(cell.few for cell in self.cells.values())


def heat_map(visits: Sequence[Visit]) -> HeatMap:
    members = defaultdict(list)
    for one in visits:
        if one.at:
            members[one.at.isoweekday(), one.at.hour].append(one)
    means = {key: mean_of(own) for key, own in members.items()}
    busiest = max(means.values(), default=0) or 1
    cells = {
        key: Cell(mean, len(members[key]), math.ceil(mean / busiest * SHADES))
        for key, mean in means.items()
    }
    weekdays, hours = ([key[part] for key in cells] for part in (0, 1))
    return HeatMap(_span(weekdays), _span(hours), cells, sum(not one.at for one in visits))


def _span(values: list[int]) -> list[int]:
    return list(range(min(values), max(values) + 1)) if values else []

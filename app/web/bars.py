"""Layout for the interval bars in tables, which are plain markup."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from app.studies.figures import Figure

_STEPS = (0.0001, 0.0002, 0.0005, 0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.25)


class Axis(NamedTuple):
    start: float
    end: float
    ticks: list[float]

    def at(self, share: float) -> str:
        return f"{100 * (share - self.start) / (self.end - self.start):.2f}%"


def axis_for(uppers: Iterable[float], start: float = 0) -> Axis:
    """From a round number at or below `start` to one at or above every upper limit."""
    highest = max(uppers, default=1)
    step = next((step for step in _STEPS if highest - start <= 4 * step), _STEPS[-1])
    first = math.floor(start / step)
    last = max(first + 1, math.ceil(round(highest / step, 9)))
    ticks = [round(step * number, 10) for number in range(first, last + 1)]
    return Axis(ticks[0], ticks[-1], ticks)


def by_group(rows: Sequence[Figure]) -> list[tuple[str, list[Figure]]]:
    """Groups in order of first appearance."""
    groups: dict[str, list[Figure]] = {}
    for row in rows:
        groups.setdefault(row.activity.group, []).append(row)
    return [(name or ("No group" if len(groups) > 1 else ""), own) for name, own in groups.items()]

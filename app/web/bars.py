"""Layout for the interval bars in tables, which are plain markup."""

import math
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

from app.files.names import fold
from app.language import _
from app.results.estimates import Figure

_STEPS = (0.0001, 0.0002, 0.0005, 0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.25)


class Axis(NamedTuple):
    start: float
    end: float
    ticks: list[float]

    @property
    def grid(self) -> tuple[str, ...]:
        """Where the ticks are."""
        return _places(self.start, self.end, *self.ticks)

    def at(self, share: float) -> str:
        """What lies beyond the axis is drawn at its end."""
        part = (share - self.start) / (self.end - self.start)
        return f"{100 * min(1, max(0, part)):.2f}%"


@lru_cache(maxsize=100)
def _places(start: float, end: float, *ticks: float) -> tuple[str, ...]:
    return tuple(map(Axis(start, end, []).at, ticks))


def axis_for(uppers: Iterable[float | Figure], start: float = 0) -> Axis:
    """From a round number at or below `start` to one at or above every upper limit.

    A row stands for the limits that it shows.
    """
    highest = max((upper for one in uppers for upper in _uppers(one)), default=1)
    step = next((step for step in _STEPS if highest - start <= 4 * step), _STEPS[-1])
    first = math.floor(start / step)
    last = max(first + 1, math.ceil(round(highest / step, 9)))
    ticks = [round(step * number, 10) for number in range(first, last + 1)]
    return Axis(ticks[0], ticks[-1], ticks)


def _uppers(one: float | Figure) -> list[float]:
    if isinstance(one, Figure):
        return [one.best.upper] if one.best else []
    return [one]


def by_group(rows: Sequence[Figure]) -> list[tuple[str, list[Figure]]]:
    """Groups in order of first appearance."""
    groups: dict[str, list[Figure]] = {}
    for row in rows:
        groups.setdefault(fold(row.activity.group), []).append(row)
    unnamed = _("No group") if len(groups) > 1 else ""
    return [(own[0].activity.group or unnamed, own) for own in groups.values()]

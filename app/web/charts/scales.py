"""Where an axis starts and ends, and which of its values are written out."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import count, pairwise

from babel.numbers import format_scientific

from app import language, words
from app.web.charts import fonts
from app.web.charts.figure import Axis

Tick = tuple[float, str]

_MARGIN = 0.05
_LEAST_APART_UP, _LEAST_APART_ACROSS, _BETWEEN_WORDS = 22, 36, 12
_MOST_STEPS = 10


@dataclass(frozen=True)
class Scale:
    """`low` lies at `start` on the sheet, and `high` at `end`."""

    low: float
    high: float
    start: float
    end: float
    log: bool = False

    def __call__(self, value: float) -> float:
        if self.log:
            part = math.log(value / self.low) / math.log(self.high / self.low)
        else:
            part = (value - self.low) / (self.high - self.low)
        return self.start + part * (self.end - self.start)


def ends(axis: Axis, values: Sequence[float]) -> tuple[float, float]:
    if axis.names:
        return -0.5, len(axis.names) - 0.5
    least = min(values, default=0) if axis.low is None else axis.low
    most = max(values, default=1) if axis.high is None else axis.high
    size = max(abs(least), abs(most))
    margin = _MARGIN * (most - least if most - least > 1e-9 * size else size or 1)
    return least - margin * (axis.low is None), most + margin * (axis.high is None)


def ticks(axis: Axis, scale: Scale, *, across: bool) -> list[Tick]:
    """The finest round values whose words keep clear of each other."""
    if axis.names and not across:
        return list(enumerate(axis.names))
    for values in _candidates(axis, scale):
        found = list(zip(values, _written(axis, values), strict=True))
        if all(_clear(scale, *pair, across) for pair in pairwise(found)):
            break
    return found


def _clear(scale: Scale, one: Tick, other: Tick, across: bool) -> bool:
    apart = abs(scale(other[0]) - scale(one[0]))
    if not across:
        return apart >= _LEAST_APART_UP
    words_need = (fonts.width(one[1]) + fonts.width(other[1])) / 2 + _BETWEEN_WORDS
    return apart >= max(_LEAST_APART_ACROSS, words_need)


def _candidates(axis: Axis, scale: Scale) -> Iterator[Sequence[float]]:
    """Ever coarser, without end."""
    if axis.names:
        finest = math.ceil(len(axis.names) / _MOST_STEPS)
        yield from (range(0, len(axis.names), step) for step in count(finest))
    if axis.log:
        first, last = math.ceil(math.log10(scale.low)), math.floor(math.log10(scale.high))
        yield from ([10**at for at in range(first, last + 1, step)] for step in count(1))
    finest_step = max((scale.high - scale.low) / (_MOST_STEPS + 1), axis.whole)
    for power in count(math.floor(math.log10(finest_step))):
        for step in (digit * 10.0**power for digit in (1, 2, 5)):
            if step >= finest_step:
                low, high = scale.low / step - 1e-6, scale.high / step + 1e-6
                yield [at * step for at in range(math.ceil(low), math.floor(high) + 1)]


def _written(axis: Axis, values: Sequence[float]) -> list[str]:
    if axis.names:
        return [axis.names[int(value)] for value in values]
    if axis.written:
        return [axis.written(value) for value in values]
    exact = [Decimal(f"{value:.12g}") for value in values]
    if any(value and not 1e-7 < abs(value) < 1e12 for value in values):
        return [format_scientific(one, "0.###########E0", language.locale()) for one in exact]
    digits = max((len(f"{one:f}".partition(".")[2]) for one in exact), default=0)
    return [words.number(value, digits) for value in values]

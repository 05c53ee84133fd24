"""What cutting a loss would do, and the allowance for delays."""

import math
from typing import NamedTuple


class AfterCut(NamedTuple):
    """`output` is a relative rise. None where no time is left, or none is productive."""

    productive: float | None
    productive_at_most: float | None
    output: float | None


def after_cut(productive: float | None, removed: float, of_productive: float = 0.0) -> AfterCut:
    """If the share `removed` of all time were used like the rest, or at best all productively.

    `of_productive` is what of `removed` was itself productive.

    >>> [round(one, 6) for one in after_cut(770 / 1600, 0.5 * 327 / 1600)]
    [0.536025, 0.583438, 0.113818]
    """
    left = 1 - removed
    output = 1 / left - 1 if left > 1e-9 else None
    if productive is None:
        return AfterCut(None, None, output)
    kept = max(0.0, productive - of_productive)
    return AfterCut(None if output is None else min(1.0, kept / left), kept + removed, output)


def on_work_time(of_day: float) -> float:
    """An allowance as a part of the working day, as one to add to the work time.

    >>> round(on_work_time(0.15), 6)
    0.176471
    """
    return of_day / (1 - of_day) if of_day < 1 else math.inf

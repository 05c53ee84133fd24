"""Two functions that only release 0002 had."""

from collections.abc import Callable
from typing import Any

from app.stats.arrays import Bools, Ints
from app.stats.search import first_passing_many


def first_passing_wide(passes: Callable[[Ints, Ints], Bools], guesses: Ints) -> Ints:
    return first_passing_many(passes, guesses, doubt=0.4)


def legend(figure: Any, *entries: Any, loc: Any, ncols: int) -> None:
    """On a figure of matplotlib's, with fewer columns where the words are too long."""
    for columns in range(ncols, 0, -1):
        drawn = figure.legend(*entries, loc=loc, ncols=columns)
        if columns == 1 or drawn.get_window_extent().width <= 0.97 * figure.bbox.width:
            return
        drawn.remove()

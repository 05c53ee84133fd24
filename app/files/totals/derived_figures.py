"""Recognises percentages, means and cumulative figures by the counts that they come from."""

from collections.abc import Iterable, Sequence
from itertools import accumulate

from app.files.cells.values import BadCell, read_count, read_number


def figure_in(cell: str, delimiter: str | None = None) -> float | None:
    try:
        number = read_number(cell.strip().rstrip("%％"), delimiter)
    except BadCell:
        return None
    return None if number is None else float(number)


def count_in(cell: str, delimiter: str | None = None) -> int | None:
    try:
        return read_count(cell, delimiter)
    except BadCell:
        return None


def are_rounded(figures: Sequence[float], exact: Iterable[float]) -> bool:
    slack = 0.501 if all(figure == int(figure) for figure in figures) else 0.0501
    return all(abs(figure - value) <= slack for figure, value in zip(figures, exact, strict=True))


def are_shares(figures: Sequence[float], counts: Sequence[float], wholes: Sequence[float]) -> bool:
    """Whether they are percentages or fractions.

    >>> are_shares([81, 86], [29, 31], [36, 36]), are_shares([81, 80], [29, 31], [36, 36])
    (True, False)
    """
    scale = 100 if max(figures) <= 1 and any(figure % 1 for figure in figures) else 1
    percents = [round(scale * figure, 6) for figure in figures]
    pairs = zip(counts, wholes, strict=True)
    return any(figures) and are_rounded(percents, (100 * n / of if of else 0 for n, of in pairs))


def are_cumulative(figures: Sequence[int], counts: Sequence[int]) -> bool:
    """A last row of totals may follow, with anything in it."""
    size = len(figures) - (len(figures) > 3)
    running = zip(figures[:size], accumulate(counts), strict=False)
    return sum(map(bool, counts[:size])) > 2 and all(a == b for a, b in running)

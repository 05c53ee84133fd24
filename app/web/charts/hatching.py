"""Patterns of thin lines, which tell bars apart in black and white."""

from collections.abc import Iterator

from app.web.charts.shapes import Point

_APART = 5


def lines(
    hatch: str, left: float, top: float, right: float, bottom: float
) -> Iterator[list[Point]]:
    """Each sign of `hatch` is a direction, and adds the lines that run that way in the box."""
    height = bottom - top
    if "-" in hatch:
        for y in _steps(top + _APART / 2, bottom):
            yield [(left, y), (right, y)]
    if "|" in hatch:
        for x in _steps(left + _APART / 2, right):
            yield [(x, top), (x, bottom)]
    for sign, base, rise in (("/", bottom, -1), ("\\", top, 1)):
        if sign in hatch:
            for x in _steps(left - height + 1, right):
                ends = max(x, left), min(x + height, right)
                yield [(end, base + rise * (end - x)) for end in ends]


def _steps(start: float, end: float) -> Iterator[float]:
    while start < end:
        yield start
        start += _APART

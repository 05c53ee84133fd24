"""A panel's marks as shapes, and their samples in the legend."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from app.web.charts import fonts, hatching
from app.web.charts.figure import INK, Band, Bar, Block, Line, Mark, Note, Rule, Whisker
from app.web.charts.scales import Scale
from app.web.charts.shapes import PATTERNS, Area, Dot, Point, Shape, Stroke, Text, box

_WHITE = "#ffffff"
_HALF_BAR = 8
_HALF_COLUMN = 0.42


def reach(mark: Mark) -> tuple[list[float], list[float]]:
    """The values of x and of y that the axes must hold."""
    match mark:
        case Line():
            return [*mark.x], [*mark.y]
        case Band():
            return [*mark.x], [*mark.lower, *mark.upper]
        case Rule():
            return [] if mark.x is None else [mark.x], [] if mark.y is None else [mark.y]
        case Bar():
            return [mark.start, mark.end], [mark.y]
        case Block():
            return [mark.x], [mark.start, mark.end]
        case Whisker():
            return [mark.lower, mark.upper], [mark.y]
    return [], []


def shapes(mark: Mark, x: Scale, y: Scale) -> Iterator[Shape]:
    match mark:
        case Line():
            points = [(x(one), y(other)) for one, other in zip(mark.x, mark.y, strict=True)]
            yield from _line(mark, points, *sorted((y.start, y.end)))
        case Rule():
            across = (x.low, x.high) if mark.x is None else (mark.x, mark.x)
            up = (y.low, y.high) if mark.y is None else (mark.y, mark.y)
            yield from shapes(Line(across, up, 1, "--", colour=mark.colour), x, y)
        case Band():
            lower, upper = (
                [(x(one), y(other)) for one, other in zip(mark.x, edge, strict=True)]
                for edge in (mark.lower, mark.upper)
            )
            yield Area(lower + upper[::-1], mark.colour, mark.opacity)
        case Bar():
            yield from _bar(mark, x(mark.start), x(mark.end), y(mark.y))
        case Block():
            left, right = x(mark.x - _HALF_COLUMN), x(mark.x + _HALF_COLUMN)
            yield from _filled(mark, left, y(mark.end), right, y(mark.start))
        case Whisker():
            yield from _whisker(x(mark.lower), x(mark.upper), y(mark.y))
        case Note():
            half = fonts.width(mark.text) / 2 + 2
            middle = min(max(x(mark.x), x.start + half + 1), x.end - half)
            base = y(mark.y) + (-8 if mark.above else 3.7)
            yield Area(box(middle - half, base - 9, middle + half, base + 2), _WHITE)
            yield Text((middle, base), mark.text, mark.colour, "middle", bold=mark.above)


def sample(mark: Mark, left: float, right: float, middle: float) -> Iterator[Shape]:
    x, y = Scale(0, 1, left, right), Scale(-1, 1, middle + 4, middle - 4)
    match mark:
        case Line():
            yield from shapes(replace(mark, x=(0, 1), y=(0, 0), marker=None), x, y)
            yield from shapes(replace(mark, x=[0.5], y=[0], width=0), x, y)
        case Rule():
            yield from shapes(replace(mark, x=None, y=0), x, y)
        case Band():
            yield from shapes(replace(mark, x=(0, 1), lower=(-1, -1), upper=(1, 1)), x, y)
        case Bar():
            yield from _bar(replace(mark, text=""), left, right, middle, half=6)
        case Block():
            yield from _filled(mark, left, middle - 6, right, middle + 6)
        case Whisker():
            yield from _whisker(left, right, middle)


def _filled(mark: Bar | Block, *edges: float) -> Iterator[Shape]:
    yield Area(box(*edges), mark.colour)
    for line in hatching.lines(mark.hatch, *edges):
        yield Stroke(line, INK if _is_light(mark.colour) else _WHITE, 0.7, opacity=0.6)


def _bar(
    bar: Bar, left: float, right: float, middle: float, half: float = _HALF_BAR
) -> Iterator[Shape]:
    yield from _filled(bar, left, middle - half, right, middle + half)
    if bar.start:
        yield Stroke([(left, middle - half), (left, middle + half)], _WHITE, 1.2)
    centre, room = (left + right) / 2, fonts.width(bar.text) / 2 + 1
    if bar.text and 2 * room + 3 < right - left:
        yield Area(box(centre - room, middle - 5.5, centre + room, middle + 5.5), _WHITE)
        yield Text((centre, middle + 3.7), bar.text, INK, "middle")


def _is_light(colour: str) -> bool:
    red, green, blue = bytes.fromhex(colour[1:])
    return 0.3 * red + 0.59 * green + 0.11 * blue > 150


def _whisker(left: float, right: float, middle: float) -> Iterator[Shape]:
    """On a pale halo, which keeps it clear of a dark bar."""
    lines = [[(end, middle - 4), (end, middle + 4)] for end in (left, right)]
    lines.append([(left, middle), (right, middle)])
    yield from (Stroke(line, _WHITE, 3, opacity=0.8) for line in lines)
    yield from (Stroke(line, INK, 1.2) for line in lines)


def _line(line: Line, points: list[Point], top: float, bottom: float) -> Iterator[Shape]:
    if line.width:
        dashes = tuple(line.width * length for length in PATTERNS[line.dashes])
        for part in _between(points, top - 0.01, bottom + 0.01):
            yield Stroke(part, line.colour, line.width, dashes, line.opacity)
    if line.marker:
        # Of a long list, most markers would lie on one another.
        for at in {(round(x), round(y)): (x, y) for x, y in points}.values():
            yield from _marker(line, *at)


def _marker(line: Line, x: float, y: float) -> Iterator[Shape]:
    half = line.size / 2
    match line.marker:
        case "dot":
            yield Dot((x, y), line.colour, half + 0.5)
        case "square":
            yield Area(box(x - half, y - half, x + half, y + half), line.colour)
        case "tick":
            yield Stroke([(x, y - half), (x, y + half)], line.colour, 1.5)
        case "cross":
            for rise in (half, -half):
                yield Stroke([(x - half, y - rise), (x + half, y + rise)], line.colour, 3)


def _between(points: list[Point], top: float, bottom: float) -> list[list[Point]]:
    """The parts of a line that lie in the panel. It is cut at the edge, and not bent along it."""
    parts: list[list[Point]] = []
    for one, other in pairwise(points):
        if max(one[1], other[1]) < top or min(one[1], other[1]) > bottom:
            continue
        start, end = _cut(one, other, top, bottom), _cut(other, one, top, bottom)
        if parts and parts[-1][-1] == start:
            parts[-1].append(end)
        else:
            parts.append([start, end])
    return parts


def _cut(point: Point, towards: Point, top: float, bottom: float) -> Point:
    (x, y), edge = point, min(max(point[1], top), bottom)
    return point if edge == y else (x + (towards[0] - x) * (edge - y) / (towards[1] - y), edge)

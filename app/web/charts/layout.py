"""Put a figure's legend, panels and caption on a sheet, from the top down."""

import math
from collections.abc import Iterator
from dataclasses import replace

from app.web.charts import fonts, marks, scales
from app.web.charts.figure import INK, LINE, MUTED, Figure, Panel
from app.web.charts.scales import Scale, Tick
from app.web.charts.shapes import Area, Shape, Sheet, Stroke, Text, box

_EDGE, _LEADING, _TICK, _GAP = 6, 13, 3.5, 14
# From the middle of a line of text down to its baseline.
_DROP = 3.7
_SAMPLE = 30
_MOST_FOR_NAMES = 1 / 3
_MOST_CAPTION_LINES = 6
_MOST_NAME_LINES = 4


def sheet(figure: Figure) -> Sheet:
    shapes: list[Shape] = []
    if not figure.panels:
        lines = fonts.wrapped(figure.caption, figure.width - 2 * _EDGE)
        return Sheet(figure.width, 72, [*_centred(lines, figure.width / 2, 28, MUTED)])
    top = _legend(figure, shapes, _title(figure, shapes))
    ys = [_y_scale(figure, panel) for panel in figure.panels]
    places = _columns(figure, ys)
    for first in range(0, len(figure.panels), figure.columns):
        row = slice(first, first + figure.columns)
        top = _row(figure, figure.panels[row], ys[row], places, top, shapes)
    left, right = places[0][0], places[-1][1]
    caption = fonts.wrapped(figure.caption, right - left, _MOST_CAPTION_LINES)
    shapes += _centred(caption, (left + right) / 2, top)
    return Sheet(figure.width, top + _LEADING * len(caption) + _EDGE, shapes)


def _title(figure: Figure, shapes: list[Shape]) -> float:
    """Returns where it ends. Bold letters are wider than those that are measured."""
    lines = fonts.wrapped(figure.title, 0.9 * (figure.width - 2 * _EDGE))
    for at, line in enumerate(lines):
        shapes.append(Text((_EDGE, _EDGE + 9 + at * _LEADING), line, INK, bold=True))
    return _LEADING * len(lines) + 5 if lines else 0


def _legend(figure: Figure, shapes: list[Shape], start: float) -> float:
    """Entries run on like words. Returns where it ends."""
    named = {mark.label: mark for panel in figure.panels for mark in panel.marks if mark.label}
    left, top, right = float(_EDGE), start + _EDGE, figure.width - _EDGE
    for label, mark in named.items():
        text = fonts.fitted(label, right - _EDGE - _SAMPLE - 5)
        needed = _SAMPLE + 5 + fonts.width(text)
        if left + needed > right and left > _EDGE:
            left, top = _EDGE, top + _LEADING + 3
        shapes += marks.sample(mark, left, left + _SAMPLE, top + _LEADING / 2)
        shapes.append(Text((left + _SAMPLE + 5, top + _LEADING / 2 + _DROP), text, INK))
        left += needed + _GAP
    return top + _LEADING + 3 if named else start


def _y_scale(figure: Figure, panel: Panel) -> Scale:
    """As if the panel began at the top of the sheet. Names read downwards."""
    sharing = figure.panels if figure.same_y else [panel]
    values = [value for one in sharing for mark in one.marks for value in marks.reach(mark)[1]]
    start, end = (0, figure.panel_height) if panel.y.names else (figure.panel_height, 0)
    return Scale(*scales.ends(panel.y, values), start, end)


def _y_ticks(figure: Figure, panel: Panel, y: Scale) -> list[Tick]:
    if panel.y.names_above:
        return []
    room, found = _MOST_FOR_NAMES * figure.width, scales.ticks(panel.y, y, across=False)
    return [(value, fonts.fitted(text, room)) for value, text in found]


def _columns(figure: Figure, ys: list[Scale]) -> list[tuple[float, float, float]]:
    """The left and right of each column's panels, and the room on their left."""
    before = [float(_GAP)] * figure.columns
    for at, (panel, y) in enumerate(zip(figure.panels, ys, strict=True)):
        column = at % figure.columns
        if not (column and figure.same_y):
            widths = [fonts.width(text) for __, text in _y_ticks(figure, panel, y)]
            label = fonts.wrapped(panel.y.label, figure.panel_height)
            needed = _EDGE + _LEADING * len(label) + 4 + max(widths, default=0) + 2 * _TICK
            before[column] = max(before[column], needed)
    each = (figure.width - sum(before)) / figure.columns - _GAP
    places, right = [], float(-_GAP)
    for room in before:
        left = right + _GAP + room
        places.append((left, right := left + each, room))
    return places


def _row(
    figure: Figure,
    panels: list[Panel],
    ys: list[Scale],
    places: list[tuple[float, float, float]],
    top: float,
    shapes: list[Shape],
) -> float:
    """Returns where the row ends."""
    room = places[0][1] - places[0][0] + _GAP / 2
    titles = [fonts.wrapped(panel.title, room) for panel in panels]
    labels = [fonts.wrapped(panel.x.label, room) for panel in panels]
    top += _LEADING * max(map(len, titles)) + 9
    lines = max(_name_lines(panel, places[0][1] - places[0][0]) for panel in panels)
    below = top + figure.panel_height + _TICK + _LEADING * lines + 4
    for column, (panel, y) in enumerate(zip(panels, ys, strict=True)):
        left, right, before = places[column]
        values = [value for mark in panel.marks for value in marks.reach(mark)[0]]
        x = Scale(*scales.ends(panel.x, values), left, right, panel.x.log)
        y = replace(y, start=y.start + top, end=y.end + top)
        for up, line in enumerate(reversed(titles[column])):
            shapes.append(Text((left, top - 7 - up * _LEADING), line, INK))
        shapes += _axes(figure, panel, x, y, numbered=not (column and figure.same_y))
        shapes += _centred(labels[column], (left + right) / 2, below)
        for at, line in enumerate(fonts.wrapped(panel.y.label, figure.panel_height)):
            middle = left - before + _EDGE + 9 + at * _LEADING, (y.start + y.end) / 2
            shapes.append(Text(middle, line, INK, "middle", turned=True))
        for mark in panel.marks:
            shapes += marks.shapes(mark, x, y)
        if panel.y.names_above:
            shapes += _names_above(panel, x, y)
    return below + _LEADING * max(map(len, labels))


def _axes(figure: Figure, panel: Panel, x: Scale, y: Scale, *, numbered: bool) -> Iterator[Shape]:
    top, bottom = sorted((y.start, y.end))
    if panel.x.every_name:
        yield from _every_name(figure, panel, x, bottom)
    for value, text in () if panel.x.every_name else scales.ticks(panel.x, x, across=True):
        at, half = x(value), fonts.width(text) / 2
        if panel.x.grid:
            yield Stroke([(at, top), (at, bottom)], LINE, 0.8)
        yield Stroke([(at, bottom), (at, bottom + _TICK)], MUTED, 0.8)
        middle = min(max(at, half), figure.width - half)
        yield Text((middle, bottom + _TICK + 11), text, MUTED, "middle")
    for value, text in _y_ticks(figure, panel, y):
        at = y(value)
        if panel.y.grid and not panel.y.names:
            yield Stroke([(x.start, at), (x.end, at)], LINE, 0.8)
        yield Stroke([(x.start - _TICK, at), (x.start, at)], MUTED, 0.8)
        if numbered:
            colour = INK if panel.y.names else MUTED
            yield Text((x.start - 2 * _TICK, at + _DROP), text, colour, "end")
    yield Stroke([(x.start, top), (x.start, bottom), (x.end, bottom)], MUTED, 0.8)


def _name_lines(panel: Panel, width: float) -> int:
    if not panel.x.every_name:
        return 1
    widest = max(map(fonts.width, panel.x.names)) + 4
    return min(_MOST_NAME_LINES, math.ceil(widest * len(panel.x.names) / width))


def _every_name(figure: Figure, panel: Panel, x: Scale, bottom: float) -> Iterator[Shape]:
    """Neighbours take the lines in turn, each under a tick that reaches down to it."""
    lines, texts = _name_lines(panel, x.end - x.start), list[Shape]()
    for place, name in enumerate(panel.x.names):
        text = fonts.fitted(name, lines * (x(1) - x(0)) - 4)
        at, half, top = x(place), fonts.width(text) / 2, bottom + _TICK + place % lines * _LEADING
        middle = min(max(at, half), figure.width - half)
        yield Stroke([(at, bottom), (at, top)], MUTED, 0.8)
        texts.append(Area(box(middle - half, top + 2, middle + half, top + _LEADING), "#ffffff"))
        texts.append(Text((middle, top + 11), text, INK, "middle"))
    yield from texts


def _names_above(panel: Panel, x: Scale, y: Scale) -> Iterator[Shape]:
    """On white, so that no line runs through them."""
    for at, name in enumerate(panel.y.names):
        text, left, base = fonts.fitted(name, x.end - x.start), x.start + 3, y(at) - 12
        yield Area(box(left, base - 9, left + fonts.width(text), base + 3), "#ffffff")
        yield Text((left, base), text, INK)


def _centred(lines: list[str], middle: float, top: float, colour: str = INK) -> Iterator[Text]:
    for at, line in enumerate(lines):
        yield Text((middle, top + 11 + at * _LEADING), line, colour, "middle")

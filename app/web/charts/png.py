"""A sheet as PNG."""

import io
import math
from collections.abc import Iterator
from itertools import cycle, pairwise

from PIL import Image, ImageColor, ImageDraw

from app.web.charts import fonts
from app.web.charts.shapes import TEXT_SIZE, Area, Dot, Point, Sheet, Stroke, Text

_DPI = 160
# Pillow's lines have hard edges, so they are drawn larger and then reduced.
_FINER = 2
_SCALE = _FINER * _DPI / 72
_ANCHORS = {"start": "ls", "middle": "ms", "end": "rs"}


def written(sheet: Sheet) -> bytes:
    size = round(sheet.width * _SCALE), round(sheet.height * _SCALE)
    image = Image.new("RGB", size, "white")
    pen = ImageDraw.Draw(image, "RGBA")
    for shape in sheet.shapes:
        match shape:
            case Stroke(points, colour, width, dashes, opacity):
                ink = _ink(colour, opacity)
                for part in _dashed(points, dashes) if dashes else [points]:
                    pen.line(_pixels(part), ink, round(width * _SCALE), "curve")
            case Area(points, colour, opacity):
                pen.polygon(_pixels(points), _ink(colour, opacity))
            case Dot(at, colour, radius):
                pen.circle(_pixels([at])[0], radius * _SCALE, colour)
            case Text():
                _write(image, shape)
    out = io.BytesIO()
    image.reduce(_FINER).save(out, "png", dpi=(_DPI, _DPI))
    return out.getvalue()


def _write(image: Image.Image, shape: Text) -> None:
    text = fonts.one_line(shape.text)
    font = fonts.font_for(text, TEXT_SIZE * _SCALE, shape.bold)
    ((x, y),) = _pixels([shape.at])
    if not shape.turned:
        ImageDraw.Draw(image).text((x, y), text, shape.colour, font, _ANCHORS[shape.anchor])
        return
    half, above = math.ceil(font.getlength(text) / 2) + 2, math.ceil(1.2 * font.size)
    mask = Image.new("L", (2 * half, 2 * above))
    ImageDraw.Draw(mask).text((half, above), text, 255, font, "ms")
    image.paste(shape.colour, (x - above, y - half), mask.rotate(90, expand=True))


def _pixels(points: list[Point]) -> list[tuple[int, int]]:
    return [(round(x * _SCALE), round(y * _SCALE)) for x, y in points]


def _ink(colour: str, opacity: float) -> tuple[int, ...]:
    return *ImageColor.getrgb(colour), round(255 * opacity)


def _dashed(points: list[Point], pattern: tuple[float, ...]) -> Iterator[list[Point]]:
    lengths = cycle(pattern)
    part, left, inked = [points[0]], next(lengths), True
    for (x, y), end in pairwise(points):
        while (distance := math.dist((x, y), end)) > left:
            x, y = x + (end[0] - x) * left / distance, y + (end[1] - y) * left / distance
            if inked:
                yield [*part, (x, y)]
            part, left, inked = [(x, y)], next(lengths), not inked
        part.append(end)
        left -= distance
    if inked:
        yield part

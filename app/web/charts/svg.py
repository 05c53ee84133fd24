"""A sheet as SVG. Text stays text, so the reader's fonts draw every script."""

from html import escape

from app import bidi
from app.web.charts.fonts import one_line
from app.web.charts.shapes import TEXT_SIZE, Area, Dot, Point, Shape, Sheet, Stroke, Text

_FONTS = "Arial, 'Liberation Sans', Helvetica, sans-serif"


def written(sheet: Sheet) -> bytes:
    width, height = f"{sheet.width:.0f}", f"{sheet.height:.0f}"
    lines = [
        '<?xml version="1.0" encoding="utf-8"?>',
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}pt" height="{height}pt"'
        f' viewBox="0 0 {width} {height}" font-family="{_FONTS}" font-size="{TEXT_SIZE}"'
        ' stroke-linejoin="round">',
        f'<rect width="{width}" height="{height}" fill="#ffffff"/>',
        *map(_element, sheet.shapes),
        "</svg>\n",
    ]
    return "\n".join(lines).encode()


def _element(shape: Shape) -> str:
    colour = escape(shape.colour)
    match shape:
        case Stroke(points, __, width, dashes, opacity):
            pattern = " ".join(f"{length:g}" for length in dashes) or "none"
            return (
                f'<polyline points="{_points(points)}" fill="none" stroke="{colour}"'
                f' stroke-width="{width}" stroke-dasharray="{pattern}" stroke-opacity="{opacity}"/>'
            )
        case Area(points, __, opacity):
            return f'<polygon points="{_points(points)}" fill="{colour}" fill-opacity="{opacity}"/>'
        case Dot((x, y), __, radius):
            return f'<circle cx="{x:.2f}" cy="{y:.2f}" r="{radius}" fill="{colour}"/>'
        case Text((x, y), text, __, anchor, bold, turned):
            weight = ' font-weight="bold"' if bold else ""
            turn = f' transform="rotate(-90 {x:.2f} {y:.2f})"' if turned else ""
            return (
                f'<text x="{x:.2f}" y="{y:.2f}" fill="{colour}" text-anchor="{anchor}"'
                f"{weight}{turn}>{escape(bidi.contained(one_line(text)), quote=False)}</text>"
            )


def _points(points: list[Point]) -> str:
    return " ".join(f"{x:.2f},{y:.2f}" for x, y in points)

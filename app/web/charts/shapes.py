"""What both formats can draw. Lengths are in points, from the top left corner."""

from typing import Literal, NamedTuple

Point = tuple[float, float]

TEXT_SIZE = 10.5
# Lengths of dash and gap in turn, in line widths.
PATTERNS: dict[str, tuple[float, ...]] = {
    "-": (),
    "--": (4, 2),
    "-.": (6, 1.6, 1, 1.6),
    ":": (1, 1.6),
    "-..": (5, 1.4, 1, 1.4, 1, 1.4),
    "—": (10, 2.5),
    "..": (1, 1.2, 1, 4),
}


class Stroke(NamedTuple):
    points: list[Point]
    colour: str
    width: float
    dashes: tuple[float, ...] = ()
    opacity: float = 1


class Area(NamedTuple):
    points: list[Point]
    colour: str
    opacity: float = 1


class Dot(NamedTuple):
    at: Point
    colour: str
    radius: float


class Text(NamedTuple):
    """`at` is on the baseline. Text that is `turned` reads upwards, and is centred."""

    at: Point
    text: str
    colour: str
    anchor: Literal["start", "middle", "end"] = "start"
    bold: bool = False
    turned: bool = False


Shape = Stroke | Area | Dot | Text


class Sheet(NamedTuple):
    width: float
    height: float
    shapes: list[Shape]


def box(left: float, top: float, right: float, bottom: float) -> list[Point]:
    return [(left, top), (right, top), (right, bottom), (left, bottom)]

"""What a chart shows, in the data's own units. Lengths are in points."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import Literal

INK, MUTED, LINE, ACCENT, WARNING = "#17212b", "#55616e", "#dde2e8", "#0b5cad", "#b3261e"

Marker = Literal["dot", "square", "cross", "tick"]
Values = Iterable[float]

# The width of a phone's card. Drawn for that, a chart's words keep their size there.
NARROW = 250
# Directions of the lines on a bar. Neighbours in a stack take them in turn.
HATCHES = ("", "/", "|", "\\", "-", "/\\", "-|", "/|")


@dataclass
class Axis:
    """An end that is None follows the data. `names` label 0, 1, 2… in place of numbers."""

    label: str = ""
    _: KW_ONLY
    low: float | None = None
    high: float | None = None
    written: Callable[[float], str] | None = None
    names: Sequence[str] = ()
    # Over their bars, where there is no room beside them.
    names_above: bool = False
    # Along x, on as many lines as it takes to leave none out.
    every_name: bool = False
    whole: bool = False
    log: bool = False
    grid: bool = True


@dataclass
class Mark:
    """One with a `label` is in the legend."""

    _: KW_ONLY
    colour: str = ACCENT
    opacity: float = 1
    label: str = ""


@dataclass
class Line(Mark):
    """Of width 0, it is only its markers."""

    x: Values
    y: Values
    width: float = 1.5
    dashes: str = "-"
    marker: Marker | None = None
    size: float = 5


@dataclass
class Rule(Mark):
    """A dashed line right across the panel, at one `x` or one `y`."""

    x: float | None = None
    y: float | None = None


@dataclass
class Band(Mark):
    x: Values
    lower: Values
    upper: Values


@dataclass
class Bar(Mark):
    """Along x, in one row. `text` is written on it where that fits."""

    y: float
    start: float
    end: float
    text: str = ""
    hatch: str = ""


@dataclass
class Block(Mark):
    """Along y, in one column."""

    x: float
    start: float
    end: float
    hatch: str = ""


@dataclass
class Whisker(Mark):
    y: float
    lower: float
    upper: float


@dataclass
class Note(Mark):
    """Words on a point, or `above` it in bold."""

    x: float
    y: float
    text: str
    above: bool = False


@dataclass
class Panel:
    x: Axis
    y: Axis
    title: str = ""
    marks: list[Mark] = field(default_factory=list)

    def add(self, *marks: Mark) -> None:
        self.marks += marks


@dataclass
class Figure:
    """It is as high as its panels and words need. With `same_y`, the panels share one scale."""

    width: float = 612
    panel_height: float = 205
    columns: int = 1
    same_y: bool = False
    caption: str = ""
    panels: list[Panel] = field(default_factory=list)
    title: str = ""

    def panel(self, x: Axis, y: Axis, title: str = "") -> Panel:
        self.panels.append(Panel(x, y, title))
        return self.panels[-1]

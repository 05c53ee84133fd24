"""The look that all charts share."""

from collections.abc import Callable
from typing import Any, Literal

from app import words
from app.language import _
from app.web.charts import layout, png, svg
from app.web.charts.figure import ACCENT as ACCENT
from app.web.charts.figure import INK as INK
from app.web.charts.figure import LINE as LINE
from app.web.charts.figure import MUTED as MUTED
from app.web.charts.figure import NARROW, Axis, Band, Figure, Line, Rule
from app.web.charts.figure import WARNING as WARNING
from app.web.charts.shapes import PATTERNS

Format = Literal["svg", "png"]

SERIES = (ACCENT, WARNING, "#2a8a57", "#d9730d", "#7a55c7", "#0e8f9c", MUTED)
DASHES = tuple(PATTERNS)


def picture(draw: Callable[..., None], format: Format, *data: Any) -> bytes:
    """Calls `draw(figure, *data)`."""
    figure = Figure()
    draw(figure, *data)
    sheet = layout.sheet(figure)
    return svg.written(sheet) if format == "svg" else png.written(sheet)


def on_page(draw: Callable[..., None], narrow: bool, figure: Figure, *data: Any) -> None:
    """Without its title, since a page has a heading for it."""
    if narrow:
        figure.width = NARROW
    draw(figure, *data)
    figure.title = ""


def percent(label: str = "", low: float | None = None, high: float | None = None) -> Axis:
    return Axis(label, low=low, high=high, written=_percent)


def _percent(value: float) -> str:
    return words.exact_percent(round(value, 11))


def say(figure: Figure, text: str) -> None:
    """In place of a chart that has nothing to show yet."""
    figure.caption = text


def values_and_mean(
    figure: Figure, values: list[float], each: str, mean: float, *limits: float
) -> None:
    figure.panel_height = 155
    ends = 0.5, len(values) + 0.5
    panel = figure.panel(Axis(each, low=ends[0], high=ends[1], whole=True), Axis())
    if limits:
        lower, upper = ([one, one] for one in limits)
        panel.add(Band(ends, lower, upper, opacity=0.13, label=_("Limits of the mean")))
    panel.add(
        Line(range(1, len(values) + 1), values, width=0, marker="dot"),
        Rule(y=mean, colour=INK, label=_("Mean")),
    )


def short(name: str, most: int = 28) -> str:
    return name if len(name) <= most else f"{name[: most - 1]}…"

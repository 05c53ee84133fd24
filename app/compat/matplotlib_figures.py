"""For programs written against release 0001, in which a chart's `figure` was matplotlib's."""

import io
from collections.abc import Callable
from functools import wraps
from importlib import import_module
from typing import Any, Literal, TypeVar, cast

from PIL import Image

from app.web.charts import layout, png
from app.web.charts.figure import Figure, Panel

Draw = TypeVar("Draw", bound=Callable[..., None])

_POINTS_PER_INCH = 72


def accepted(draw: Draw) -> Draw:
    """Given matplotlib's figure, the chart fills it as one picture."""

    @wraps(draw)
    def on_either(figure: Any, *data: Any, **named: Any) -> None:
        if isinstance(figure, Figure):
            return draw(figure, *data, **named)
        draw(own := Figure(), *data, **named)
        image = Image.open(io.BytesIO(png.written(layout.sheet(own))))
        inches = own.width / _POINTS_PER_INCH
        figure.set_size_inches(inches, inches * image.height / image.width)
        axes = figure.add_axes((0, 0, 1, 1))
        axes.set_axis_off()
        axes.imshow(image)
        return None

    return cast(Draw, on_either)


def as_percent(axes: Any, which: Literal["x", "y"]) -> None:
    """`axes` is a panel, or matplotlib's."""
    written = import_module("app.web.charts.drawing").percent().written
    if isinstance(axes, Panel):
        getattr(axes, which).written = written
    else:
        getattr(axes, f"{which}axis").set_major_formatter(lambda value, _at: written(value))


def or_with_matplotlib(own_picture: Callable[..., bytes]) -> Callable[..., bytes]:
    """A chart that asks its figure for something that ours lacks is given matplotlib's."""

    @wraps(own_picture)
    def either(draw: Callable[..., None], format: str, *data: Any) -> bytes:
        try:
            return own_picture(draw, format, *data)
        except AttributeError as error:
            if not isinstance(error.obj, Figure):
                raise
            return picture(draw, format, *data)

    return either


def picture(draw: Callable[..., None], format: str, *data: Any) -> bytes:
    """Of a program's own chart, which draws with matplotlib."""
    try:
        matplotlib = import_module("matplotlib")
    except ImportError:
        raise ImportError("This chart is drawn with matplotlib: pip install matplotlib") from None
    with matplotlib.rc_context({"svg.fonttype": "none", "text.parse_math": False}):
        figure = import_module("matplotlib.figure").Figure((8.5, 3.8), layout="constrained")
        draw(figure, *data)
        figure.savefig(saved := io.BytesIO(), format=format, dpi=160)
    return saved.getvalue()

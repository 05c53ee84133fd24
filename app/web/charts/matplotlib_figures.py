"""For programs written against release 0001, in which a chart's `figure` was matplotlib's."""

import io
from collections.abc import Callable
from functools import wraps
from importlib import import_module
from typing import Any, TypeVar, cast

from PIL import Image

from app.web.charts import layout, png
from app.web.charts.figure import Figure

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

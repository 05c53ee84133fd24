"""In release 0001 a chart's `figure` was matplotlib's."""

import io
import sys

import pytest
from matplotlib.figure import Figure
from PIL import Image

from app.web.charts import drawing
from app.web.forms import Fields
from app.web.planner.interval import side_by_side


def colours_of(png):
    return {colour[:3] for _, colour in Image.open(io.BytesIO(png)).convert("RGB").getcolors(10**6)}


def own_chart(figure, shares):
    axes = figure.subplots()
    axes.bar(range(len(shares)), shares, color="#ff00ff")
    drawing.as_percent(axes, "y")


@pytest.mark.parametrize(
    ("draw", "data"),
    [
        (drawing.values_and_mean, ([1, 2, 6], "Unit", 3, 2, 4)),
        (side_by_side, (Fields([("count", "12"), ("n", "50"), ("confidence", "95")]),)),
    ],
)
def test_a_released_chart_draws_on_a_programs_own_figure(draw, data):
    figure, saved = Figure(), io.BytesIO()
    draw(figure, *data)
    figure.savefig(saved, format="png", dpi=200)
    assert tuple(bytes.fromhex(drawing.ACCENT[1:])) in colours_of(saved.getvalue())


def test_a_programs_own_chart_is_still_given_matplotlibs_figure():
    assert (255, 0, 255) in colours_of(drawing.picture(own_chart, "png", [0.2, 0.4]))
    assert b">40%</text>" in drawing.picture(own_chart, "svg", [0.2, 0.4])


def test_without_matplotlib_such_a_program_is_told_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    with pytest.raises(ImportError, match="pip install matplotlib"):
        drawing.picture(own_chart, "png", [0.2])

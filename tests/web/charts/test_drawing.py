"""Places are read back from the files, against the axes' own numbers."""

import io
import xml.etree.ElementTree as ET
from itertools import pairwise

import pytest
from PIL import Image, ImageFont

from app import language
from app.web.charts import fonts
from app.web.charts.drawing import as_percent, picture, say, values_and_mean
from app.web.charts.figure import Axis, Band, Line

LONG = "Warten auf Materialbereitstellung durch die Logistik, Übergabe in Halle"


def drawn(draw, *data):
    return ET.fromstring(picture(draw, "svg", *data))


def texts(svg, anchor=None):
    found = svg.findall("{*}text")
    return {one.text: one for one in found if anchor in (None, one.get("text-anchor"))}


def number(element, name):
    return float(element.get(name))


def one_panel(figure, x, y, *marks):
    figure.panel(x, y).add(*marks)


@pytest.mark.parametrize(("log", "middle"), [(False, 50.5), (True, 10)])
def test_a_point_lies_where_its_axis_says(log, middle):
    dots = Line([1, middle, 100], [0, 1, 4], width=0, marker="dot")
    svg = drawn(one_panel, Axis(low=1, high=100, log=log), Axis(), dots)
    (x0, y0), (x1, y1), (x2, y2) = [
        (number(dot, "cx"), number(dot, "cy")) for dot in svg.findall("{*}circle")
    ]
    assert x2 == number(texts(svg)["100"], "x") and x1 == pytest.approx((x0 + x2) / 2, abs=0.02)
    up = {text: number(one, "y") for text, one in texts(svg, "end").items()}
    assert y2 < y1 < y0 and y0 - y1 == pytest.approx((y0 - y2) / 4, abs=0.02)
    assert abs(up["4.0"] - y2) < 5 and abs(up["0.0"] - y0) < 5


def test_a_line_that_leaves_its_panel_is_cut_at_the_edge():
    line = Line([0, 1, 2], [1, -1, 1], colour="#ff0000")
    svg = drawn(one_panel, Axis(low=0, high=2), Axis(low=0, high=1), line)
    down, up = [one.get("points").split() for one in svg.findall("{*}polyline[@stroke='#ff0000']")]
    across = texts(svg, "middle")
    left, right = number(across["0.0"], "x"), number(across["2.0"], "x")
    ends = [float(point.split(",")[0]) for point in (down[-1], up[0])]
    assert ends == pytest.approx([left + (right - left) * at for at in (0.25, 0.75)], abs=0.1)


def test_a_png_shows_what_the_svg_shows():
    band = Band([1, 2], [1, 1], [3, 3], colour="#ff0000")
    chart = Axis(low=0, high=4), Axis("Up", low=0, high=4), band
    svg, image = drawn(one_panel, *chart), Image.open(io.BytesIO(picture(one_panel, "png", *chart)))
    corners = [point.split(",") for point in svg.find("{*}polygon").get("points").split()]
    xs, ys = ([float(one) * 160 / 72 for one in values] for values in zip(*corners, strict=True))
    red, green, __ = image.split()
    only_red = Image.composite(
        red, Image.new("L", image.size), green.point(lambda v: 255 * (not v))
    )
    assert only_red.getbbox() == pytest.approx((min(xs), min(ys), max(xs), max(ys)), abs=2)


@pytest.mark.parametrize("name", ["<b>&amp;</b>", '"$x$" ]]>', "作業中", "انتظار"])
def test_a_name_stays_text(name):
    chart = Axis(name), Axis(names=[name]), Line([0, 1], [0, 0], label=name)
    svg = drawn(one_panel, *chart)
    # A mark ends right-to-left text, so that it cannot reorder what follows.
    assert [one.text.removesuffix("\u200e") for one in svg.findall("{*}text")].count(name) == 3
    assert Image.open(io.BytesIO(picture(one_panel, "png", *chart))).width == 1360


def test_what_xml_forbids_becomes_a_space():
    assert list(texts(drawn(say, "a\x00b\nc\uffff"))) == ["a b c "]


@pytest.mark.parametrize("stem", [LONG, "材料の到着を待っている時間" * 5, "W" * 100])
def test_long_names_are_cut_in_the_middle_and_stay_apart(stem):
    svg = drawn(one_panel, Axis(), Axis(names=[f"{stem} {at}" for at in range(32)]))
    names = texts(svg, "end")
    assert [name.split()[-1] for name in names] == [str(at) for at in range(32)]
    for name, element in names.items():
        assert name.startswith(stem[:8]) and "…" in name
        assert fonts.width(name) < number(element, "x") < 612 / 2


def test_a_legend_of_long_words_stays_inside_its_chart():
    labels = [f"Aussagewahrscheinlichkeit der Stichprobe {at}" for at in range(4)]
    svg = drawn(one_panel, Axis(), Axis(), *(Line([0, 1], [0, 1], label=one) for one in labels))
    places = [(number(texts(svg)[one], "y"), number(texts(svg)[one], "x")) for one in labels]
    # Their width in Arial at 10.5 points, rounded up.
    assert all(x + 205 < 612 for __, x in places)
    assert all(y2 >= y1 + 12 or x2 > x1 + 205 for (y1, x1), (y2, x2) in pairwise(places))


@pytest.mark.parametrize(
    ("values", "some"),
    [
        ([4.1, 6.3], {"5,0", "5,5"}),
        ([0, 0], {"0,00", "0,02"}),
        ([-3000, 3000], {"−2.000", "0"}),
        ([1e15, 5e15], {"2E15"}),
        ([1e-12, 5e-12], {"2E-12"}),
    ],
)
def test_an_axis_has_round_numbers_with_the_same_digits(values, some):
    with language.speaking("de"):
        assert some <= set(texts(drawn(values_and_mean, values, "", values[0]), "end"))


def test_an_axis_can_be_turned_into_percentages():
    def draw(figure):
        as_percent(figure.panel(Axis(low=0, high=1), Axis()), "x")

    assert {"0%", "100%"} <= set(texts(drawn(draw), "middle"))


def test_east_asian_names_take_a_font_of_the_system(tmp_path, monkeypatch):
    file = tmp_path / "system.ttf"
    file.write_bytes(ImageFont.load_default(10).font_bytes)
    monkeypatch.setattr(fonts, "_EAST_ASIAN_FONTS", ("not-there.ttc", str(file)))
    assert fonts.font_for("作業 1", 11, False).path == str(file)
    assert fonts.font_for("Rüsten", 11, False).getname()[0] == "FiraGO"

"""Native charts. Limits are in the labels of bars, the whiskers of curves, and the notes."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

from pptx.dml.color import RGBColor
from pptx.enum.chart import (
    XL_CHART_TYPE,
    XL_LEGEND_POSITION,
    XL_MARKER_STYLE,
    XL_TICK_MARK,
)
from pptx.enum.dml import MSO_PATTERN, MSO_THEME_COLOR
from pptx.util import Pt

from app import words
from app.exchange.slides import balance, chart_data, template, text
from app.exchange.slides.layouts import Box
from app.labels import told_apart
from app.language import _
from app.results.pictures import Picture, Series, Value

_TYPES = {
    "pareto": XL_CHART_TYPE.BAR_CLUSTERED,
    "bars": XL_CHART_TYPE.BAR_CLUSTERED,
    "stacked": XL_CHART_TYPE.BAR_STACKED_100,
    "curve": XL_CHART_TYPE.LINE_MARKERS,
}
_MARKERS = XL_MARKER_STYLE.CIRCLE, XL_MARKER_STYLE.SQUARE, XL_MARKER_STYLE.TRIANGLE
_LEAST_BAR, _MOST_BAR = 22, 90
# Upright and level lines can come out of LibreOffice as blank, which would read as a gap.
_PATTERNS = None, MSO_PATTERN.LIGHT_UPWARD_DIAGONAL, MSO_PATTERN.LIGHT_DOWNWARD_DIAGONAL
_LEGEND_SIZE, _WIDEST_IN_LEGEND = 13, 340
_MOST_FOR_NAMES = 0.45
_LEAST_LABELLED = 0.06


class Plot(NamedTuple):
    """One slide's part of a picture. All parts have the scale of the `whole`."""

    picture: Picture
    whole: Picture


def pages(picture: Picture, box: Box) -> list[Plot]:
    if picture.form in ("curve", "balance"):
        return [Plot(picture, picture)]
    room = box.height - _legend_height(picture, box)
    return [
        Plot(
            replace(
                picture,
                labels=picture.labels[at],
                series=[one._replace(values=one.values[at]) for one in picture.series],
                colours=picture.colours[at],
            ),
            picture,
        )
        for at in text.evenly([_LEAST_BAR] * len(picture.labels), room)
    ]


def caption(picture: Picture) -> str:
    confidence = words.exact_percent(picture.confidence)
    said = [picture.axis, *picture.notes]
    if picture.form == "curve":
        said.append(_("The whiskers are %(confidence)s limits.", confidence=confidence))
    elif picture.form != "stacked" and _has_limits(picture):
        said.append(_("The ranges are %(confidence)s limits.", confidence=confidence))
    return " ".join(f"{one.removesuffix('.')}." for one in said if one)


def in_words(picture: Picture) -> Iterator[str]:
    """Every figure with its limits, under its whole name."""
    limits = _("%(confidence)s limits", confidence=words.exact_percent(picture.confidence))
    yield f"{picture.title} ({limits})" if _has_limits(picture) else picture.title
    for at, label in enumerate(picture.labels):
        seen = [(one.name, value) for one in picture.series if (value := one.values[at])]
        named = len(picture.series) > 1
        if said := [f"{name} " * named + _label(value) for name, value in seen]:
            yield f"{label}: {'; '.join(said)}"


def _has_limits(picture: Picture) -> bool:
    return any(value and value.limits for one in picture.series for value in one.values)


def _label(value: Value) -> str:
    share = words.percent(value.share)
    return f"{share} ({words.limits(*value.limits)})" if value.limits else share


def insert(placeholder: Any, plot: Plot, box: Box) -> Any:
    if plot.picture.form == "balance":
        return _balance(placeholder, plot.picture)
    size = _type_size(plot.whole, box)
    names = min(_widest(plot.whole, size), _MOST_FOR_NAMES * box.width)
    shortened = partial(text.shortened, size=size, room=names)
    shown = replace(
        plot.picture,
        labels=list(map(shortened, told_apart(plot.picture.labels, shortened))),
        series=[one._replace(name=_in_legend(one)) for one in plot.picture.series],
    )
    frame = placeholder.insert_chart(_TYPES[shown.form], chart_data.ChartData(shown))
    chart = frame.chart
    chart.has_title, chart.font.size = False, Pt(size)
    chart.font.color.theme_color = MSO_THEME_COLOR.TEXT_1
    chart.has_legend = shown.form in ("stacked", "curve")
    if chart.has_legend:
        chart.legend.position, chart.legend.include_in_layout = XL_LEGEND_POSITION.TOP, False
        chart.legend.font.size = Pt(_LEGEND_SIZE)
    chart.plots[0].vary_by_categories = False
    chart.value_axis.minimum_scale = 0
    chart.category_axis.major_tick_mark = XL_TICK_MARK.NONE
    chart.category_axis.format.line.color.theme_color = MSO_THEME_COLOR.ACCENT_5
    if shown.form == "curve":
        _curves(chart, shown)
        return frame
    left, top = names + 20, _legend_height(shown, box)
    _lay_bars(chart, len(shown.labels), box, left, top)
    if shown.form == "stacked":
        _stacks(chart, shown)
    else:
        values = list(filter(None, plot.whole.series[0].values))
        labels = max((text.width(_label(one), size) for one in values), default=0) + 20
        longest = max((one.share for one in values), default=0) or 1
        chart.value_axis.maximum_scale = longest / (1 - labels / (box.width - left))
        _bars(chart.series[0], shown, size)
    return frame


def _type_size(picture: Picture, box: Box) -> int:
    for size, most_labels in ((16, 6), (14, 12)):
        if len(picture.labels) <= most_labels and _widest(picture, size) < box.width / 3:
            return size
    return 12


def _widest(picture: Picture, size: int) -> float:
    return max(text.width(one, size) for one in picture.labels)


def _in_legend(series: Series) -> str:
    return text.shortened(series.name, _LEGEND_SIZE, _WIDEST_IN_LEGEND)


def _legend_height(picture: Picture, box: Box) -> float:
    """A legend that needs several rows has columns as wide as its longest name."""
    if picture.form != "stacked":
        return 0
    widths = [text.width(_in_legend(one), _LEGEND_SIZE) + 30 for one in picture.series]
    across = (
        len(widths) if sum(widths) < 0.9 * box.width else max(1, 0.9 * box.width // max(widths))
    )
    return 16 + 19 * -(-len(widths) // across)


def _lay_bars(chart: Any, count: int, box: Box, left: float, top: float) -> None:
    chart.category_axis.reverse_order = True
    chart.value_axis.visible = chart.value_axis.has_major_gridlines = False
    chart.plots[0].gap_width = 45
    height = min(box.height - top, count * _MOST_BAR)
    area = chart.element.chart.plotArea
    for automatic in area.xpath("c:layout"):
        area.remove(automatic)
    layout = (
        '<c:layout><c:manualLayout><c:layoutTarget val="inner"/><c:xMode val="edge"/>'
        f'<c:yMode val="edge"/><c:x val="{left / box.width:.4f}"/>'
        f'<c:y val="{top / box.height:.4f}"/><c:w val="{0.995 - left / box.width:.4f}"/>'
        f'<c:h val="{height / box.height - 0.005:.4f}"/></c:manualLayout></c:layout>'
    )
    area.insert(0, template.element(layout))


def _rgb(colour: str) -> Any:
    return RGBColor(*bytes.fromhex(colour.removeprefix("#")))  # type: ignore[no-untyped-call]


def _paint(shape: Any, colour: str) -> None:
    shape.format.fill.solid()
    shape.format.fill.fore_color.rgb = _rgb(colour)


def _bars(drawn: Any, picture: Picture, size: int) -> None:
    (series,) = picture.series
    _paint(drawn, series.colour)
    for at, colour in enumerate(picture.colours):
        _paint(drawn.points[at], colour)
    flags = '<c:dLblPos val="outEnd"/>' + "".join(
        f'<c:show{name} val="{name == "Val":d}"/>'
        for name in ("LegendKey", "Val", "CatName", "SerName", "Percent", "BubbleSize")
    )
    style = f'sz="{size * 100}"'
    labels = "".join(
        f'<c:dLbl><c:idx val="{at}"/><c:tx><c:rich><a:bodyPr wrap="none"/><a:p>'
        + text.run(share := words.percent(value.share), f'{style} b="1"')
        + text.run(_label(value).removeprefix(share), f'{style} b="0"', template.fill("tx2"))
        + f"</a:p></c:rich></c:tx>{flags}</c:dLbl>"
        for at, value in enumerate(series.values)
        if value
    )
    unwrapped = '<c:txPr><a:bodyPr wrap="none"/><a:p><a:pPr><a:defRPr/></a:pPr></a:p></c:txPr>'
    drawn._element.cat.addprevious(
        template.element(f"<c:dLbls>{labels}{unwrapped}{flags}</c:dLbls>")
    )


def _whole_percent() -> str:
    """A number format, with the language's space before the sign."""
    return words.with_percent("0").replace("\u00a0", "\\ ").replace("\u202f", "\\ ")


def _stacks(chart: Any, picture: Picture) -> None:
    for drawn, series in zip(chart.series, picture.series, strict=True):
        _paint(drawn, series.colour)
        drawn.format.line.color.theme_color = MSO_THEME_COLOR.BACKGROUND_1
        labels = drawn.data_labels
        labels.show_value = True
        labels.number_format = f'[<{_LEAST_LABELLED}]"";{_whole_percent()}'
        red, green, blue = _rgb(series.colour)
        light = 0.299 * red + 0.587 * green + 0.114 * blue > 140
        labels.font.color.rgb = _rgb("000000" if light else "ffffff")
        labels.font.size = chart.font.size


def _balance(placeholder: Any, picture: Picture) -> Any:
    data = chart_data.ChartData(balance.as_layers(picture))
    frame = placeholder.insert_chart(XL_CHART_TYPE.COLUMN_STACKED, data)
    chart, keys = frame.chart, len(picture.series)
    chart.has_title, chart.has_legend, chart.font.size = False, True, Pt(_LEGEND_SIZE)
    chart.font.color.theme_color = MSO_THEME_COLOR.TEXT_1
    chart.legend.position, chart.legend.include_in_layout = XL_LEGEND_POSITION.RIGHT, False
    chart.plots[0].gap_width = 25
    axis, minutes = chart.value_axis, max(one.end for one in picture.stretches)
    axis.minimum_scale, axis.maximum_scale, axis.has_major_gridlines = 0, minutes, False
    axis.tick_labels.number_format = "General"
    axis.axis_title.text_frame.text = picture.axis
    drawn = list(chart.series)
    for at in range(keys):
        _hatch(drawn[at], picture, at)
    for place, layer in enumerate(balance.layers(picture), keys):
        drawn[place].format.fill.background()
        for column, piece in enumerate(layer):
            if piece and piece[1] is not None:
                _hatch(drawn[place].points[column], picture, piece[1])
    for place in reversed(range(keys, len(drawn))):
        hidden = f'<c:legendEntry><c:idx val="{place}"/><c:delete val="1"/></c:legendEntry>'
        chart.legend._element.legendPos.addnext(template.element(hidden))
    return frame


def _hatch(shape: Any, picture: Picture, series: int) -> None:
    """Shades of one class's colour are hard to tell apart, so neighbours differ in pattern too."""
    colour, fill = picture.series[series].colour, shape.format.fill
    if pattern := _PATTERNS[series % len(_PATTERNS)]:
        fill.patterned()
        fill.pattern, fill.fore_color.rgb = pattern, _rgb("ffffff")
        fill.back_color.rgb = _rgb(colour)
    else:
        _paint(shape, colour)


def _curves(chart: Any, picture: Picture) -> None:
    if picture.of_studies:
        (blanks,) = chart.element.chart.xpath("c:dispBlanksAs")
        blanks.set("val", "span")
    axis = chart.value_axis
    axis.tick_labels.number_format = _whole_percent()
    axis.major_gridlines.format.line.color.theme_color = MSO_THEME_COLOR.BACKGROUND_2
    axis.major_tick_mark = XL_TICK_MARK.NONE
    axis.format.line.fill.background()
    values = [value for one in picture.series for value in one.values if value]
    highest = max((one.limits[1] if one.limits else one.share for one in values), default=1)
    # Whole steps, or two lines of the grid would round to one label.
    axis.major_unit = next(step for step in (0.01, 0.02, 0.05, 0.1, 0.2) if highest <= 6 * step)
    if highest > 0.8:
        axis.maximum_scale = 1
    for at, (drawn, series) in enumerate(zip(chart.series, picture.series, strict=True)):
        drawn.smooth = False
        drawn.format.line.color.rgb, drawn.format.line.width = _rgb(series.colour), Pt(2.5)
        drawn.marker.style, drawn.marker.size = _MARKERS[at % len(_MARKERS)], 8
        _paint(drawn.marker, series.colour)
        drawn.marker.format.line.fill.background()
        drawn._element.cat.addprevious(_whiskers(picture, at, series))


def _whiskers(picture: Picture, at: int, series: Series) -> Any:
    """python-pptx has no error bars."""
    sides = ""
    for side, lengths in enumerate(chart_data.whiskers(series)):
        tag = ("c:plus", "c:minus")[side]
        points = "".join(
            f'<c:pt idx="{place}"><c:v>{length}</c:v></c:pt>'
            for place, length in enumerate(lengths)
            if length is not None
        )
        sides += (
            f"<{tag}><c:numRef><c:f>{chart_data.whisker_range(picture, at, side)}</c:f><c:numCache>"
            f'<c:ptCount val="{len(lengths)}"/>{points}</c:numCache></c:numRef></{tag}>'
        )
    return template.element(
        '<c:errBars><c:errDir val="y"/><c:errBarType val="both"/><c:errValType val="cust"/>'
        f'<c:noEndCap val="0"/>{sides}<c:spPr><a:ln w="{Pt(1)}"><a:solidFill>'
        f'<a:srgbClr val="{_rgb(series.colour)}"/></a:solidFill></a:ln></c:spPr></c:errBars>'
    )

"""Draw a `Picture` of the results. Lines differ by dashes and bars by hatching, for print."""

from dataclasses import replace
from functools import partial
from itertools import cycle, groupby

from app import words
from app.labels import told_apart
from app.language import _
from app.results.pictures import Picture, Series, Value
from app.web.charts import balance, fonts, trend
from app.web.charts.drawing import DASHES, MUTED, percent, say
from app.web.charts.figure import (
    HATCHES,
    NARROW,
    Axis,
    Band,
    Bar,
    Figure,
    Line,
    Marker,
    Panel,
    Whisker,
)

# Of the figure's width, once a share is written after the name.
_LEAST_FOR_NAMES = 1 / 4
_ROW, _ROW_WITH_NAME = 24, 36
_MARKERS: tuple[Marker, ...] = ("dot", "square", "cross")


def draw(figure: Figure, picture: Picture | None) -> None:
    if picture is None:
        say(figure, _("There are no observations to show."))
        return
    if picture.form == "balance":
        balance.draw(figure, [picture])
        return
    figure.title, figure.caption = picture.title, " ".join(picture.notes)
    forms = {"pareto": _pareto, "bars": _bars, "stacked": _stacked, "curve": _curve}
    if picture.form != "curve":
        shortened = partial(fonts.fitted, room=_LEAST_FOR_NAMES * figure.width)
        picture = replace(picture, labels=told_apart(picture.labels, shortened))
    (trend.draw if picture.of_studies else forms[picture.form])(figure, picture)


def _rows(figure: Figure, picture: Picture, names: list[str], high: float | None) -> Panel:
    above = figure.width <= NARROW
    figure.panel_height = (_ROW_WITH_NAME if above else _ROW) * len(names)
    return figure.panel(percent(picture.axis, 0, high), Axis(names=names, names_above=above))


def _limits(picture: Picture) -> str:
    return _("%(confidence)s limits", confidence=words.exact_percent(picture.confidence))


def _bars(figure: Figure, picture: Picture) -> None:
    (series,) = picture.series
    names = [
        f"{label}: {words.percent(value and value.share)}"
        for label, value in zip(picture.labels, series.values, strict=True)
    ]
    panel = _rows(figure, picture, names, None)
    colours = picture.colours or [series.colour] * len(names)
    for at, (value, colour) in enumerate(zip(series.values, colours, strict=True)):
        if value:
            panel.add(Bar(at, 0, value.share, colour=colour))
        if value and value.limits:
            panel.add(Whisker(at, *value.limits, label=_limits(picture)))
    if max((one.limits[1] for one in series.values if one and one.limits), default=0) > 0.95:
        panel.x.high = 1.02


def _pareto(figure: Figure, picture: Picture) -> None:
    _bars(figure, picture)
    panel, running = figure.panels[0], picture.running
    if len(running) > 1:
        label = _("Running total")
        panel.add(Line(running, range(len(running)), 1, "--", "dot", 4, colour=MUTED, label=label))
    if max(running, default=0) > 0.95:
        panel.x.high = 1.02


def _stacked(figure: Figure, picture: Picture) -> None:
    panel = _rows(figure, picture, picture.labels, 1)
    ends = [0.0] * len(picture.labels)
    for (name, colour, values), hatch in zip(picture.series, cycle(HATCHES)):
        for at, value in enumerate(values):
            if value and value.share:
                start, text = ends[at], words.percent(value.share, 0)
                ends[at] += value.share
                panel.add(Bar(at, start, ends[at], text, hatch, colour=colour, label=name))


def _curve(figure: Figure, picture: Picture) -> None:
    tops = [one.limits[1] for own in picture.series for one in own.values if one and one.limits]
    panel = figure.panel(
        Axis(_("Hour from"), names=picture.labels, grid=False),
        percent(picture.axis, 0, min(1, 1.05 * max([0.01, *tops]))),
    )
    stretches = [_stretches(one) for one in picture.series]
    for one, own in zip(picture.series, stretches, strict=True):
        for places, values in own:
            lower, upper = zip(*(value.limits for value in values if value.limits), strict=True)
            # Half an hour on each side, so that an hour with no neighbours has a band too.
            edges = [places[0] - 0.5, *places, places[-1] + 0.5]
            lower, upper = ((side[0], *side, side[-1]) for side in (lower, upper))
            label, opacity = (_limits(picture), 0.18) if len(picture.series) == 1 else ("", 0.1)
            panel.add(Band(edges, lower, upper, colour=one.colour, opacity=opacity, label=label))
    for one, own, dashes, marker in zip(picture.series, stretches, DASHES, cycle(_MARKERS)):
        for places, values in own:
            shares = [value.share for value in values]
            panel.add(Line(places, shares, 2, dashes, marker, colour=one.colour, label=one.name))
    if len(picture.series) > 1:
        bands = _(
            "Bands show the %(confidence)s limits.",
            confidence=words.exact_percent(picture.confidence),
        )
        figure.caption = f"{bands} {figure.caption}".strip()


def _stretches(series: Series) -> list[tuple[list[int], list[Value]]]:
    """The line is broken at an hour with no observations."""
    runs = (list(run) for __, run in groupby(enumerate(series.values), lambda pair: not pair[1]))
    return [
        ([at for at, __ in run], [value for __, value in run if value]) for run in runs if run[0][1]
    ]

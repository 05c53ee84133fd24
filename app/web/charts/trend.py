"""Separate studies over time: a line for each site, and each study's limits as a whisker."""

from itertools import cycle

from app import words
from app.language import _
from app.results.pictures import Picture
from app.web.charts.drawing import DASHES, percent
from app.web.charts.figure import Axis, Figure, Line, Marker

_MARKERS: tuple[Marker, ...] = ("dot", "square", "cross")
# As parts of the chart's width.
_HALF_CAP, _APART = 0.006, 0.016


def draw(figure: Figure, picture: Picture) -> None:
    values = [value for one in picture.series for value in one.values if value]
    highest = max(one.limits[1] if one.limits else one.share for one in values)
    panel = figure.panel(
        Axis(names=picture.labels, grid=False),
        percent(picture.axis, 0, min(1, 1.1 * max(0.01, highest))),
    )
    width, count = len(picture.labels), len(picture.series)
    cap, apart = _HALF_CAP * width, min(_APART * width, 0.7 / count)
    styles = zip(picture.series, cycle(DASHES), cycle(_MARKERS))
    for place, ((name, colour, own), dashes, marker) in enumerate(styles):
        # Sites stand a little apart, so that no whisker hides another.
        shift = apart * (place - (count - 1) / 2)
        seen = {at + shift: value for at, value in enumerate(own) if value}
        for x, value in seen.items():
            if value.limits:
                panel.add(Line((x, x), value.limits, 1, colour=colour))
                panel.add(
                    *(Line((x - cap, x + cap), (y, y), 1, colour=colour) for y in value.limits)
                )
        shares = [value.share for value in seen.values()]
        panel.add(Line([*seen], shares, 2, dashes, marker, colour=colour, label=name))
    confidence = words.exact_percent(picture.confidence)
    whiskers = _("The whiskers are %(confidence)s limits.", confidence=confidence)
    figure.caption = f"{whiskers} {figure.caption}".strip()

"""Draw crew balance charts: a column for each member, with time running upward."""

from collections.abc import Sequence

from app.results.pictures import Picture
from app.web.charts.figure import HATCHES, NARROW, Axis, Block, Figure


def draw(figure: Figure, pictures: Sequence[Picture]) -> None:
    """Several stand side by side on one scale of time, or on a phone one below the other."""
    figure.panel_height, figure.same_y = 300, True
    figure.columns = 1 if figure.width <= NARROW else len(pictures)
    longest = max(one.end for picture in pictures for one in picture.stretches)
    for place, picture in enumerate(pictures):
        panel = figure.panel(
            Axis(names=picture.labels, grid=False, every_name=True),
            Axis("" if place % figure.columns else picture.axis, low=0, high=longest, grid=False),
            picture.title,
        )
        for column, series, start, end in sorted(picture.stretches, key=lambda one: one.series):
            name, colour, _values = picture.series[series]
            hatch = HATCHES[series % len(HATCHES)]
            panel.add(Block(column, start, end, hatch, colour=colour, label=name))

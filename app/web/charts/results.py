"""The charts of a study."""

import math
from typing import TYPE_CHECKING

from sqlalchemy import Connection

from app import words
from app.language import _
from app.results import pages
from app.results.estimates import figures_of
from app.studies import colours
from app.studies.model import Study
from app.studies.totals import PAGE_SIZE
from app.web.charts.drawing import as_percent, say, short
from app.web.charts.pareto import pareto as pareto
from app.web.charts.stability import stability as stability

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

MOST_PANELS = 8
_MOST_PAGES = 40


def milestone(pages_closed: int) -> int:
    """The last page that the chart shows: each at first, and later about every twentieth part."""
    if pages_closed <= _MOST_PAGES:
        return pages_closed
    return pages_closed - pages_closed % (1 << int(math.log2(pages_closed / 20)))


def limits_by_page(figure: "Figure", connection: Connection, study: Study) -> None:
    last = milestone(study.totals.pages_closed)
    if not last:
        say(figure, _("This chart starts when the first page of 50 is full."))
        return
    study = colours.shaded(study)
    history = [
        (totals.pages_closed, figures_of(study, totals, lean=True).rows)
        for totals in pages.milestones(connection, study, last, _MOST_PAGES)
    ]
    final = history[-1][1]
    places = sorted(sorted(range(len(final)), key=lambda at: -final[at].count)[:MOST_PANELS])
    columns = min(4, len(places))
    lines = math.ceil(len(places) / columns)
    height = 0.5 + 1.8 * lines
    figure.set_size_inches(10, height)
    # Fixed margins: working them out would take half the time of the whole chart.
    figure.set_layout_engine(None)
    figure.subplots_adjust(0.062, 0.55 / height, 0.99, 1 - 0.28 / height, 0.1, 0.45)
    panels = figure.subplots(lines, columns, sharey=True, squeeze=False).flatten()
    numbers = [number for number, __ in history]
    for axes, at in zip(panels, places, strict=False):
        rows, colour = [rows[at] for __, rows in history], final[at].activity.colour
        shares, lower, upper = zip(
            *((best.share, best.lower, best.upper) for row in rows if (best := row.best)),
            strict=True,
        )
        axes.fill_between(numbers, lower, upper, color=colour, alpha=0.18, linewidth=0)
        if last <= 12:
            axes.vlines(numbers, lower, upper, color=colour, alpha=0.6)
        axes.plot(numbers, shares, "o-" if last <= 12 else "-", c=colour, ms=3)
        axes.set_title(short(final[at].activity.name, 24), fontsize=10.5)
        _page_axis(axes, last)
        axes.locator_params(axis="y", nbins=4)
        as_percent(axes, "y")
    panels[0].set_ylim(bottom=0)
    for unused in panels[len(places) :]:
        unused.remove()
    end = numbers[-1] * PAGE_SIZE
    label = _("Pages. The last point is after %(n)s observations.", n=words.number(end))
    figure.supxlabel(label, fontsize=10.5, x=0.062, ha="left")


def _page_axis(axes: "Axes", last: int) -> None:
    """The limits narrow fastest at first, which a long study shows only on a log scale."""
    if last > _MOST_PAGES:
        axes.set(xscale="log", xlim=(1, last))
        axes.xaxis.set_major_formatter(lambda value, __: words.number(value))
        axes.minorticks_off()
    else:
        axes.set_xlim(0.5, max(2, last) + 0.5)
        axes.locator_params(axis="x", integer=True, nbins=5)

"""The charts of a study."""

import math

from sqlalchemy import Connection

from app import words
from app.language import _
from app.results import pages
from app.results.estimates import figures_of
from app.studies import colours
from app.studies.model import Study
from app.studies.totals import PAGE_SIZE
from app.web.charts.drawing import percent, say
from app.web.charts.figure import Axis, Band, Figure, Line, Marker
from app.web.charts.pareto import pareto as pareto
from app.web.charts.stability import stability as stability

MOST_PANELS = 8
_MOST_PAGES = 40
_MOST_POINTS = 12
_FEW_PAGES = 100


def has_few_pages(connection: Connection, study: Study) -> bool:
    """Whether `limits_by_page` is quick even before the study's columns are cached."""
    return study.totals.pages_closed <= _FEW_PAGES


def milestone(pages_closed: int) -> int:
    """The last page that the chart shows: each at first, and later about every twentieth part."""
    if pages_closed <= _MOST_PAGES:
        return pages_closed
    return pages_closed - pages_closed % (1 << int(math.log2(pages_closed / 20)))


def limits_by_page(figure: Figure, connection: Connection, study: Study) -> None:
    last = milestone(study.totals.pages_closed)
    if not last:
        say(figure, _("This chart starts when the first page of 50 is full."))
        return
    study = colours.shaded(study)
    history = [
        (totals.pages_closed, figures_of(study, totals, lean=True).rows)
        for totals in pages.totals_after(connection, study, pages.spread_pages(last, _MOST_PAGES))
    ]
    final = history[-1][1]
    places = sorted(sorted(range(len(final)), key=lambda at: -final[at].count)[:MOST_PANELS])
    numbers = [number for number, __ in history]
    figure.width, figure.panel_height = 720, 95 if len(places) > 4 else 120
    figure.columns, figure.same_y = min(4, len(places)), True
    figure.caption = _(
        "Pages. The last point is after %(n)s observations.",
        n=words.number(numbers[-1] * PAGE_SIZE),
    )
    for at in places:
        activity = final[at].activity
        shares, lower, upper = zip(
            *(
                (best.share, best.lower, best.upper)
                for __, rows in history
                if (best := rows[at].best)
            ),
            strict=True,
        )
        panel = figure.panel(_page_axis(last), percent(low=0), activity.name)
        panel.add(Band(numbers, lower, upper, colour=activity.colour, opacity=0.18))
        if few := last <= _MOST_POINTS:
            for number, *ends in zip(numbers, lower, upper, strict=True):
                panel.add(Line((number, number), ends, colour=activity.colour, opacity=0.6))
        marker: Marker | None = "dot" if few else None
        panel.add(Line(numbers, shares, marker=marker, size=3, colour=activity.colour))


def _page_axis(last: int) -> Axis:
    """The limits narrow fastest at first, which a long study shows only on a log scale."""
    if last > _MOST_PAGES:
        return Axis(low=1, high=last, log=True)
    return Axis(low=0.5, high=max(2, last) + 0.5, whole=True)

"""The charts of a study."""

import math
from typing import TYPE_CHECKING

from sqlalchemy import Connection

from app import words
from app.studies import categories, pages, trust
from app.studies.breakdown import View, breakdown
from app.studies.figures import figures_of
from app.studies.model import Study
from app.studies.sample import Sample
from app.web.charts.drawing import ACCENT, INK, MUTED, WARNING, as_percent, say, short

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

MOST_PANELS = 8
_MOST_PAGES = 40
_MOST_BARS = 40


def milestone(pages_closed: int) -> int:
    """The last page that the chart shows: each at first, and later about every twentieth part."""
    if pages_closed <= _MOST_PAGES:
        return pages_closed
    return pages_closed - pages_closed % (1 << int(math.log2(pages_closed / 20)))


def limits_by_page(figure: "Figure", connection: Connection, study: Study) -> None:
    last = milestone(study.totals.pages_closed)
    if not last:
        say(figure, "This chart starts when the first page of 50 is full.")
        return
    shown = {round(last ** (step / _MOST_PAGES)) for step in range(_MOST_PAGES + 1)}
    history = [
        (totals.pages_closed, figures_of(study, totals).rows)
        for totals in pages.running_totals(connection, study)
        if totals.pages_closed in shown or totals.pages_closed <= min(last, _MOST_PAGES)
    ]
    final = history[-1][1]
    places = sorted(sorted(range(len(final)), key=lambda at: -final[at].count)[:MOST_PANELS])
    columns = min(4, len(places))
    lines = math.ceil(len(places) / columns)
    height = 0.5 + 1.8 * lines
    figure.set_size_inches(10, height)
    # Fixed margins: working them out would take half the time of the whole chart.
    figure.set_layout_engine(None)
    figure.subplots_adjust(0.055, 0.55 / height, 0.99, 1 - 0.28 / height, 0.1, 0.45)
    panels = figure.subplots(lines, columns, sharey=True, squeeze=False).flatten()
    numbers = [number for number, _ in history]
    for axes, at in zip(panels, places, strict=False):
        rows, colour = [rows[at] for _, rows in history], final[at].activity.colour
        lower, upper = zip(
            *((row.best.lower, row.best.upper) for row in rows if row.best), strict=True
        )
        axes.fill_between(numbers, lower, upper, color=colour, alpha=0.18, linewidth=0)
        if last <= 12:
            axes.vlines(numbers, lower, upper, color=colour, alpha=0.6)
        axes.plot(numbers, [row.share for row in rows], "o-" if last <= 12 else "-", c=colour, ms=3)
        axes.set_title(short(final[at].activity.name, 24), fontsize=10.5)
        _page_axis(axes, last)
        axes.locator_params(axis="y", nbins=4)
        as_percent(axes, "y")
    panels[0].set_ylim(bottom=0)
    for unused in panels[len(places) :]:
        unused.remove()
    figure.supxlabel("Page", fontsize=10.5)


def _page_axis(axes: "Axes", last: int) -> None:
    """The limits narrow fastest at first, which a long study shows only on a log scale."""
    if last > _MOST_PAGES:
        axes.set(xscale="log", xlim=(1, last))
        axes.xaxis.set_major_formatter("{x:,.0f}")
        axes.minorticks_off()
    else:
        axes.set_xlim(0.5, max(2, last) + 0.5)
        axes.locator_params(axis="x", integer=True, nbins=5)


def pareto(figure: "Figure", connection: Connection, study: Study, view: View) -> None:
    found = breakdown(Sample(connection, study), view.model_copy(update={"by": None}))
    lines = found.lines[:_MOST_BARS]
    if not lines:
        say(figure, "There are no observations to show.")
        return
    figure.set_size_inches(8.5, 1.3 + 0.27 * len(lines))
    axes, places = figure.subplots(), range(len(lines))
    rows = [line.figure for line in lines]
    axes.barh(
        places,
        [row.share or 0 for row in rows],
        color=[r.activity.colour for r in rows],
        alpha=0.55,
    )
    if not found.figures.single_round:
        lower, upper = zip(
            *((row.best.lower, row.best.upper) for row in rows if row.best), strict=True
        )
        label = f"{words.exact_percent(study.confidence)} limits"
        axes.hlines(places, lower, upper, color=INK, linewidth=1.6, label=label)
    running = [line.cumulative for line in lines]
    axes.plot(running, places, "o--", color=MUTED, ms=4, linewidth=1, label="Running total")
    axes.set_yticks(places, [short(row.activity.name) for row in rows])
    axes.set(xlim=(0, 1.02), ylim=(len(lines) - 0.4, -0.6), xlabel="Share of time")
    axes.grid(axis="y", visible=False)
    as_percent(axes, "x")
    figure.legend(loc="outside upper right", ncols=2)


def stability(figure: "Figure", connection: Connection, study: Study, what: str) -> None:
    category = categories.find(study, what)
    share, days = trust.daily(Sample(connection, study), category)
    if share is None or len(days) < 2:
        say(figure, "This chart needs observations from at least two days.")
        return
    axes, places = figure.subplots(), range(len(days))
    edges = [place - 0.5 for place in range(len(days) + 1)]
    upper, lower = [day.upper for day in days], [day.lower for day in days]
    axes.stairs(
        upper,
        edges,
        baseline=lower,
        fill=True,
        color=ACCENT,
        alpha=0.13,
        label="What chance explains",
    )
    axes.axhline(share, color=MUTED, linestyle="--", linewidth=1, label="All days")
    size = 5 if len(days) < 60 else 2
    axes.plot(
        places, [day.share for day in days], "o-", color=ACCENT, ms=size, lw=1, label="Each day"
    )
    if odd := [(at, day.share) for at, day in enumerate(days) if day.unusual]:
        axes.plot(*zip(*odd, strict=True), "X", color=WARNING, ms=10, label="Unusual day")
    top = 1.08 * max(0.01, *upper, *(day.share for day in days))
    ticks = places[:: math.ceil(len(days) / 9)]
    axes.set_xticks(ticks, [f"{days[at].day.day} {days[at].day:%b}" for at in ticks])
    axes.set(ylabel=f"Share of {short(category.name)}", xlim=(edges[0], edges[-1]), ylim=(0, top))
    as_percent(axes, "y")
    figure.legend(loc="outside upper center", ncols=4)

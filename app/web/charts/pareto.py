"""Shares in order of size, with their running total."""

from typing import TYPE_CHECKING

from sqlalchemy import Connection

from app import words
from app.language import _
from app.results.breakdown import View, breakdown
from app.results.columns import Sample
from app.studies.model import Study
from app.web.charts.drawing import INK, MUTED, as_percent, legend, say

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_BARS = 40


def _name(name: str) -> str:
    """Long names often differ only at their ends."""
    return name if len(name) <= 36 else f"{name[:22]}…{name[-13:]}"


def pareto(figure: "Figure", connection: Connection, study: Study, view: View) -> None:
    found = breakdown(Sample(connection, study), view.undivided())
    lines = found.lines[:_MOST_BARS]
    if not lines:
        say(figure, _("There are no observations to show."))
        return
    figure.set_size_inches(8.5, 1.3 + 0.27 * len(lines))
    axes, places = figure.subplots(), range(len(lines))
    rows = [line.figure for line in lines]
    best = [row.best for row in rows if row.best]
    colours = [row.activity.colour for row in rows]
    axes.barh(places, [one.share for one in best], color=colours, alpha=0.55)
    lower, upper = [one.lower for one in best], [one.upper for one in best]
    label = _("%(confidence)s limits", confidence=words.exact_percent(study.confidence))
    axes.hlines(places, lower, upper, color=INK, linewidth=1.6, label=label)
    running = [line.cumulative for line in lines]
    axes.plot(running, places, "o--", color=MUTED, ms=4, linewidth=1, label=_("Running total"))
    axes.set_yticks(places, [_name(row.activity.name) for row in rows])
    if found.figures.basis == "typical":
        axes.set_xlabel(_("Share of time in a typical week"))
    else:
        axes.set_xlabel(_("Share of time on the days observed"))
    axes.set(xlim=(0, 1.02), ylim=(len(lines) - 0.4, -0.6))
    if len(lines) < len(found.lines):
        axes.set_title(
            _("The %(shown)s largest of %(total)s", shown=len(lines), total=len(found.lines))
        )
    axes.grid(axis="y", visible=False)
    as_percent(axes, "x")
    legend(figure, loc="outside upper right", ncols=2)

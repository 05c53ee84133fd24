"""Shares in order of size, with their running total."""

from sqlalchemy import Connection

from app import words
from app.language import _
from app.results import from_totals
from app.results.anonymity.sample import Sample
from app.results.breakdown import Breakdown, View, breakdown
from app.studies.model import Study
from app.web.charts.drawing import INK, MUTED, percent, say
from app.web.charts.figure import Axis, Band, Figure, Line

_MOST_BARS = 40


def pareto(
    figure: Figure, connection: Connection, study: Study, view: View, found: Breakdown | None = None
) -> None:
    """`found` is the view's breakdown, if it is known."""
    # The chart shows no hours, and working them out can need the columns.
    view = view.undivided().model_copy(update={"hours": 1})
    found = (
        found or from_totals.undivided(study, view) or breakdown(Sample(connection, study), view)
    )
    lines = found.lines[:_MOST_BARS]
    if not lines:
        say(figure, _("There are no observations to show."))
        return
    if found.figures.basis == "typical":
        shares = percent(_("Share of time in a typical week"), 0, 1.02)
    else:
        shares = percent(_("Share of time on the days observed"), 0, 1.02)
    figure.panel_height = max(60, 20 * len(lines))
    panel = figure.panel(shares, Axis(names=[line.figure.activity.name for line in lines]))
    if len(lines) < len(found.lines):
        panel.title = _(
            "The %(shown)s largest of %(total)s", shown=len(lines), total=len(found.lines)
        )
    label = _("%(confidence)s limits", confidence=words.exact_percent(study.confidence))
    for at, line in enumerate(lines):
        if best := line.figure.best:
            top, bottom, colour = [at - 0.4] * 2, [at + 0.4] * 2, line.figure.activity.colour
            panel.add(
                Band((0, best.share), top, bottom, colour=colour, opacity=0.55),
                Line((best.lower, best.upper), (at, at), width=1.6, colour=INK, label=label),
            )
    running, label = [line.cumulative for line in lines], _("Running total")
    panel.add(Line(running, range(len(lines)), 1, "--", "dot", 4, colour=MUTED, label=label))

"""Each day's share beside the range that chance explains."""

from datetime import date

from sqlalchemy import Connection

from app import words
from app.language import _
from app.results import categories, trust
from app.results.anonymity.sample import Sample
from app.studies.model import Study
from app.web.charts.drawing import MUTED, WARNING, percent, say, short
from app.web.charts.figure import Axis, Band, Figure, Line, Rule

_SIDES = -0.5, 0.5


def _tick(one: trust.Day) -> str:
    return words.short_day(one.day) if isinstance(one.day, date) else short(one.label, 10)


def stability(figure: Figure, connection: Connection, study: Study, what: str) -> None:
    category = categories.find(study, what)
    share, days = trust.daily(Sample(connection, study), category)
    if share is None or len(days) < 2:
        say(figure, _("This chart needs observations from at least two days."))
        return
    shares = [day.share for day in days]
    top = 1.08 * max(0.01, *shares, *(day.upper for day in days))
    panel = figure.panel(
        Axis(names=[_tick(day) for day in days]),
        percent(_("Share of %(name)s", name=category.name), 0, top),
    )
    steps = [(at + side, day.lower, day.upper) for at, day in enumerate(days) for side in _SIDES]
    edges, lower, upper = zip(*steps, strict=True)
    size = 5 if len(days) < 60 else 2
    panel.add(
        Band(edges, lower, upper, opacity=0.13, label=_("What chance explains")),
        Rule(y=share, colour=MUTED, label=_("All days, as observed")),
        Line(range(len(days)), shares, width=1, marker="dot", size=size, label=_("Each day")),
    )
    if odd := [at for at, day in enumerate(days) if day.unusual]:
        seen, label = [shares[at] for at in odd], _("Unusual day")
        panel.add(Line(odd, seen, width=0, marker="cross", size=8, colour=WARNING, label=label))

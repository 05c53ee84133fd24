"""How sure is this result?"""

from typing import NamedTuple

from app.language import _
from app.stats import input_checks, intervals
from app.stats.limits import Limits
from app.web.charts.drawing import ACCENT, INK, MUTED, percent
from app.web.charts.figure import Axis, Figure, Line, Rule
from app.web.forms import Fields
from app.web.planner import inputs

DEFAULTS = {"count": "12", "n": "50", "confidence": "95"}


class Answer(NamedTuple):
    """The exact limits come first, each with its name and its length."""

    seen: int
    n: int
    share: float
    confidence: float
    digits: int
    methods: list[tuple[str, Limits, float]]


def answer(given: Fields) -> Answer:
    n = given.whole("n", _("The number of observations"), 1, input_checks.MAX_N)
    count, confidence = given.whole("count", _("The count"), 0, n), inputs.confidence(given)
    methods = []
    for method, name in inputs.method_names().items():
        found = intervals.interval(count, n, confidence, method)
        methods.append((name, found, found.upper - found.lower))
    return Answer(count, n, count / n, confidence, inputs.digits_for(methods[0][2]), methods)


def side_by_side(figure: Figure, given: Fields) -> None:
    found = answer(given)
    figure.panel_height = 160
    panel = figure.panel(
        percent(_("Share; the dashed line is the one seen")),
        Axis(names=[name for name, _limits, _length in found.methods]),
    )
    for place, (_name, limits, _length) in enumerate(found.methods):
        colour = MUTED if place else ACCENT
        panel.add(Line(limits, [place, place], width=3, marker="tick", size=11, colour=colour))
    panel.add(Rule(x=found.share, colour=INK))


CHARTS = {"intervals": side_by_side}

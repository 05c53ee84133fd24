"""Can we stop early?"""

import re
from typing import NamedTuple, get_args

from app import words
from app.errors import Invalid
from app.language import _
from app.stats.sampling import staged
from app.stats.sampling.staged_design import design
from app.stats.sampling.staged_plan import MAX_SIZE, Plan, make_plan
from app.web import typed
from app.web.charts.drawing import MUTED, WARNING, percent
from app.web.charts.figure import Axis, Figure, Line, Rule
from app.web.forms import Fields
from app.web.planner import inputs

DEFAULTS = {
    "sizes": "50, 100",
    "gates": "",
    "share": "20",
    "confidence": "95",
    "method": "exact",
    "n": "",
    "count": "",
}
_GATE = r"\[?\s*([0-9]{1,5})\s*(?:-|–|to|,)\s*([0-9]{1,5})\s*\]?"


class Answer(NamedTuple):
    """Where an outcome was typed and `estimate` is None, `no_estimate` says why."""

    plan: Plan
    gates: str
    confidence: float
    performance: staged.Performance
    estimate: staged.StagedEstimate | None
    no_estimate: str


def plan_of(given: Fields) -> tuple[Plan, float]:
    """With its confidence. Gates that are left blank are designed for the expected share."""
    sizes = typed.wholes(given.text("sizes"), _("Each size"), "sizes", 1, MAX_SIZE)
    confidence, text = inputs.confidence(given), given.text("gates")[:200]
    if not text:
        return design(sizes, _share(given), confidence), confidence
    # The screen says "5 to 15" in the reader's language, so that can be typed too.
    text = text.replace(words.from_to("", ""), "-")
    if re.sub(_GATE, "", text).strip(" ,;"):
        raise Invalid(_("Type each gate as a range, like 5-15, or 5-16; 13-28 for two."), "gates")
    gates = [(int(low), int(high)) for low, high in re.findall(_GATE, text)]
    return make_plan(sizes, gates), confidence


def answer(given: Fields) -> Answer:
    plan, confidence = plan_of(given)
    performance = staged.evaluate(plan, _share(given), confidence, _method(given))
    gates = "; ".join(f"{low}-{high}" for low, high in plan.gates)
    estimate, problem = None, ""
    if given.text("n") and given.text("count"):
        try:
            n = given.whole("n", _("The observations made"), 1, MAX_SIZE)
            estimate = staged.estimate(
                plan, n, given.whole("count", _("The count"), 0, n), confidence
            )
        except Invalid as error:
            problem = error.message
    return Answer(plan, gates, confidence, performance, estimate, problem)


def _share(given: Fields) -> float:
    return given.percent("share", _("The expected share"), 0, 1)


def _method(given: Fields) -> staged.StagedMethod:
    method: staged.StagedMethod = given.choice("method", get_args(staged.StagedMethod))
    return method


def performance(figure: Figure, given: Fields) -> None:
    plan, confidence = plan_of(given)
    curve = staged.curve(plan, confidence, _method(given))
    shares, expected, early, covered, length, single_covered, single_length = zip(
        *curve, strict=True
    )
    figure.width, figure.panel_height, figure.columns = 648, 140, 2
    figure.caption = _("True share")
    in_one = _("A single sample of %(n)s", n=words.number(plan.sizes[-1]))
    for title, y, ours, single in (
        (_("Expected observations"), Axis(), expected, [plan.sizes[-1]] * len(curve)),
        (_("Chance of an early stop"), percent(), early, [0] * len(curve)),
        (_("True coverage"), percent(), covered, single_covered),
        (_("Expected length"), percent(), length, single_length),
    ):
        figure.panel(percent(), y, title).add(
            Line(shares, ours, width=1.3, label=_("This plan")),
            Line(shares, single, dashes=":", colour=MUTED, label=in_one),
        )
    figure.panels[2].add(Rule(y=confidence, colour=WARNING, label=_("Claimed")))


CHARTS = {"performance": performance}

"""How many repeated samples?"""

from typing import NamedTuple

from app.language import _
from app.stats.sampling import systematic, systematic_draw
from app.web.charts.drawing import values_and_mean
from app.web.charts.figure import Figure
from app.web.forms import Fields
from app.web.planner import inputs

DEFAULTS = {"means": "5.2 4.1 6.3 4.8 5.9", "possible": "60", "error": "10", "confidence": "95"}


class Answer(NamedTuple):
    means: list[float]
    confidence: float
    error: float
    estimate: systematic.Estimate
    needed: int


def answer(given: Fields) -> Answer:
    means, confidence = inputs.numbers(given, "means", _("The means")), inputs.confidence(given)
    possible = given.whole("possible", _("The possible samples"), 2, systematic_draw.MAX_POPULATION)
    bounds = systematic.MIN_RELATIVE_ERROR, systematic.MAX_RELATIVE_ERROR
    error = given.percent("error", _("The relative error"), *bounds)
    estimate = systematic.repeated_estimate(means, possible, confidence)
    needed = systematic.samples_needed(means, possible, error, confidence)
    return Answer(means, confidence, error, estimate, needed)


def mean(figure: Figure, given: Fields) -> None:
    found = answer(given)
    value, __, lower, upper = found.estimate
    values_and_mean(figure, found.means, _("Mean of sample"), value, lower, upper)


CHARTS = {"mean": mean}

"""What does my sample say?"""

from typing import NamedTuple

from app.language import _
from app.stats.sampling import systematic, systematic_draw
from app.web.charts.drawing import values_and_mean
from app.web.charts.figure import Figure
from app.web.forms import Fields
from app.web.planner import inputs

DEFAULTS = {"values": "4 7 3 5 9 6 4 8 5 6", "population": "200", "confidence": "95"}


class Answer(NamedTuple):
    values: list[float]
    confidence: float
    found: systematic.Estimates


def answer(given: Fields) -> Answer:
    values, confidence = inputs.numbers(given, "values", _("The values")), inputs.confidence(given)
    population = given.whole(
        "population", _("The list's length"), 2, systematic_draw.MAX_POPULATION
    )
    return Answer(values, confidence, systematic.estimate(values, population, confidence))


def mean(figure: Figure, given: Fields) -> None:
    values, __, found = answer(given)
    values_and_mean(figure, values, _("Item"), found.mean.value, found.mean.lower, found.mean.upper)


CHARTS = {"mean": mean}

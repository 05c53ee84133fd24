"""Does the list's order matter?"""

from typing import NamedTuple

from app.language import _, pgettext
from app.stats.sampling import systematic
from app.web.charts.drawing import values_and_mean
from app.web.charts.figure import Figure
from app.web.forms import Fields
from app.web.planner import inputs

DEFAULTS = {"values": "12 20 31 44 10 23 29 47 14 21 33 42", "k": "4"}


class Answer(NamedTuple):
    """`ratio` is the variance of one in k over that of a random sample."""

    k: int
    mean: float
    found: systematic.Intraclass
    ratio: float


def answer(given: Fields) -> Answer:
    values = inputs.numbers(given, "values", _("The list"))
    k = given.whole("k", pgettext("place in a list", "The interval"), 2, systematic.MAX_VALUES)
    found = systematic.intraclass(values, k)
    return Answer(k, sum(values) / len(values), found, found.variance / found.random_variance)


def sample_means(figure: Figure, given: Fields) -> None:
    found = answer(given)
    values_and_mean(
        figure, found.found.sample_means, _("Mean of the sample from start"), found.mean
    )


CHARTS = {"means": sample_means}

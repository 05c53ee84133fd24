"""Why exact limits?"""

from functools import partial
from typing import NamedTuple

import numpy as np

from app import words
from app.errors import Invalid
from app.language import _
from app.stats import coverage, intervals, stopping
from app.web.charts.drawing import ACCENT, DASHES, MUTED, SERIES, WARNING, percent
from app.web.charts.figure import Axis, Figure, Line, Rule
from app.web.forms import Fields
from app.web.planner import inputs

DEFAULTS = {"n": "50", "confidence": "95", "half_width": "5"}


class Row(NamedTuple):
    name: str
    below_nominal: int
    minimum: float
    mean_length: float
    required_n: int


class Answer(NamedTuple):
    """Where `stopping` is None, `no_stopping` says why."""

    n: int
    confidence: float
    half_width: float
    rows: list[Row]
    stopping: stopping.Cost | None
    no_stopping: str


def _asked(given: Fields) -> tuple[int, float, float]:
    return (
        given.whole("n", _("The number of observations"), 1, coverage.MAX_N),
        inputs.confidence(given),
        given.percent(
            "half_width", _("The precision"), stopping.MIN_HALF_WIDTH, stopping.MAX_HALF_WIDTH
        ),
    )


def answer(given: Fields) -> Answer:
    n, confidence, width = _asked(given)
    rows = []
    for method, name in inputs.method_names().items():
        found = coverage.coverage(n, confidence, method)
        needed = intervals.sample_size(0.5, width, confidence, method)
        length = float(np.mean(found.expected_length))
        rows.append(Row(name, found.below_nominal, found.minimum, length, needed))
    try:
        return Answer(n, confidence, width, rows, stopping.cost(confidence, width), "")
    except Invalid as error:
        return Answer(n, confidence, width, rows, None, error.message)


def true_coverage(figure: Figure, given: Fields) -> None:
    n, confidence, __ = _asked(given)
    figure.width, figure.panel_height, figure.columns, figure.same_y = 720, 115, 4, True
    figure.caption = _("True share; the dashed line is the confidence claimed")
    for method, name in inputs.method_names().items():
        found = coverage.coverage(n, confidence, method)
        covered = percent(low=max(0, 1 - 3 * (1 - confidence)), high=1)
        figure.panel(percent(), covered, name).add(
            Line(found.shares, found.coverage, width=0.7), Rule(y=confidence, colour=WARNING)
        )


def length_and_size(figure: Figure, given: Fields) -> None:
    n, confidence, width = _asked(given)
    figure.width, figure.columns = 720, 2
    left = figure.panel(
        percent(_("True share")), percent(), _("Expected length at n = %(n)s", n=words.number(n))
    )
    right = figure.panel(
        percent(_("Share")),
        Axis(whole=True),
        _("Required n for ±%(points)s points", points=words.plain(width * 100)),
    )
    shares = np.linspace(0, 1, 51).tolist()
    for place, (method, name) in enumerate(inputs.method_names().items()):
        line = partial(Line, colour=SERIES[place], dashes=DASHES[place], label=name)
        found = coverage.coverage(n, confidence, method)
        left.add(line(found.shares, found.expected_length))
        sizes = [intervals.sample_size(share, width, confidence, method) for share in shares]
        right.add(line(shares, sizes))


def stopping_coverage(figure: Figure, given: Fields) -> None:
    __, confidence, width = _asked(given)
    shares, strict = np.linspace(0, 1, 401), stopping.strict_confidence(confidence, width)
    panel = figure.panel(percent(_("True share")), percent(_("True coverage")))
    for level, label, colour, dashes in (
        (confidence, _("Usual stopping"), ACCENT, "-"),
        (strict, _("Strict stopping"), MUTED, ":"),
    ):
        covered = stopping.stopping_coverage(shares, level, width)
        panel.add(Line(shares, covered, 1, dashes, colour=colour, label=label))
    panel.add(Rule(y=confidence, colour=WARNING, label=_("Claimed")))


CHARTS = {"coverage": true_coverage, "length": length_and_size, "stopping": stopping_coverage}

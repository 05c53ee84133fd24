"""How many observations?"""

from typing import NamedTuple

import numpy as np

from app import words
from app.language import _
from app.stats import input_checks, intervals, limits
from app.studies import setup
from app.studies.model import MIN_HALF_WIDTH
from app.web.charts.drawing import INK, WARNING, percent
from app.web.charts.figure import Axis, Figure, Line, Note
from app.web.forms import Fields
from app.web.planner import inputs

DEFAULTS = {"share": "", "half_width": "5", "confidence": "95", "n": ""}


class Answer(NamedTuple):
    """`share` is None for "not known". `bought` is the half-width that `n` gives."""

    share: float | None
    half_width: float
    confidence: float
    required_n: int
    textbook_n: int
    n: int | None
    bought: float | None
    digits: int
    fits_a_study: bool
    at_half: int = 0

    @property
    def points(self) -> float:
        return self.half_width * 100


def answer(given: Fields) -> Answer:
    share = given.percent("share", _("The share"), 0, 1) if given.text("share") else None
    width = given.percent("half_width", _("The precision"), MIN_HALF_WIDTH, setup.MAX_HALF_WIDTH)
    confidence, n, bought = inputs.confidence(given), None, None
    if given.text("n"):
        n = given.whole("n", _("The number of observations"), 1, input_checks.MAX_N)
        at = limits.least_certain_share(n, confidence) if share is None else share
        bought = intervals.precision(at, n, confidence)
    if share is None:
        required = limits.worst_case_n(width, confidence)
    else:
        required = limits.required_n(share, width, confidence)
    textbook = limits.wald_n(0.5 if share is None else share, width, confidence)
    fits = confidence <= setup.MAX_CONFIDENCE
    digits = inputs.digits_for(bought or width)
    at_half = limits.required_n(0.5, width, confidence)
    return Answer(share, width, confidence, required, textbook, n, bought, digits, fits, at_half)


def contours(figure: Figure, given: Fields) -> None:
    """A line of equal n is the precision that this n buys, at each share."""
    found = answer(given)
    finest, widest = found.half_width / 3, min(0.5, found.half_width * 2)
    points = Axis(_("Precision, ± points"), low=finest, high=widest, written=_in_points)
    panel = figure.panel(percent(_("Share"), 0, 1), points, _("Observations needed"))
    shares = ((1 - np.cos(np.linspace(0, np.pi, 61))) / 2).tolist()
    share = 0.5 if found.share is None else found.share
    most = limits.required_n(0.5, finest, found.confidence)
    round_numbers = [step * 10**power for power in range(10) for step in (1, 2, 5)]
    margin, notes = 0.04 * (widest - finest), []
    for n in (one for one in round_numbers if most / 80 < one < most):
        widths = [intervals.precision(one, n, found.confidence) for one in shares]
        panel.add(Line(shares, widths, width=1.2))
        # Its number stands on the side away from the answer's.
        places = [
            (x, y)
            for x, y in zip(shares, widths, strict=True)
            if finest + margin < y < widest - margin and (x < 0.42 if share >= 0.5 else x > 0.58)
        ]
        if places:
            x, y = min(places, key=lambda place: abs(place[0] - 0.5))
            notes.append(Note(x, y, words.number(n), colour=INK))
    panel.add(
        *notes,
        Line([share], [found.half_width], width=0, marker="dot", size=6, colour=WARNING),
        Note(share, found.half_width, words.number(found.required_n), above=True, colour=WARNING),
    )


def _in_points(half_width: float) -> str:
    return words.plain(round(half_width * 100, 6))


CHARTS = {"contours": contours}

"""How many to prove an improvement?"""

from functools import partial
from typing import NamedTuple

import numpy as np

from app import words
from app.language import _
from app.stats import improvement, input_checks
from app.stats.improvement_power import Problem
from app.web.charts.drawing import MUTED, WARNING, percent
from app.web.charts.figure import Figure, Line
from app.web.forms import Fields

DEFAULTS = {
    "baseline": "20",
    "goal": "20",
    "expected": "40",
    "alpha": "5",
    "power": "90",
    "population_before": "",
    "population_after": "",
    "ratio": "1",
}


class Answer(NamedTuple):
    problem: Problem
    found: improvement.Improvement


def answer(given: Fields) -> Answer:
    def population(name: str, label: str) -> int | None:
        limits = improvement.MIN_N, improvement.MAX_POPULATION
        return given.whole(name, label, *limits) if given.text(name) else None

    problem = Problem(
        given.percent(
            "baseline", _("The share now"), improvement.MIN_BASELINE, improvement.MAX_BASELINE
        ),
        given.percent("goal", _("The goal"), 0, improvement.MAX_GOAL),
        given.percent("expected", _("The cut you expect"), 0, 1),
        given.percent(
            "alpha", _("The risk of a false claim"), input_checks.MIN_ALPHA, input_checks.MAX_ALPHA
        ),
        given.percent("power", _("The power"), input_checks.MIN_POWER, input_checks.MAX_POWER),
        population("population_before", _("The population before")),
        population("population_after", _("The population after")),
    )
    ratio = given.decimal("ratio", _("The ratio"), improvement.MIN_RATIO, improvement.MAX_RATIO)
    census = "census_before" in given
    found = improvement.plan_improvement(**vars(problem), ratio=ratio, census_before=census)
    return Answer(problem, found)


def power(figure: Figure, given: Fields) -> None:
    problem, found = answer(given)
    before, after = np.array([found.n_before]), np.array([found.n_after])
    reach = problem.expected - problem.goal
    cuts = np.linspace(max(0, problem.goal - reach / 2), min(1, problem.expected + reach / 2), 41)
    chances = [problem.chance_of_passing(cut, before, after)[0] for cut in cuts.tolist()]
    title = _(
        "With %(before)s before and %(after)s after",
        before=words.number(found.n_before),
        after=words.number(found.n_after),
    )
    at_goal, at_expected = _("At the goal: α"), _("At the cut you expect: power")
    point = partial(Line, width=0, size=7)
    figure.panel(percent(_("Real cut")), percent(_("Chance of “goal met”"), 0, 1.02), title).add(
        Line(cuts, chances),
        point([problem.goal], [found.exact_alpha], marker="square", colour=WARNING, label=at_goal),
        point(
            [problem.expected], [found.exact_power], marker="dot", colour=MUTED, label=at_expected
        ),
    )


CHARTS = {"power": power}

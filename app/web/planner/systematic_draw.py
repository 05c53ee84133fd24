"""Which items should I take?"""

from typing import NamedTuple

from app.errors import Invalid
from app.language import _, pgettext
from app.stats.sampling import systematic_draw as draws
from app.web.charts.figure import Axis, Figure, Line
from app.web.forms import Fields
from app.web.planner import inputs

DEFAULTS = {
    "first": "1",
    "last": "500",
    "items": "",
    "n": "20",
    "method": "one_in_k",
    "repeats": "4",
    "start": "",
    "seed": "1",
}


class Answer(NamedTuple):
    population: int
    drawn: draws.Draw
    size: int
    samples: list[list[str]]


def answer(given: Fields) -> Answer:
    names = [line.strip() for line in inputs.pasted(given, "items").splitlines() if line.strip()]
    first, population = 1, len(names)
    if not names:
        first = given.whole("first", _("The first number"), 0, 10**15)
        last = given.whole("last", _("The last number"), first, first + draws.MAX_POPULATION - 1)
        population = last - first + 1
    n = given.whole("n", _("The sample's size"), 1, min(population, draws.MAX_SAMPLE))
    if not given.text("seed"):
        raise Invalid(_("Type any number as the seed. The same seed gives the same draw."), "seed")
    seed = given.whole("seed", _("The seed"), 0, 10**9)
    if given.text("method") == "repeated":
        drawn = draws.draw_repeated(
            population, n, given.whole("repeats", _("The samples"), 2, 1000), seed
        )
    else:
        start = (
            given.whole("start", pgettext("place in a list", "The start"), 1, population)
            if given.text("start")
            else None
        )
        drawn = draws.draw(population, n, given.choice("method", draws.DRAW_METHODS), seed, start)
    samples = [
        [names[item - 1] if names else str(first + item - 1) for item in sample]
        for sample in drawn.samples
    ]
    return Answer(population, drawn, sum(map(len, samples)), samples)


def positions(figure: Figure, given: Fields) -> None:
    found = answer(given)
    samples = found.drawn.samples[:20]
    figure.panel_height = 18 + 18 * len(samples)
    panel = figure.panel(
        Axis(_("Place in the list"), low=0, high=found.population + 1, whole=True, grid=False),
        Axis(names=[_("Sample %(number)s", number=at + 1) for at in range(len(samples))]),
    )
    for place, sample in enumerate(samples):
        panel.add(Line(sample, [place] * len(sample), width=0, marker="tick", size=12))


CHARTS = {"positions": positions}

"""What typed tallies say, with every step that a student is asked to show."""

from itertools import cycle
from typing import NamedTuple

from app.errors import Conflict
from app.language import _
from app.results.pictures import MOST_BARS, Picture, Series, Value
from app.stats import input_checks, limits
from app.studies.colours import PALETTE
from app.web.charts import pictures
from app.web.charts.figure import Figure
from app.web.forms import Fields
from app.web.studies import study_fields
from app.web.tallies import parsing

DEFAULTS = {parsing.FIELD: "", "half_width": "5", "confidence": "95", "relative": "10"}


class Needed(NamedTuple):
    """Observations in all, by exact limits and by the textbook's formula."""

    exact: int | None
    textbook: int | None


class Row(NamedTuple):
    """`relative` has nothing for a share of 0, of which no part can be taken."""

    name: str
    seen: int
    share: float
    limits: limits.Limits
    half_width: float
    textbook_margin: float
    absolute: Needed
    relative: Needed
    still_needed: int


class Answer(NamedTuple):
    """`governing` is the row that needs most observations."""

    rows: list[Row]
    governing: Row
    n: int
    confidence: float
    z: float
    half_width: float
    relative: float
    notices: list[str]

    @property
    def tail(self) -> float:
        return (1 - self.confidence) / 2


def answer(given: Fields) -> Answer:
    if not given.text(parsing.FIELD):
        raise Conflict(_("The shares and their limits appear here as you type."))
    counts, notices = parsing.read(given.text(parsing.FIELD))
    precision = study_fields.precision(given)
    width, confidence = precision["half_width"], precision["confidence"]
    relative = given.percent("relative", _("The relative error"), 0.01, 1)
    n = sum(counts.values())
    rows = [_row(name, seen, n, width, relative, confidence) for name, seen in counts.items()]
    governing = max(rows, key=lambda row: (row.still_needed, row.absolute.exact))
    z = limits.z_value(confidence)
    return Answer(rows, governing, n, confidence, z, width, relative, notices)


def _row(name: str, seen: int, n: int, width: float, relative: float, confidence: float) -> Row:
    share, reached = seen / n, limits.half_width(seen, n, confidence)
    required, own_width = limits.required_n(share, width, confidence), relative * share
    within_reach = own_width >= input_checks.MIN_HALF_WIDTH
    return Row(
        name,
        seen,
        share,
        limits.clopper_pearson(seen, n, confidence),
        reached,
        limits.wald_margin(share, n, confidence),
        # As a part of the share, so that both of the textbook's sizes take the same z.
        Needed(required, limits.wald_relative_n(share, width / share, confidence) if seen else 0),
        Needed(
            limits.required_n(share, own_width, confidence) if within_reach else None,
            limits.wald_relative_n(share, relative, confidence) if seen else None,
        ),
        0 if reached <= width else max(1, required - n),
    )


def draw(figure: Figure, given: Fields) -> None:
    found = answer(given)
    rows = sorted(found.rows, key=lambda row: -row.seen)[:MOST_BARS]
    colours = dict(zip((row.name for row in found.rows), cycle(PALETTE), strict=False))
    picture = Picture(
        "bars",
        _("Shares, largest first"),
        _("Share of time"),
        [row.name for row in rows],
        [Series(_("Share"), PALETTE[0], [Value(row.share, row.limits) for row in rows])],
        found.confidence,
        [colours[row.name] for row in rows],
    )
    if len(rows) < len(found.rows):
        picture = picture.noting(_("The %(shown)s largest", shown=len(rows)))
    pictures.draw(figure, picture)

"""Where the time goes: by activity or group, within filters, split in one more way."""

from dataclasses import dataclass
from datetime import date
from typing import Any, Literal, NamedTuple

import numpy as np
from pydantic import BaseModel, Field

from app import words
from app.errors import Invalid, TooLarge
from app.fields import Id, OptionalName
from app.language import _
from app.results import categories, parts
from app.results.categories import Category
from app.results.columns import DIMENSIONS, Dimension, Sample
from app.results.estimates import Estimate, Figure, Figures
from app.results.person_hours import PersonHours, person_hours
from app.results.questions import answers
from app.results.questions.shares import Asked, Shares
from app.stats.arrays import Bools, Ints
from app.studies.model import Study
from app.studies.questions.model import Question
from app.studies.small_cells import FEWEST_OBSERVATIONS

MAX_PARTS = 1000
_MAX_CELLS = 4000


class View(BaseModel):
    """What the URL asks for. `what` is one category's key; without it, all are split."""

    level: Literal["activities", "groups"] = "activities"
    by: Dimension | None = None
    what: str = ""
    subject: Id | None = None
    observer: OptionalName = ""
    shift: OptionalName = ""
    hour: int | None = Field(None, ge=0, le=23)
    first_day: date | None = None
    last_day: date | None = None
    hours: float | None = None
    rate: float | None = None


class Amount(NamedTuple):
    value: float
    lower: float
    upper: float


class Line(NamedTuple):
    figure: Figure
    cumulative: float
    hours: Amount | None
    cost: Amount | None


@dataclass(frozen=True)
class Breakdown:
    """`lines` are in Pareto order. `parts` hold figures for each of `split`.

    `worked` says what `hours` rest on, or why there are none.
    """

    figures: Figures
    lines: list[Line]
    hours: float | None
    rate: float | None
    split: list[Category]
    parts: list[tuple[str, Figures]]
    worked: PersonHours | None = None
    filtered: bool = False


def dimensions_of(study: Study) -> list[Dimension]:
    return [one for one in DIMENSIONS if not (study.anonymous and one in parts.PERSONAL)]


def shown(study: Study, *, groups: bool) -> list[Category]:
    return (categories.of_groups(study) if groups else []) or categories.of_activities(study)


def breakdown(sample: Sample, view: View) -> Breakdown:
    study = sample.study
    if view.by in parts.PERSONAL:
        parts.refuse_if_anonymous(study)
    listed = shown(study, groups=view.level == "groups")
    period = _period(sample, view)
    rows = period & _matching(sample, view, "subject", "observer")
    refuse_if_small(sample, rows)
    figures = sample.figures(listed, rows)
    worked = PersonHours(view.hours, "typed")
    if not view.hours:
        worked = person_hours(sample, period, rows, view.shift, view.hour)
    rate = study.hourly_rate if view.rate is None else view.rate
    lines = _lines(figures, worked.hours, rate)
    split, labelled = [], []
    if view.by and lines:
        count = len(set(parts.of(sample, view.by).codes[rows].tolist()))
        largest = [listed[line.figure.activity.id] for line in lines[: _MAX_CELLS // count]]
        split = [categories.find(study, view.what)] if view.what else largest
        found = divide(sample, split, view.by, rows)
        labelled = [(parts.label(study, view.by, key), part) for key, part in found]
    return Breakdown(figures, lines, worked.hours, rate, split, labelled, worked, not rows.all())


def divide(
    sample: Sample,
    split: list[Category],
    by: parts.By | Question,
    rows: Bools,
    most: int = MAX_PARTS,
) -> list[tuple[Any, Figures]]:
    """Each part that has observations, in order, with its figures for the days observed."""
    found = members(sample, by, rows, most)
    return list(zip(found, sample.each(split, found.values()), strict=True))


def members(
    sample: Sample, by: parts.By | Question, rows: Bools, most: int = MAX_PARTS
) -> dict[Any, Ints]:
    """The rows of each part that has any, in order."""
    if isinstance(by, Question):
        return {key: np.flatnonzero(own) for key, own in answers.parts(sample, by, rows)}
    column = parts.shown(sample, by, rows)
    if len(set(column.codes[rows].tolist())) > most:
        raise TooLarge(
            _(
                "That makes more than %(most)s rows. Narrow it with a filter.",
                most=words.number(most),
            ),
            "by",
        )
    keys = sorted(column.values, key=parts.order)
    places = {key: place for place, key in enumerate(keys)}
    found = sample.members(column.mapped(places.get), rows)
    return {keys[place]: own for place, own in found.items()}


def divide_answers(
    asked: Asked, by: parts.By | Question, rows: Bools, most: int = MAX_PARTS
) -> list[tuple[Any, Shares]]:
    """`divide`, for a question. A part in which it never applied is left out."""
    found = ((key, asked.part(own)) for key, own in members(asked.sample, by, rows, most).items())
    return [(key, part) for key, part in found if part.figures.n or part.unanswered]


def refuse_if_small(sample: Sample, rows: Bools) -> None:
    """What a filter leaves out is the whole less what it shows."""
    if not sample.study.anonymous or rows.all() or not rows.any():
        return
    if sample.cells.is_small(rows) or sample.cells.is_small(~rows):
        raise Invalid(
            _(
                "Withheld, because the study is anonymous: these filters pick out, or leave out, a "
                "single round or fewer than %(fewest)s observations. Change them.",
                fewest=FEWEST_OBSERVATIONS,
            )
        )


def _period(sample: Sample, view: View) -> Bools:
    rows = _matching(sample, view, "shift", "hour")
    if view.first_day or view.last_day:
        first, last = view.first_day or date.min, view.last_day or date.max
        rows = rows & parts.dates(sample).where(lambda day: day and first <= day <= last)
    return rows


def _matching(sample: Sample, view: View, *dimensions: Dimension) -> Bools:
    rows = sample.everything
    for dimension in dimensions:
        if (wanted := getattr(view, dimension)) not in (None, ""):
            rows = rows & parts.of(sample, dimension).equals(wanted)
    return rows


def _lines(figures: Figures, hours: float | None, rate: float | None) -> list[Line]:
    lines, running = [], 0.0
    seen = [(row, row.best) for row in figures.rows if row.best]
    for row, best in sorted(seen, key=lambda pair: -pair[1].share):
        running += best.share
        cost = _amount(best, hours * rate) if hours and rate else None
        lines.append(Line(row, min(running, 1), _amount(best, hours) if hours else None, cost))
    return lines


def _amount(best: Estimate, whole: float) -> Amount:
    return Amount(best.share * whole, best.lower * whole, best.upper * whole)

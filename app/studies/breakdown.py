"""Where the time goes: by activity or group, within filters, split in one more way."""

from dataclasses import dataclass
from datetime import date
from typing import Any, Literal, NamedTuple

from pydantic import BaseModel, Field

from app import words
from app.errors import Invalid, TooLarge
from app.fields import Id, OptionalName
from app.scheduling.working_time import weekly_hours
from app.stats.arrays import Bools
from app.studies import categories
from app.studies.categories import Category
from app.studies.figures import Figure, Figures
from app.studies.model import Study
from app.studies.sample import DIMENSIONS, Dimension, Sample

MAX_PARTS = 1000
_MAX_CELLS = 4000
_PERSONAL = ("subject", "observer")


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
    """`lines` are in Pareto order. `parts` hold figures for each of `split`."""

    figures: Figures
    lines: list[Line]
    hours: float | None
    rate: float | None
    split: list[Category]
    parts: list[tuple[str, Figures]]


def dimensions_of(study: Study) -> list[Dimension]:
    return [one for one in DIMENSIONS if not (study.anonymous and one in _PERSONAL)]


def breakdown(sample: Sample, view: View) -> Breakdown:
    study = sample.study
    if study.anonymous and (view.by in _PERSONAL or view.subject or view.observer):
        raise Invalid("An anonymous study keeps no subjects or observers to look at.", "by")
    shown = categories.of_groups(study) if view.level == "groups" else []
    shown = shown or categories.of_activities(study)
    rows = _filtered(sample, view)
    figures = sample.figures(shown, rows)
    hours = _hours_a_week(study, view)
    rate = study.hourly_rate if view.rate is None else view.rate
    ranked = sorted(figures.rows, key=lambda row: -row.count)
    lines, running = [], 0
    for row in ranked if figures.n else []:
        running += row.count
        cost = _amount(row, hours * rate) if hours and rate else None
        lines.append(Line(row, running / figures.n, _amount(row, hours) if hours else None, cost))
    if view.by is None or not figures.n:
        return Breakdown(figures, lines, hours, rate, [], [])

    parts = sample.by(view.by)
    count = len(set(parts.codes[rows].tolist()))
    if count > MAX_PARTS:
        raise TooLarge(f"That makes more than {MAX_PARTS:,} rows. Narrow it with a filter.", "by")
    largest = [shown[row.activity.id] for row in ranked[: _MAX_CELLS // count]]
    split = [categories.find(study, view.what)] if view.what else largest
    found = sample.split(split, parts, rows)
    labelled = [(_label(study, view.by, key), part) for key, part in found.items()]
    return Breakdown(figures, lines, hours, rate, split, labelled)


def _filtered(sample: Sample, view: View) -> Bools:
    rows = sample.everything
    for dimension in ("subject", "observer", "shift", "hour"):
        wanted = getattr(view, dimension)
        if wanted not in (None, ""):
            rows = rows & sample.by(dimension).equals(wanted)
    if view.first_day or view.last_day:
        first, last = view.first_day or date.min, view.last_day or date.max
        rows = rows & sample.by("day").where(lambda day: day and first <= day <= last)
    return rows


def _hours_a_week(study: Study, view: View) -> float | None:
    """The working time that the shares are shares of. The schedule knows it only for whole days."""
    if view.hours is not None:
        return view.hours
    if study.schedule is None or view.shift or view.observer or view.hour is not None:
        return None
    return weekly_hours(study.schedule.shifts) * (1 if view.subject else study.looks_per_round)


def _amount(row: Figure, whole: float) -> Amount:
    assert row.share is not None and row.best is not None
    return Amount(row.share * whole, row.best.lower * whole, row.best.upper * whole)


def _label(study: Study, dimension: Dimension, key: Any) -> str:
    if key is None:
        return "Outside the shifts, or not known" if dimension == "shift" else "Not known"
    if dimension == "day":
        return words.day(key)
    if dimension == "hour":
        return f"{key:02}:00–{key + 1:02}:00"
    return study.subject_names[key] if dimension == "subject" else str(key)

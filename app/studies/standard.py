"""The standard time of a unit of work, from a study's shares and pace ratings."""

from typing import NamedTuple

from pydantic import BaseModel
from sqlalchemy import Connection

from app.errors import Conflict, Invalid
from app.stats.standard_time import standard_time
from app.studies import categories
from app.studies.figures import Figure
from app.studies.model import Study, save
from app.studies.sample import Sample

NORMAL_PACE = 100.0


class Inputs(BaseModel):
    """Without a `rating`, the mean of the observers' ratings is used."""

    activity_ids: list[int]
    hours: float
    units: float
    allowance: float
    rating: float | None = None


class Standard(NamedTuple):
    """Times are minutes a unit. `ratings` is how many the mean rating rests on."""

    inputs: Inputs
    names: list[str]
    figure: Figure
    rating: float
    ratings: int
    minutes: float
    lower: float
    upper: float


def work_out(sample: Sample, inputs: Inputs) -> Standard:
    chosen = [one for one in sample.study.activities if one.id in inputs.activity_ids]
    if not chosen:
        raise Invalid("Tick the activities that are work on the units.", "activity_ids")
    work = categories.combined("", "Work", chosen)
    figures = sample.figures([work])
    figure = figures.rows[0]
    if figure.share is None or figure.best is None or figures.single_round:
        raise Conflict("There are too few observations yet. Come back after some rounds.")
    ratings = sample.columns["rating"].numbers()
    rated = (ratings > 0) & sample.columns["activity"].where(work.members.__contains__)
    count = sample.count(rated)
    mean = float(ratings[rated] @ sample.weights[rated]) / count if count else NORMAL_PACE
    rating = inputs.rating or mean
    times = (
        standard_time(inputs.hours * 60, share, rating, inputs.units, inputs.allowance)
        for share in (figure.share, figure.best.lower, figure.best.upper)
    )
    names = [one.name for one in chosen]
    return Standard(inputs, names, figure, rating, 0 if inputs.rating else count, *times)


def kept(study: Study) -> Inputs | None:
    return Inputs.model_validate(study.standard_time) if study.standard_time else None


def keep(connection: Connection, study: Study, inputs: Inputs | None) -> None:
    """The report shows what is kept, worked out from the observations of the moment."""
    document = inputs.model_dump() if inputs else None
    save(connection, study, setup=False, history=False, standard_time=document)

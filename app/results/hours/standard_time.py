"""The standard time of a unit of work, from a study's shares and pace ratings."""

from typing import NamedTuple

import numpy as np
from pydantic import BaseModel
from sqlalchemy import Connection

from app.errors import Conflict, Invalid
from app.language import _
from app.results import categories
from app.results.anonymity.sample import Sample
from app.results.estimates import Figure
from app.results.hours.allowance import Allowance, allowance_of
from app.stats.limits import Limits
from app.stats.standard_time import rating_error, standard_time, with_rating_error
from app.studies.model import Study
from app.studies.storage import save

NORMAL_PACE = 100.0


class Inputs(BaseModel):
    """Without a `rating`, the mean of the observers' ratings is used.

    With `allowed_ids`, the allowance is measured from those activities, and `allowance` is unused.
    """

    activity_ids: list[int]
    hours: float
    units: float
    allowance: float
    rating: float | None = None
    allowed_ids: list[int] = []


class Standard(NamedTuple):
    """Times are minutes a unit. `ratings` is how many the mean rating rests on.

    `rating_error` is in points of rating. It is None where the rating is taken as exact.
    """

    inputs: Inputs
    names: list[str]
    figure: Figure
    rating: float
    ratings: int
    minutes: float
    lower: float
    upper: float
    rating_error: float | None = None
    measured: Allowance | None = None


def work_out(sample: Sample, inputs: Inputs) -> Standard:
    chosen = [one for one in sample.study.activities if one.id in inputs.activity_ids]
    if not chosen:
        raise Invalid(_("Tick the activities that are work on the units."), "activity_ids")
    work = categories.combined("", "Work", chosen)
    figure = sample.figures([work]).rows[0]
    if (best := figure.best) is None:
        raise Conflict(_("There are no observations yet. Come back after some rounds."))
    ratings = sample.columns["rating"].numbers()
    rated = (ratings > 0) & sample.columns["activity"].where(work.members.__contains__)
    count = sample.count(rated)
    mean = float(ratings[rated] @ sample.weights[rated]) / count if count else NORMAL_PACE
    rating = inputs.rating or mean
    error = None
    if not inputs.rating:
        round_ids = sample.columns["round"]
        rounds = np.where(round_ids.equals(None), -1 - np.arange(len(rated)), round_ids.codes)
        confidence = sample.study.limits_confidence
        error = rating_error(ratings[rated], sample.weights[rated], rounds[rated], confidence)
    measured, allowance = None, inputs.allowance
    if inputs.allowed_ids:
        measured, allowance = allowance_of(sample, work.members, inputs.allowed_ids), 0
        # Work ÷ (1 − d) is the share of work and delays together, whose limits allow for both.
        delays = [one for one in sample.study.activities if one.id in inputs.allowed_ids]
        best = sample.figures([categories.combined("", "", chosen + delays)]).rows[0].best or best
    minutes, *by_share = (
        standard_time(inputs.hours * 60, share, rating, inputs.units, allowance)
        for share in (best.share, best.lower, best.upper)
    )
    limits = with_rating_error(minutes, Limits(*by_share), (error or 0) / rating)
    names, counted = [one.name for one in chosen], 0 if inputs.rating else count
    return Standard(inputs, names, figure, rating, counted, minutes, *limits, error, measured)


def kept(study: Study) -> Inputs | None:
    if not study.standard_time:
        return None
    ids = [*dict.fromkeys(map(study.activity_for, study.standard_time["activity_ids"]))]
    allowed = dict.fromkeys(map(study.activity_for, study.standard_time.get("allowed_ids", ())))
    merged = {"activity_ids": ids, "allowed_ids": [one for one in allowed if one not in ids]}
    return Inputs.model_validate(study.standard_time | merged)


def keep(connection: Connection, study: Study, inputs: Inputs | None) -> None:
    """The report shows what is kept, worked out from the observations of the moment."""
    document = inputs.model_dump() if inputs else None
    save(connection, study, setup=False, history=False, standard_time=document)

"""The hourly rate of each observation and category, where it differs by a question."""

from statistics import fmean

import numpy as np

from app.results.anonymity.sample import Sample
from app.results.questions import answers
from app.stats.arrays import Bools, Floats
from app.stats.coded_column import Coded
from app.studies.model import Study
from app.studies.questions.model import WITHHELD, Question
from app.studies.sums.array_sums import Places


def of_rows(sample: Sample, question: Question, *, alone: bool = False) -> Floats:
    """NaN where it is not known. For `alone`, see `answers.chosen`.

    Withheld answers are the rare ones, and not like the others. They share one rate, since their
    own would tell them apart: their mean, as far as the whole study's shares give it away.
    """
    study, chosen = sample.study, answers.chosen(sample, question, alone=alone)
    hourly, withheld = _rates(study, question, chosen), chosen.where(_is_withheld)
    if withheld.any():
        known = _rates(study, question, answers.chosen(sample, question, alone=True))[withheld]
        known[np.isnan(known)] = _mean_of_unshown(study, question, chosen)
        hourly[withheld] = np.average(known, weights=sample.weights[withheld])
    hourly[~sample.columns["activity"].where(question.applies_to)] = study.hourly_rate or np.nan
    return hourly


def means(
    sample: Sample, hourly: Floats, people: Bools, marks: Coded, count: int, weights: Floats
) -> list[float | None]:
    """Of each of `count` categories. A row with no known rate is like the others of its own."""
    rows = np.flatnonzero(people & ~np.isnan(hourly))
    hours, paid = weights[rows], weights[rows] * hourly[rows]
    usual = float(paid.sum() / hours.sum()) if hours.any() else sample.study.hourly_rate
    at, category = Places.overlapping(marks, count).of(rows)
    sums = (np.bincount(category, own[at], count)[:count].tolist() for own in (paid, hours))
    return [cost / time if time else usual for cost, time in zip(*sums, strict=True)]


def _is_withheld(ids: tuple[int, ...] | None) -> bool:
    return ids is not None and WITHHELD in ids


def _rates(study: Study, question: Question, chosen: Coded) -> Floats:
    return np.array([_rate_of(study, question, ids) for ids in chosen.values])[chosen.narrow]


def _rate_of(study: Study, question: Question, ids: tuple[int, ...] | None) -> float:
    if ids is None or _is_withheld(ids):
        return np.nan
    own = (one.hourly_rate for one in question.choices if one.id in ids)
    return next((rate for rate in own if rate is not None), study.hourly_rate or np.nan)


def _mean_of_unshown(study: Study, question: Question, chosen: Coded) -> float:
    shown = {key for ids in chosen.values for key in ids or ()}
    own = (_rate_of(study, question, (one.id,)) for one in question.choices if one.id not in shown)
    return fmean([rate for rate in own if not np.isnan(rate)] or [np.nan])

"""Hours and cost a week. A shift counts by its person-hours, however densely it was observed."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from app.results.anonymity.sample import Sample
from app.results.estimates import Figure, Figures
from app.results.hours.person_hours import PersonHours
from app.results.questions import answers
from app.stats.arrays import Bools, Floats
from app.stats.cautious import cautious_limits
from app.stats.coded_column import Coded
from app.stats.limits import Limits, clopper_pearson_many
from app.stats.standard_time import with_rating_error
from app.studies.questions.model import Question
from app.studies.sums.array_sums import Places, overlapping_keys
from app.studies.sums.week_sums import WeekSums

MOST_UNANSWERED = 0.2


class Amount(NamedTuple):
    value: float
    lower: float
    upper: float

    def times(self, factor: float) -> "Amount":
        return Amount(*(one * factor for one in self))


class Line(NamedTuple):
    figure: Figure
    cumulative: float
    hours: Amount | None
    cost: Amount | None


class Needed(NamedTuple):
    """A question whose answers in `rows` some hours rest on. For `alone`, see `answers.chosen`."""

    question: Question
    rows: Bools
    alone: bool = False


class Unanswered(NamedTuple):
    """`factor` scales the answered up to stand for these too. It is None if they are too many."""

    observations: int = 0
    factor: float | None = 1.0


def lines(
    figures: Figures,
    worked: PersonHours | None = None,
    portions: Sequence[Amount] = (),
    hourly: Sequence[float | None] = (),
) -> list[Line]:
    """`portions` of the person-hours, and `hourly` rates, are one for each of the figures' rows."""
    found = []
    for at, row in enumerate(figures.rows):
        if not row.best:
            continue
        hours = cost = None
        if worked and worked.hours:
            portion = Amount(*(min(1.0, one) for one in portions[at]))
            hours = _with_error(portion.times(worked.hours), worked.error)
            cost = None if (rate := hourly[at]) is None else hours.times(rate)
        found.append(Line(row, 0, hours, cost))
    return found


def portions(
    of_all: Figures, week: WeekSums, keys: Sequence[int], worked: PersonHours
) -> list[Amount]:
    """Each row's part of the person-hours. `week` has the sums of `of_all` under `keys`."""
    best = [row.best for row in of_all.rows if row.best]
    weights = _weights(week, worked)
    used = sum(week.shifts[shift].n for shift in weights)
    alike = all(math.isclose(one, 1) for one in weights.values())
    if not weights or (alike and used == of_all.n):
        return [Amount(one.share, one.lower, one.upper) for one in best]
    rounds, confidence = week.by_round(keys, weights), of_all.goal.confidence
    shares = rounds.shares
    if of_all.basis == "typical":
        # These are weighted already, and allow for the days too. Only the crews' sizes can differ.
        ends = np.array([(one.lower - one.share, one.upper - one.share) for one in best]).T
        lower, upper = np.clip(shares + ends, 0, 1)
    elif all(row.part in (None, row.cautious) for row in of_all.rows):
        lower, upper = cautious_limits(rounds, confidence)
    else:
        # A part keeps its own effective n, less what unequal weights cost (Kish).
        squares = sum(week.shifts[shift].n * weight**2 for shift, weight in weights.items())
        worth = np.array([one.effective_n for one in best]) * rounds.n**2 / squares / of_all.n
        lower, upper = clopper_pearson_many(shares * worth, worth, confidence)
    return [Amount(*map(float, one)) for one in zip(shares, lower, upper, strict=True)]


def week_by_marks(
    sample: Sample, people: Bools, marks: Coded, count: int, worked: PersonHours
) -> tuple[WeekSums, Sequence[int]]:
    """The sums and keys that `portions` needs. Where no weight can differ, they are left empty."""
    keys = overlapping_keys(count)
    if not worked.shifts or (len(worked.shifts) == 1 and not sample.study.totals.week.outside):
        return WeekSums(), keys
    return sample.sums_by_shift(Places.overlapping(marks, count), people), keys


def unanswered(
    sample: Sample, needed: Iterable[Needed], weights: Callable[[], Floats]
) -> Unanswered:
    factor, lacking, too_many = 1.0, ~sample.everything, False
    for question, rows, alone in needed:
        applies = rows & sample.columns["activity"].where(question.applies_to)
        missing = rows & answers.unanswered(sample, question, alone=alone)
        lacking |= missing
        too_many |= sample.count(missing) / max(1, sample.count(applies)) > MOST_UNANSWERED
        if missing.any() and (answered := float(weights()[applies & ~missing].sum())):
            factor *= float(weights()[applies].sum()) / answered
    return Unanswered(sample.count(lacking), None if too_many else factor)


def row_weights(sample: Sample, people: Bools, worked: PersonHours) -> Floats:
    """In proportion to the hours that each row stands for."""
    plain = sample.weights.astype(float)
    if len(worked.shifts) < 2:
        return plain
    shifts, found = sample.shifts.mapped(lambda slot: slot.shift), np.zeros(len(plain))
    for shift, hours in worked.shifts.items():
        own = people & shifts.equals(shift)
        found[own] = plain[own] * hours / max(1, sample.count(own))
    return found


def _weights(week: WeekSums, worked: PersonHours) -> Mapping[str, float]:
    """Of a round of each shift. They average 1 over the rounds, as a typical week's do."""
    # With only one shift, observations without a date belong to it, and are not in its sums.
    if len(worked.shifts) == 1 and week.unplaced:
        return {}
    seen = {key: own for key, own in week.shifts.items() if own.n and worked.shifts.get(key)}
    raw = {key: worked.shifts[key] / own.n for key, own in seen.items()}
    rounds = sum(own.rounds for own in seen.values())
    weighted = sum(raw[key] * own.rounds for key, own in seen.items())
    return {key: own * rounds / weighted for key, own in raw.items()}


def _with_error(hours: Amount, error: float | None) -> Amount:
    if not error:
        return hours
    return Amount(hours.value, *with_rating_error(hours.value, Limits(*hours[1:]), error))

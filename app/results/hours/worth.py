"""What the losses are worth in a week and a year, and what cutting them would free."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from app import words
from app.errors import Invalid
from app.language import _
from app.results import breakdown, categories, from_totals
from app.results.anonymity.sample import Sample
from app.results.breakdown import Breakdown, View
from app.results.categories import Category
from app.results.hours.pricing import Amount, Line
from app.stats.worth import AfterCut, after_cut
from app.studies import rates
from app.studies.model import Activity, Study

HALF = 0.5


class Priced(NamedTuple):
    """`share` is of the person-hours. `hours` are a week's, and `rate` is the mean for them."""

    share: float
    hours: Amount | None = None
    rate: float | None = None
    full_time: Amount | None = None
    cost_a_year: Amount | None = None


class Item(NamedTuple):
    activity: Activity
    priced: Priced


class Freed(NamedTuple):
    """`productive` is the productive share as it is now."""

    cuts: list[tuple[Activity, float]]
    priced: Priced
    productive: float | None
    after: AfterCut


@dataclass(frozen=True)
class Worth:
    """`items` are all activities, largest first. `lost` is the class, if any activity is in it.

    `time` says what the hours rest on, or why there are none.
    """

    study: Study
    time: Breakdown
    items: list[Item]
    lost: Priced | None
    rounded: bool = False

    @property
    def losses(self) -> list[Item]:
        """Those that were seen."""
        return [one for one in self.items if one.activity.counts_as == "lost" and one.priced.share]

    @property
    def rates_differ_by(self) -> str | None:
        question = rates.question_of(self.study)
        return question.name if question and self.time.rate is None else None

    @property
    def largest_halved(self) -> Freed | None:
        """The loss that the dashboard and the Pareto put first, which hours can rank otherwise."""
        ids = {one.activity.name: one.activity.id for one in self.losses}
        names = (line.figure.activity.name for line in self.time.lines)
        return next((self.what_if({ids[name]: HALF}) for name in names if name in ids), None)

    def what_if(self, cuts: Mapping[int, float]) -> Freed:
        """`cuts` has the part of each activity to remove, by its id."""
        chosen = [(one, cuts[one.activity.id]) for one in self.items if one.activity.id in cuts]
        freed = _summed(self.study, [(one.priced, cut) for one, cut in chosen], self.rounded)
        own = [one for one in self.items if one.activity.counts_as == "productive"]
        now = sum(one.priced.share for one in own) if own else None
        of_productive = sum(cuts.get(one.activity.id, 0) * one.priced.share for one in own)
        after = after_cut(now, freed.share, of_productive)
        return Freed([(one.activity, cut) for one, cut in chosen], freed, now, after)

    def as_printed(self) -> "Worth":
        """Hours and rates are rounded first, so that the money is their product as it is read."""
        if self.rounded:
            return self
        digits = 1 if (self.time.hours or 0) >= 20 else 2
        items = [
            one._replace(priced=_rounded(self.study, one.priced, digits)) for one in self.items
        ]
        lost = self.lost
        if lost and lost.hours:
            own = [(one.priced, 1.0) for one in items if one.activity.counts_as == "lost"]
            total = _summed(self.study, own, rounded=True)
            assert total.hours
            hours = lost.hours._replace(value=total.hours.value)
            lost = _rounded(self.study, lost._replace(hours=hours, rate=total.rate), digits)
        return Worth(self.study, self.time, items, lost, rounded=True)


def worth_of(sample: Sample, view: View | None = None) -> Worth:
    """Exact figures, within the view's filters. For print, take `as_printed` of them."""
    study, view = sample.study, view or View()
    return of_totals(study, view) or _assembled(
        study, [breakdown.of_categories(sample, view, one) for one in _lists(study)]
    )


def of_totals(study: Study, view: View | None = None) -> Worth | None:
    """`worth_of`, from the running totals. None where that needs the columns."""
    lists = _lists(study)
    found = [own for one in lists if (own := from_totals.undivided(study, view or View(), one))]
    return _assembled(study, found) if found else None


def check_cuts(study: Study, cuts: Mapping[int, float]) -> None:
    for key in cuts.keys() - study.activity_names.keys():
        raise Invalid(_("This study has no activity with the id %(id)s.", id=key), "cut")


def cuts_after_merges(study: Study, cuts: Iterable[tuple[int, float]]) -> dict[int, float]:
    """From pairs of an activity's id and the part of it to remove."""
    found: dict[int, float] = {}
    for given, cut in cuts:
        key = study.activity_for(given)
        check_cuts(study, {key: cut})
        if found.setdefault(key, cut) != cut:
            problem = _(
                "Activities with different cuts were merged into “%(name)s”. Choose one cut for "
                "it under Worth.",
                name=study.activity_names[key],
            )
            raise Invalid(problem, "cut")
    return found


def _lists(study: Study) -> list[list[Category]]:
    """The activities, and the losses as one. Limits cannot be added up."""
    lost = categories.of_class(study, "lost")
    return [categories.of_activities(study), *([[lost]] if lost else [])]


def _assembled(study: Study, found: Sequence[Breakdown]) -> Worth:
    time, *together = found
    ids = (row.activity.id for row in time.figures.rows)
    activities = dict(zip(ids, study.reported_activities, strict=True))
    items = [
        Item(activities[line.figure.activity.id], _of_line(study, time, line))
        for line in time.lines
    ]
    items.sort(key=lambda one: -one.priced.share)
    lost = (_of_line(study, one, line) for one in together for line in one.lines)
    return Worth(study, time, items, next(lost, None))


def _of_line(study: Study, time: Breakdown, line: Line) -> Priced:
    if not (line.hours and time.hours):
        return Priced(line.figure.best.share if line.figure.best else 0.0)
    rate = line.cost.upper / line.hours.upper if line.cost and line.hours.upper else None
    return _priced(study, line.hours.value / time.hours, line.hours, rate)


def _priced(study: Study, share: float, hours: Amount, rate: float | None) -> Priced:
    cost = None if rate is None else hours.times(rate * study.weeks_a_year)
    return Priced(share, hours, rate, hours.times(1 / study.full_time_hours), cost)


def _summed(study: Study, parts: Sequence[tuple[Priced, float]], rounded: bool) -> Priced:
    """Each with its factor. The ends of the ranges are added, which errs on the wide side."""
    share = sum(one.share * factor for one, factor in parts)
    timed = [(one.hours.times(factor), one.rate) for one, factor in parts if one.hours]
    if not timed:
        return Priced(share)
    hours = Amount(*map(sum, zip(*(own for own, _rate in timed), strict=True)))
    paid = [(own.value, rate) for own, rate in timed if rate is not None]
    rate = paid[0][1] if paid else None
    if paid and hours.value:
        rate = sum(time * own for time, own in paid) / hours.value
    found = _priced(study, share, hours, rate)
    return _rounded(study, found, 2) if rounded else found


def _rounded(study: Study, priced: Priced, digits: int) -> Priced:
    if not priced.hours:
        return priced
    value, lower, upper = priced.hours
    value, rate = words.nearest(value, digits), priced.rate and words.nearest(priced.rate, 2)
    found = _priced(study, priced.share, Amount(value, min(lower, value), max(upper, value)), rate)
    if not (cost := found.cost_a_year):
        return found
    # A range of money keeps three figures, rounded outwards.
    step = 10 ** max(0, len(f"{cost.upper:.0f}") - 3)
    ends = math.floor(cost.lower / step) * step, math.ceil(cost.upper / step) * step
    return found._replace(cost_a_year=Amount(cost.value, *ends))

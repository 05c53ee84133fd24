"""Where the time goes: by activity, group or class, within filters, split in one more way."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import cache as once
from functools import partial
from typing import Any, Literal, NamedTuple

import numpy as np
from pydantic import BaseModel, Field

from app import words
from app.errors import Invalid, TooLarge
from app.fields import Id, OptionalName
from app.language import _
from app.results import categories, parts
from app.results.anonymity.sample import DIMENSIONS, Dimension, Sample, keeps_people
from app.results.anonymity.visible import visible
from app.results.categories import Category
from app.results.estimates import Figures
from app.results.hours import choice_rates, pricing
from app.results.hours.person_hours import PersonHours, person_hours
from app.results.hours.pricing import Amount as Amount
from app.results.hours.pricing import Line as Line
from app.results.limits import Limits
from app.results.questions import answers
from app.results.questions.shares import Asked, Shares
from app.stats.arrays import Bools, Ints
from app.stats.coded_column import Coded, distinct
from app.studies import rates
from app.studies.classes import CountsAs
from app.studies.model import Activity, Study
from app.studies.privacy import FEWEST_OBSERVATIONS
from app.studies.questions.model import Question

MAX_PARTS = 1000
_MAX_CELLS = 4000


class View(BaseModel):
    """What the URL asks for. `what` is one category's key; without it, all are split.

    An observation passes if its activity is among `activities`, or its class among `counts_as`.
    """

    level: Literal["activities", "groups", "classes"] = "activities"
    by: Literal[Dimension, "activity"] | None = None
    what: str = ""
    subject: Id | None = None
    observer: OptionalName = ""
    shift: OptionalName = ""
    hour: int | None = Field(None, ge=0, le=23)
    first_day: date | None = None
    last_day: date | None = None
    hours: float | None = None
    rate: float | None = None
    activity: Id | None = None
    choices: list[str] = []
    question: str = ""
    by_question: str = ""
    activities: list[Id] = []
    counts_as: list[CountsAs] = []

    @property
    def activity_ids(self) -> list[int]:
        return [self.activity, *self.activities] if self.activity else self.activities

    @property
    def filtered(self) -> bool:
        named = (
            self.subject,
            self.observer,
            self.shift,
            self.activity_ids,
            self.counts_as,
            self.choices,
        )
        return any((*named, self.first_day, self.last_day, self.hour is not None))

    def rate_in(self, study: Study) -> float | None:
        """None too where the rate differs by a question."""
        return (
            study.hourly_rate if self.rate is None and not rates.question_of(study) else self.rate
        )

    def hours_in(self, study: Study) -> float | None:
        """The typed hours a week, which are the whole study's."""
        return self.hours or study.weekly_hours

    def divider(self, study: Study) -> parts.By | Question | None:
        return answers.find(study, self.by_question, "by") if self.by_question else self.by

    def undivided(self) -> "View":
        return self.model_copy(update={"by": None, "by_question": ""})


class Selection(NamedTuple):
    """The rows left by the filters on time, then on who, and then on activity and choices.

    Person-hours are those of `people`. `open_ended` is set where an unanswered observation might
    have passed the filters. `doing` are the rows before the filters on choices.
    """

    period: Bools
    people: Bools
    rows: Bools
    filters: list[answers.Wanted]
    open_ended: bool
    doing: Bools | None = None

    def of_all(self, sample: Sample, listed: Sequence[Activity], marks: Coded) -> Figures:
        """`rows` in each category as a share of `people`, since how many pass is chance too."""
        of = sample.marked(listed, self._kept(marks), marks.mapped(lambda own: own or ()))
        return of(self.people, bool(self.rows.all()))

    def priced(
        self,
        sample: Sample,
        figures: Figures,
        marks: Coded,
        worked: PersonHours | None,
        rate: float | None,
        asked: Asked | None = None,
    ) -> tuple[list[Line], pricing.Unanswered]:
        """`marks` hold each row's places in `figures`, which are those of `asked` if it is given.

        Without a `rate`, the choices' own rates are used, if there are any.
        """
        if not (worked and worked.hours and figures.n):
            return pricing.lines(figures), pricing.Unanswered()
        weights = once(partial(pricing.row_weights, sample, self.people, worked))
        lacking = pricing.unanswered(sample, self._needed(asked), weights)
        if lacking.factor is None:
            return pricing.lines(figures), lacking
        listed, of_all = [row.activity for row in figures.rows], figures
        if figures.n < sample.count(self.people):
            of_all = self.of_all(sample, listed, marks)
        kept, count = self._kept(marks), len(listed)
        week, keys = pricing.week_by_marks(sample, self.people, kept, count, worked)
        portions = [
            one.times(lacking.factor) for one in pricing.portions(of_all, week, keys, worked)
        ]
        hourly = [rate or None] * count
        if rate is None and (question := rates.question_of(sample.study)):
            alone = bool(asked and asked.alone and asked.question == question)
            own = choice_rates.of_rows(sample, question, alone=alone)
            hourly = choice_rates.means(sample, own, self.people, kept, count, weights())
        return pricing.lines(figures, worked, portions, hourly), lacking

    def _kept(self, marks: Coded) -> Coded:
        """Empty in the rows that are filtered out."""
        return marks.mapped(lambda own: own or ()).blanked(~self.rows, ())

    def _needed(self, asked: Asked | None) -> list[pricing.Needed]:
        """A filter that lets the unanswered through needs no answer."""
        doing = self.people if self.doing is None else self.doing
        passed = {one.question for one in self.filters if one.key == "unanswered"}
        by = dict.fromkeys(one.question for one in self.filters if one.question not in passed)
        own = [pricing.Needed(asked.question, self.rows, asked.alone)] if asked else []
        return [*(pricing.Needed(one, doing) for one in by), *own]


@dataclass(frozen=True)
class Breakdown:
    """`lines` are in Pareto order. `parts` hold figures for each of `split`.

    `worked` says what `hours` rest on, or why there are none. `open_ended` is set where too
    many are `unanswered` to give any. `rate` is None too where it differs by a question.
    """

    figures: Figures
    lines: list[Line]
    hours: float | None
    rate: float | None
    split: list[Category]
    parts: list[tuple[str, Figures]]
    worked: PersonHours | None = None
    filtered: bool = False
    open_ended: bool = False
    unanswered: int = 0


def dimensions_of(study: Study) -> list[Dimension]:
    if not visible(study).times:
        return []
    hidden = (
        parts.PERSONAL if not keeps_people(study) else () if study.has.observers else ("observer",)
    )
    return [one for one in DIMENSIONS if one not in hidden]


def shown(study: Study, *, groups: bool, classes: bool = False) -> list[Category]:
    """The activities, if the study has none of what is asked for."""
    wider = (
        categories.of_classes(study) if classes else categories.of_groups(study) if groups else []
    )
    return wider or categories.of_activities(study)


def shown_in(study: Study, view: View) -> list[Category]:
    """Without what the view's filters rule out."""
    listed = shown(study, groups=view.level == "groups", classes=view.level == "classes")
    kept = _kept_activities(study, view)
    return [one for one in listed if kept is None or one.members & kept]


def of_activities(sample: Sample, view: View) -> Bools:
    """The rows that pass the filters on activities and classes."""
    kept = _kept_activities(sample.study, view)
    return (
        sample.everything if kept is None else sample.columns["activity"].where(kept.__contains__)
    )


def _kept_activities(study: Study, view: View) -> set[int] | None:
    """None with no filter on them."""
    if not (view.activity_ids or view.counts_as):
        return None
    for one in view.activity_ids:
        if one not in study.activity_names:
            raise Invalid(_("This study has no activity with the id %(id)s.", id=one), "activity")
    of_class = (one.id for one in study.activities if one.counts_as in view.counts_as)
    return {*view.activity_ids, *of_class}


def selection(sample: Sample, view: View) -> Selection:
    study, period = sample.study, _period(sample, view)
    filters = answers.wanted(study, view.choices, "choice")
    people = period & _matching(sample, view, "subject", "observer")
    doing = people & of_activities(sample, view)
    rows = doing & answers.passing(sample, filters)
    # The period too, or two activities' counts would give away a round that it leaves out.
    refuse_if_small(sample, period)
    refuse_if_small(sample, rows)
    could = filters and (doing & answers.passing(sample, filters, perhaps=True) & ~rows).any()
    return Selection(period, people, rows, filters, bool(could), doing)


def breakdown(sample: Sample, view: View, whole: Breakdown | None = None) -> Breakdown:
    """`whole` is the view's breakdown without its parts, if that is known."""
    study, by = sample.study, view.divider(sample.study)
    if by in parts.PERSONAL:
        parts.refuse_if_anonymous(study)
    listed, chosen = shown_in(study, view), selection(sample, view)
    whole = whole or _undivided(sample, view, listed, chosen)
    if not (by and whole.lines):
        return whole
    ordered = by_size(whole, listed)
    if isinstance(by, Question):
        found = members(sample, by, chosen.rows)
        split = to_split(study, view, ordered, len(found))
        keys, figures = list(found), sample.each(split, found.values())
    else:
        lines = _table_by(sample, to_split(study, view, ordered, 1), by, chosen.rows, MAX_PARTS)
        split = to_split(study, view, ordered, len(lines))
        keys, figures = list(lines), sample.shown_figures(split, list(lines.values()))
    labels = (part_label(study, by, key) for key in keys)
    return replace(whole, split=split, parts=list(zip(labels, figures, strict=True)))


def by_size(whole: Breakdown, listed: list[Category]) -> list[Category]:
    """`listed` are the categories that `whole` was made of."""
    own = {row.activity.id: one for row, one in zip(whole.figures.rows, listed, strict=True)}
    return [own[line.figure.activity.id] for line in whole.lines]


def of_categories(sample: Sample, view: View, listed: list[Category]) -> Breakdown:
    """`listed` in place of those of the view's level, and with no parts."""
    return _undivided(sample, view, listed, selection(sample, view))


def _undivided(sample: Sample, view: View, listed: list[Category], chosen: Selection) -> Breakdown:
    figures, rate = sample.figures(listed, chosen.rows), view.rate_in(sample.study)
    places = {member: (at,) for at, one in enumerate(listed) for member in one.members}
    marks, worked = sample.columns["activity"].mapped(places.get), _worked(sample, view, chosen)
    lines, lacking = chosen.priced(sample, figures, marks, worked, rate)
    too_many = lacking.factor is None
    return Breakdown(
        figures,
        largest_first(lines),
        None if too_many else worked.hours,
        rate,
        [],
        [],
        worked,
        not chosen.rows.all(),
        too_many,
        lacking.observations,
    )


def _worked(sample: Sample, view: View, chosen: Selection) -> PersonHours:
    """A part has the same portion of typed hours as of derived ones, or else of the looks."""
    days = {"first_day": view.first_day, "last_day": view.last_day}
    derived = person_hours(
        sample, chosen.period, chosen.people, view.shift, view.hour, **days, person=view.subject
    )
    if not (typed := view.hours_in(sample.study)):
        return derived
    if not view.filtered:
        return derived.typed(typed)
    whole = person_hours(sample, sample.everything, sample.everything)
    if derived.hours and whole.hours:
        return derived.typed(typed, derived.hours / whole.hours)
    # Fewer days have as many hours a week.
    looks = sample.count(_period(sample, View.model_validate(days)))
    return derived.typed(typed, sample.count(chosen.people) / max(1, looks))


def to_split(study: Study, view: View, by_size: list[Category], count: int) -> list[Category]:
    """What a table of `count` parts shows."""
    return [categories.find(study, view.what)] if view.what else by_size[: _MAX_CELLS // count]


def part_label(study: Study, by: parts.By | Question, key: Any) -> str:
    if not isinstance(by, Question):
        return parts.label(study, by, key)
    if key == "unanswered" and by.only_if:
        return _("Unanswered, or not asked")
    return answers.name(by, key)


def divide(
    sample: Sample,
    split: list[Category],
    by: parts.By | Question,
    rows: Bools,
    most: int = MAX_PARTS,
) -> list[tuple[Any, Figures]]:
    """Each part that has observations, in order, with its figures for the days observed."""
    if isinstance(by, Question):
        found = members(sample, by, rows, most)
        return list(zip(found, sample.each(split, found.values()), strict=True))
    sums = sample.sums_by(split, _parts(sample, by, rows, most), rows)
    keys = sorted(sums, key=parts.order)
    return list(zip(keys, sample.figures_of(split, [sums[key] for key in keys]), strict=True))


def divide_in_arrays(
    sample: Sample, split: list[Category], by: parts.By, rows: Bools, most: int
) -> tuple[list[Any], Limits]:
    """`divide`, with no object for each of thousands of cells."""
    lines = _table_by(sample, split, by, rows, most)
    return list(lines), sample.limits_of(split, list(lines.values()))


def _table_by(
    sample: Sample, split: list[Category], by: parts.By, rows: Bools, most: int
) -> dict[Any, Ints]:
    found = sample.table_by(split, _parts(sample, by, rows, most), rows)
    return {key: found[key] for key in sorted(found, key=parts.order)}


def _parts(sample: Sample, by: parts.By, rows: Bools, most: int) -> Coded:
    column = parts.shown(sample, by, rows)
    if len(column.values) > most:
        refuse_if_many(len(distinct(column.codes[rows])[0]), most)
    return column


def members(
    sample: Sample, by: parts.By | Question, rows: Bools, most: int = MAX_PARTS
) -> dict[Any, Ints]:
    """The rows of each part that has any, in order."""
    if isinstance(by, Question):
        return {key: np.flatnonzero(own) for key, own in answers.parts(sample, by, rows)}
    column = _parts(sample, by, rows, most)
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


def refuse_if_many(count: int, most: int) -> None:
    if count > most:
        raise TooLarge(
            _(
                "That makes more than %(most)s rows. Narrow it with a filter.",
                most=words.number(most),
            ),
            "by",
        )


def refuse_if_small(sample: Sample, rows: Bools) -> None:
    if sample.gives_away(rows):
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
        if first > last:
            raise Invalid(_("The first day is after the last. Swap them."), "first_day")
        rows = rows & parts.dates(sample).where(lambda day: day and first <= day <= last)
    return rows


def _matching(sample: Sample, view: View, *dimensions: parts.By) -> Bools:
    rows = sample.everything
    for dimension in dimensions:
        if (wanted := getattr(view, dimension)) not in (None, ""):
            rows = rows & parts.of(sample, dimension).equals(wanted)
    return rows


def largest_first(lines: list[Line]) -> list[Line]:
    ordered, running = [], 0.0
    seen = [(line, line.figure.best.share) for line in lines if line.figure.best]
    for line, share in sorted(seen, key=lambda pair: -pair[1]):
        running += share
        ordered.append(line._replace(cumulative=min(running, 1)))
    return ordered

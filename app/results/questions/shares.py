"""A question's shares, of the observations that answered it."""

from collections import Counter
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from sqlalchemy import Connection

from app.results.anonymity.sample import Sample
from app.results.estimates import Figures
from app.results.questions import answers, overlapping
from app.stats.arrays import Bools, Ints
from app.stats.coded_column import Coded
from app.studies.model import Activity, Study
from app.studies.questions.model import WITHHELD, Question
from app.studies.sums.array_sums import Places
from app.studies.totals import Totals

# Choices are told apart by their names, so one colour serves them all.
_COLOUR = "#0b5cad"
# No choice has this id.
_NONE = -1


class Shares(NamedTuple):
    """`figures` has a row for each choice, and its n is those that answered, "none" included."""

    question: Question
    figures: Figures
    none_of_these: int
    unanswered: int
    not_asked: int


@dataclass
class Asked:
    """One question's columns, made once for any number of parts.

    `list_none` gives "none of these" a share as well, if anyone answered so.
    """

    sample: Sample
    question: Question
    alone: bool = False
    list_none: bool = False

    def __post_init__(self) -> None:
        column = answers.chosen(self.sample, self.question, alone=self.alone)
        used = {choice for ids in column.values for choice in ids or ()}
        self.listed = _listed(self.question, used)
        self._none, self._answered = column.equals(()), ~column.equals(None)
        if self.list_none and self._none.any():
            self.listed.append(Activity(_NONE, answers.name(self.question, "none"), colour=_COLOUR))
            column = column.mapped(lambda ids: (_NONE,) if ids == () else ids)
        self.marks = _marks(column, self.listed)
        self._unanswered = answers.unanswered(self.sample, self.question, alone=self.alone)
        of_answered = self.marks.blanked(~self._answered)
        self._figures = self.sample.marked(self.listed, self.marks, of_answered)

    def within(self, rows: Bools) -> Shares:
        """Only with no row filtered out can they speak for a typical week."""
        return self.as_shown(rows).part(np.flatnonzero(rows), whole=bool(rows.all()))

    def as_shown(self, rows: Bools) -> "Asked":
        return replace(self, alone=True) if self.sample.unveils(rows) and not self.alone else self

    def part(self, rows: Ints, *, whole: bool = False) -> Shares:
        weights = self.sample.weights[rows]
        figures = self._figures(rows[self._answered[rows]], whole)
        none, unanswered = (int(weights[own[rows]].sum()) for own in (self._none, self._unanswered))
        not_asked = int(weights.sum()) - figures.n - unanswered
        return Shares(self.question, figures, none, unanswered, not_asked)


def of_whole_study(connection: Connection, study: Study) -> list[Shares]:
    """Each question's shares as `Asked.within` gives them for all rows, in flat memory."""
    every: Counter[str] = Counter()
    gathered = [_Gathered(question) for question in study.questions]
    for part in Sample.in_parts(connection, study):
        every.update(part.rounds_by_shift)
        for one in gathered:
            one.add(part)
    return [one.shares(study, every) for one in gathered]


class _Gathered:
    """Sums for all that could have been chosen. Only the last part tells which of it is listed."""

    def __init__(self, question: Question) -> None:
        self._question, self._totals = question, Totals()
        self._possible = _listed(question, {*question.choice_names, WITHHELD})
        self._n = self._none = self._unanswered = 0

    def add(self, part: Sample) -> None:
        column = answers.chosen(part, self._question, alone=True)
        places = Places.overlapping(_marks(column, self._possible), len(self._possible))
        self._totals.include(part.sums(places, np.flatnonzero(~column.equals(None))), 1)
        self._n += part.count(part.everything)
        self._none += part.count(column.equals(()))
        self._unanswered += part.count(answers.unanswered(part, self._question, alone=True))

    def shares(self, study: Study, every: Counter[str]) -> Shares:
        found = overlapping.figures_of(study, self._possible, self._totals, every)
        rows = {one.id: row for one, row in zip(self._possible, found.rows, strict=True)}
        listed = _listed(self._question, {key for key, row in rows.items() if row.count})
        found = replace(found, rows=[rows[one.id] for one in listed])
        not_asked = self._n - found.n - self._unanswered
        return Shares(self._question, found, self._none, self._unanswered, not_asked)


def _listed(question: Question, used: set[int]) -> list[Activity]:
    listed = [
        Activity(one.id, one.name, colour=_COLOUR, retired=one.retired)
        for one in question.choices
        if one.id in used or not (one.retired or WITHHELD in used)
    ]
    if WITHHELD in used:
        listed.append(Activity(WITHHELD, answers.name(question, WITHHELD), colour=_COLOUR))
    return listed


def _marks(chosen: Coded, listed: list[Activity]) -> Coded:
    places = {one.id: at for at, one in enumerate(listed)}
    return chosen.mapped(lambda ids: tuple(places[one] for one in ids or ()))

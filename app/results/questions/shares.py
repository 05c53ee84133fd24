"""A question's shares, of the observations that answered it."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from app.results.columns import Sample
from app.results.estimates import Figures
from app.results.questions import answers
from app.stats.arrays import Bools, Ints
from app.studies.model import Activity
from app.studies.questions.model import WITHHELD, Question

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
        self.listed = [
            Activity(one.id, one.name, colour=_COLOUR, retired=one.retired)
            for one in self.question.choices
            if one.id in used or not (one.retired or WITHHELD in used)
        ]
        if WITHHELD in used:
            name = answers.name(self.question, WITHHELD)
            self.listed.append(Activity(WITHHELD, name, colour=_COLOUR))
        self._none, self._answered = column.equals(()), ~column.equals(None)
        if self.list_none and self._none.any():
            self.listed.append(Activity(_NONE, answers.name(self.question, "none"), colour=_COLOUR))
            column = column.mapped(lambda ids: (_NONE,) if ids == () else ids)
        places = {one.id: at for at, one in enumerate(self.listed)}
        self.marks = column.mapped(lambda ids: tuple(places[one] for one in ids or ()))
        self._unanswered = answers.unanswered(self.sample, self.question, alone=self.alone)
        self._figures = self.sample.marked(self.listed, self.marks)

    def within(self, rows: Bools) -> Shares:
        """Only with no row filtered out can they speak for a typical week."""
        return self.as_shown(rows).part(np.flatnonzero(rows), whole=bool(rows.all()))

    def as_shown(self, rows: Bools) -> "Asked":
        """An anonymous study withholds less from the shares of all its rows."""
        unveil = self.sample.study.anonymous and rows.all() and not self.alone
        return replace(self, alone=True) if unveil else self

    def part(self, rows: Ints, *, whole: bool = False) -> Shares:
        weights = self.sample.weights[rows]
        figures = self._figures(rows[self._answered[rows]], whole)
        none, unanswered = (int(weights[own[rows]].sum()) for own in (self._none, self._unanswered))
        not_asked = int(weights.sum()) - figures.n - unanswered
        return Shares(self.question, figures, none, unanswered, not_asked)

"""Observations by their answers: who chose what, filters, and the parts of a cross-table."""

from collections import defaultdict
from collections.abc import Iterable
from functools import reduce
from typing import Literal, NamedTuple

import numpy as np

from app.errors import Invalid
from app.language import _
from app.results.anonymity.sample import Sample
from app.stats.arrays import Bools
from app.stats.coded_column import Coded
from app.studies.model import Study
from app.studies.questions.model import WITHHELD, Question

# A choice's id, or one of the two ways to have chosen nothing.
Key = int | Literal["none", "unanswered"]


class Wanted(NamedTuple):
    question: Question
    key: Key

    @property
    def text(self) -> str:
        """As a URL holds it."""
        return str(self.key) if isinstance(self.key, int) else f"{self.question.id}:{self.key}"

    @property
    def name(self) -> str:
        return name(self.question, self.key)


def chosen(sample: Sample, question: Question, *, alone: bool = False) -> Coded:
    """Each row's choice ids: empty for "none of these", and None where there is no answer.

    Every figure, part and filter that rests on answers reads them here. `alone` is for the shares
    of the whole study, which tie an answer to nothing else.
    """
    unveiled = alone and question.id in sample.shown_alone
    column = sample.unveiled_answers if unveiled else sample.answers
    return column.mapped(lambda given: given.get(question.id))


def unanswered(sample: Sample, question: Question, *, alone: bool = False) -> Bools:
    """Without the observations that the question does not apply to."""
    applies = sample.columns["activity"].where(question.applies_to)
    return chosen(sample, question, alone=alone).equals(None) & applies


def find(study: Study, given: str, field: str) -> Question:
    for question in study.questions:
        if str(question.id) == given:
            return question
    raise Invalid(_("This study has no question with the id %(id)s.", id=given[:40]), field)


def offered(question: Question) -> list[Wanted]:
    keys: list[Key] = [*question.choice_names, "none", "unanswered"]
    return [Wanted(question, key) for key in keys]


def wanted(study: Study, texts: Iterable[str], field: str) -> list[Wanted]:
    return [one_wanted(study, text, field) for text in dict.fromkeys(texts) if text]


def named(filters: Iterable[Wanted]) -> list[tuple[str, list[str]]]:
    """Each question's name, with those of its choices that are wanted."""
    names: dict[str, list[str]] = {}
    for one in filters:
        names.setdefault(one.question.name, []).append(one.name)
    return list(names.items())


def one_wanted(study: Study, text: str, field: str) -> Wanted:
    if not study.questions:
        raise Invalid(_("This study has no questions, so it has no choices to filter by."), field)
    for one in (one for question in study.questions for one in offered(question)):
        if one.text == text:
            return one
    raise Invalid(_("This study has no choice with the id %(id)s.", id=text[:40]), field)


def passing(sample: Sample, filters: Iterable[Wanted], *, perhaps: bool = False) -> Bools:
    """Choices of one question widen the filter, and each further question narrows it.

    With `perhaps`, the unanswered pass too.
    """
    passed: defaultdict[int, Bools] = defaultdict(lambda: ~sample.everything)
    for question, key in filters:
        column = chosen(sample, question)
        rows = unanswered(sample, question) if key == "unanswered" else _having(column, key)
        if not rows.any() and _having(column, WITHHELD).any():
            problem = _(
                "Withheld, because the study is anonymous: too few people share this answer to "
                "“%(name)s”, or it is pooled with such an answer. Remove the filter.",
                name=question.name,
            )
            raise Invalid(problem)
        passed[question.id] |= rows | unanswered(sample, question) if perhaps else rows
    return reduce(np.logical_and, passed.values(), sample.everything)


def parts(sample: Sample, question: Question, rows: Bools) -> list[tuple[Key, Bools]]:
    """A row is in each part that it chose. The last part also holds those that were not asked."""
    column = chosen(sample, question)
    keys: list[Key] = [*question.choice_names, WITHHELD, "none", "unanswered"]
    found = ((key, rows & _having(column, key)) for key in keys)
    return [(key, members) for key, members in found if members.any()]


def name(question: Question, key: Key) -> str:
    if key == WITHHELD:
        return _("Withheld")
    if isinstance(key, int):
        return question.choice_names[key]
    return _("None of these") if key == "none" else _("Unanswered")


def _having(column: Coded, key: Key) -> Bools:
    if isinstance(key, int):
        return column.where(lambda ids: ids and key in ids)
    return column.equals(() if key == "none" else None)

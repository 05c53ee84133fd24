"""Observations by their answers: who chose what, filters, and the parts of a cross-table."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Literal, NamedTuple

import numpy as np

from app.errors import Invalid
from app.language import _
from app.results.columns import Sample
from app.stats.arrays import Bools
from app.stats.coded_column import Coded
from app.studies.model import Study
from app.studies.questions.model import Question

# A choice's id, or one of the two ways to have chosen nothing.
Key = int | Literal["none", "unanswered"]


class Wanted(NamedTuple):
    question: Question
    key: Key

    @property
    def text(self) -> str:
        """As a URL holds it."""
        return str(self.key) if isinstance(self.key, int) else f"{self.question.id}:{self.key}"


def chosen(sample: Sample, question: Question) -> Coded:
    """Each row's choice ids: empty for "none of these", and None where there is no answer.

    Every figure, part and filter that rests on answers reads them here.
    """
    return sample.answers.mapped(lambda given: given.get(question.id))


def unanswered(sample: Sample, question: Question) -> Bools:
    """Without the observations that the question does not apply to."""
    applies = sample.columns["activity"].where(question.applies_to)
    return chosen(sample, question).equals(None) & applies


def find(study: Study, given: str, field: str) -> Question:
    for question in study.questions:
        if str(question.id) == given:
            return question
    raise Invalid(_("This study has no question with the id %(id)s.", id=given[:40]), field)


def offered(question: Question) -> list[Wanted]:
    keys: list[Key] = [*question.choice_names, "none", "unanswered"]
    return [Wanted(question, key) for key in keys]


def wanted(study: Study, texts: Iterable[str], field: str) -> list[Wanted]:
    known = {one.text: one for question in study.questions for one in offered(question)}
    found = []
    for text in dict.fromkeys(filter(None, texts)):
        if not known:
            raise Invalid(
                _("This study has no questions, so it has no choices to filter by."), field
            )
        if text not in known:
            raise Invalid(_("This study has no choice with the id %(id)s.", id=text[:40]), field)
        found.append(known[text])
    return found


def passing(sample: Sample, filters: Iterable[Wanted]) -> Bools:
    """Choices of one question widen the filter, and each further question narrows it."""
    passed: defaultdict[int, Bools] = defaultdict(lambda: ~sample.everything)
    for question, key in filters:
        if key == "unanswered":
            passed[question.id] |= unanswered(sample, question)
        else:
            passed[question.id] |= _having(chosen(sample, question), key)
    return np.logical_and.reduce([sample.everything, *passed.values()])  # type: ignore[no-any-return]


def parts(sample: Sample, question: Question, rows: Bools) -> list[tuple[Key, Bools]]:
    """A row is in each part that it chose. The last part also holds those that were not asked."""
    column = chosen(sample, question)
    found = ((key, rows & _having(column, key)) for _question, key in offered(question))
    return [(key, members) for key, members in found if members.any()]


def name(question: Question, key: Key) -> str:
    if isinstance(key, int):
        return question.choice_names[key]
    return _("None of these") if key == "none" else _("Unanswered")


def _having(column: Coded, key: Key) -> Bools:
    if isinstance(key, int):
        return column.where(lambda ids: ids and key in ids)
    return column.equals(() if key == "none" else None)

"""Answers as they are written on paper: a choice's number, or 0 for "none of these"."""

import re
from collections.abc import Mapping, Sequence

from app.errors import Invalid
from app.files.names import fold
from app.language import _
from app.studies.model import Study
from app.studies.questions.answers import Answer, objection
from app.studies.questions.model import Choice, Question

NONE_OF_THESE = "0"
_UNANSWERED = ("-", "–")
_NUMBERS = re.compile(r"[0-9\s,;.+]+")


def asked(study: Study) -> list[tuple[str, Question]]:
    """Each with its letter. Letters and numbers stay when another is retired."""
    return [
        (_letter(place), one)
        for place, one in enumerate(study.questions)
        if not one.retired and one.asked != "of_subject"
    ]


def numbered(question: Question) -> list[tuple[int, Choice]]:
    return [(number, one) for number, one in enumerate(question.choices, 1) if not one.retired]


class Reader:
    """Reads a sheet from the top, since a kept answer holds until another is written."""

    def __init__(self, study: Study) -> None:
        self._study = study
        self._kept: dict[int, Answer | None] = {}

    def answers_of_many(
        self, written: Mapping[int, str], activity_ids: Sequence[int], line: int
    ) -> dict[int, list[Answer]]:
        """A count form's answer is of all on its line that the question applies to."""
        found: dict[int, list[Answer]] = {key: [] for key in activity_ids}
        for question in self._study.questions:
            text = written[question.id]
            fitting = [key for key in activity_ids if question.applies_to(key)]
            if not activity_ids and text and question.asked != "until_changed":
                problem = _("Line %(line)s has an answer, but no people.", line=line)
                raise Invalid(problem, f"line.{line}.answer{question.id}")
            first = next(iter(fitting or activity_ids), None)
            if answer := self.answer(question, text, first, line):
                for key in fitting:
                    found[key].append(answer)
        return found

    def answer(
        self, question: Question, text: str, activity_id: int | None, line: int
    ) -> Answer | None:
        keeps = question.asked == "until_changed"
        if not text:
            applies = activity_id is not None and question.applies_to(activity_id)
            return self._kept.get(question.id) if applies else None
        try:
            answer = None if text in _UNANSWERED else _read(question, text)
            if answer and (problem := objection(self._study, [answer], activity_id)):
                raise Invalid(problem)
        except Invalid as error:
            message = _("Line %(line)s: %(reason)s", line=line, reason=error.message)
            raise Invalid(message, f"line.{line}.answer{question.id}") from None
        if keeps:
            self._kept[question.id] = answer
        return answer


def _read(question: Question, text: str) -> Answer:
    """Names are taken too. A number is always the legend's, even where a choice is named so."""
    known = {fold(one.name): one.id for one in question.choices}
    if _NUMBERS.fullmatch(text):
        known = {str(number): one.id for number, one in enumerate(question.choices, 1)}
        parts = [part.lstrip("0") or NONE_OF_THESE for part in re.findall("[0-9]+", text)]
    else:
        parts = [text] if fold(text) in known else re.split("[,;]", text)
    parts = [part.strip() for part in parts if part.strip()] or [text]
    if parts == [NONE_OF_THESE]:
        return Answer(question_id=question.id, choice_ids=[])
    for part in parts:
        if part == NONE_OF_THESE:
            raise Invalid(against_itself(question))
        if fold(part) not in known:
            raise Invalid(
                _(
                    "“%(choice)s” is not a choice of the question “%(name)s”.",
                    choice=part[:40],
                    name=question.name,
                )
            )
    return Answer(question_id=question.id, choice_ids=[known[fold(part)] for part in parts])


def against_itself(question: Question) -> str:
    return _("%(name)s: “None of these” cannot go with a choice.", name=question.name)


def _letter(place: int) -> str:
    """
    >>> _letter(0), _letter(26)
    ('A', 'AA')
    """
    return chr(ord("A") + place % 26) * (place // 26 + 1)

"""Answers as they are written on paper: a choice's number, or 0 for "none of these"."""

import re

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
        if not one.retired and one.asked != "of_subject" and not study.counts_heads
    ]


def numbered(question: Question) -> list[tuple[int, Choice]]:
    return [(number, one) for number, one in enumerate(question.choices, 1) if not one.retired]


class Reader:
    """Reads a sheet from the top, since a kept answer holds until another is written."""

    def __init__(self, study: Study) -> None:
        self._study = study
        self._kept: dict[int, Answer | None] = {}

    def answer(self, question: Question, text: str, activity_id: int, line: int) -> Answer | None:
        keeps = question.asked == "until_changed"
        if not text:
            return self._kept.get(question.id) if question.applies_to(activity_id) else None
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

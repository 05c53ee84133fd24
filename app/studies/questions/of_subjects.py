"""Answers that belong to a subject, such as its trade, by the names that people give them."""

from collections.abc import Mapping, Sequence

from app.errors import Invalid
from app.files.names import fold
from app.language import _
from app.studies.model import Study, Subject
from app.studies.questions.answers import by_names, objection
from app.studies.questions.model import Question, decode, encode

# The names of the choices by the name of the question. None takes an answer away.
Named = Mapping[str, Sequence[str] | None]


def questions_of(study: Study) -> list[Question]:
    return [one for one in study.active_questions if one.asked == "of_subject"]


def merged(study: Study, subject: str, stored: str | None, given: Named | None) -> str | None:
    """Answers to questions that `given` does not name stay as they are."""
    answers = dict(decode(stored))
    for name, choices in (given or {}).items():
        try:
            question = _question(study, name)
            answers.pop(question.id, None)
            if choices is not None:
                answer = by_names(question, choices)
                if problem := objection(study, [answer], None):
                    raise Invalid(problem)
                answers[question.id] = tuple(answer.choice_ids)
        except Invalid as error:
            raise Invalid(f"{subject}: {error.message}", "answers") from None
    return encode(answers)


def named(study: Study, subject: Subject) -> dict[str, list[str]]:
    answers = decode(subject.answers)
    return {
        one.name: [choice.name for choice in one.choices if choice.id in answers[one.id]]
        for one in study.questions
        if one.id in answers and one.asked == "of_subject"
    }


def _question(study: Study, name: str) -> Question:
    for one in study.questions:
        if fold(one.name) == fold(name) and one.asked == "of_subject":
            return one
    problem = _("The study has no question “%(name)s” that belongs to the subject.", name=name)
    raise Invalid(problem)

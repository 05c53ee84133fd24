"""Answers in a correction.

Its `before` and `after` hold only the questions that changed, so one that is missing on a side
was unanswered there.
"""

from collections.abc import Mapping

from app.errors import Invalid
from app.language import _
from app.studies.model import Study
from app.studies.privacy import correctable
from app.studies.questions.answers import Answer, objection
from app.studies.questions.model import WITHHELD, Answers, Question, decode, encode

# By question. None is unanswered.
Wanted = Mapping[int, tuple[int, ...] | None]


def check_correctable(study: Study, wanted: Wanted) -> None:
    if wanted.keys() - {one.id for one in correctable(study)}:
        raise Invalid(_("That question cannot be corrected here. Reload the page."))


def in_words(question: Question, chosen: tuple[int, ...]) -> str:
    names = (_("Withheld") if key == WITHHELD else question.choice_names[key] for key in chosen)
    return ", ".join(names) or _("None of these")


def worded(study: Study, answers: Answers) -> dict[int, str]:
    return {one.id: in_words(one, answers[one.id]) for one in study.questions if one.id in answers}


def corrected(
    study: Study, stored: str | None, wanted: Wanted, activity_id: int, *, new_activity: bool
) -> str | None:
    """A new activity takes away the answers to questions that do not apply to it."""
    answers = dict(decode(stored))
    if new_activity:
        answers = applying(study, answers, activity_id)
    for key, chosen in wanted.items():
        if chosen is None:
            answers.pop(key, None)
            continue
        answer = Answer(question_id=key, choice_ids=list(chosen))
        if problem := objection(study, [answer], activity_id):
            raise Invalid(problem, f"answer.{key}")
        answers[key] = chosen
    return encode(answers)


def applying(study: Study, answers: Answers, activity_id: int) -> dict[int, tuple[int, ...]]:
    questions = study.questions_by_id
    return {key: ids for key, ids in answers.items() if questions[key].applies_to(activity_id)}


def differing(one: str | None, other: str | None) -> list[int]:
    first, second = decode(one), decode(other)
    return sorted(key for key in {*first, *second} if first.get(key) != second.get(key))


def apart_from(own: str | None, other: str | None) -> str | None:
    """
    >>> apart_from("3:10;4:", "3:11;4:")
    '3:10'
    """
    answers = decode(own)
    return encode({key: answers[key] for key in differing(own, other) if key in answers})

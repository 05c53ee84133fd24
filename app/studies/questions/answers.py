"""Answers as tablets, forms and programs send them, and whether a study can take them."""

from collections.abc import Iterable, Sequence

from pydantic import BaseModel

from app.errors import Invalid
from app.files.names import fold
from app.language import _
from app.studies.model import Study
from app.studies.questions.model import Question, encode


class Answer(BaseModel):
    """No choices is "none of these"."""

    question_id: int
    choice_ids: list[int]


def stored(answers: Iterable[Answer] | None) -> str | None:
    return encode({one.question_id: one.choice_ids for one in answers}) if answers else None


def objection(study: Study, answers: Sequence[Answer], activity_id: int | None) -> str | None:
    """Retired questions and choices pass, since a tablet may have been offline.

    For the same reason a tablet's answers come with no `activity_id` to check them against.
    """
    seen = set()
    for answer in answers:
        question = study.questions_by_id.get(answer.question_id)
        if question is None:
            return _("Question %(id)s does not belong to the study.", id=answer.question_id)
        name, chosen = question.name, set(answer.choice_ids)
        if question.id in seen:
            return _("The question “%(name)s” is answered twice.", name=name)
        seen.add(question.id)
        if unknown := chosen - question.choice_names.keys():
            return _(
                "Choice %(id)s does not belong to the question “%(name)s”.",
                id=min(unknown),
                name=name,
            )
        if len(chosen) > 1 and not question.any_of:
            return _("The question “%(name)s” takes only one choice.", name=name)
        if activity_id is not None and not question.applies_to(activity_id):
            return _(
                "The question “%(name)s” does not apply to the activity “%(activity)s”.",
                name=name,
                activity=study.activity_names[activity_id],
            )
    return None


def by_names(question: Question, names: Iterable[str]) -> Answer:
    known, ids = {fold(choice.name): choice.id for choice in question.choices}, []
    for name in names:
        if fold(name) not in known:
            problem = _(
                "“%(choice)s” is not a choice of the question “%(name)s”.",
                choice=name,
                name=question.name,
            )
            raise Invalid(problem, "answers")
        ids.append(known[fold(name)])
    return Answer(question_id=question.id, choice_ids=ids)

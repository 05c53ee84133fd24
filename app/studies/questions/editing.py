"""Add and change questions. Like activities, they are retired and never deleted."""

from collections.abc import Sequence
from typing import Annotated

from pydantic import BaseModel, BeforeValidator, Field
from sqlalchemy import Connection, insert

from app import words
from app.errors import Invalid
from app.fields import Name
from app.files.limits import MAX_CHOICES, MAX_QUESTIONS
from app.files.names import fold
from app.language import _
from app.store.tables import choices, questions
from app.studies.model import Study
from app.studies.named_lists import insert_rows
from app.studies.questions.model import Asked, Question, load_questions

MAX_RATE = 1e9


class NewChoice(BaseModel):
    name: Name
    hourly_rate: Annotated[float, Field(ge=0, le=MAX_RATE)] | None = None


class NewQuestion(BaseModel):
    """`only_if` names the activities that it applies to. Without any, it applies to all."""

    name: Name
    choices: list[NewChoice]
    any_of: bool = False
    required: bool = False
    only_if: Annotated[list[Name], BeforeValidator(lambda names: names or [])] = []
    asked: Asked = "each_time"


def add_questions(
    connection: Connection, study: Study, new: Sequence[NewQuestion], import_id: int | None = None
) -> None:
    """The study must hold the activities that they name. The caller saves it."""
    if new and not study.has.questions:
        raise Invalid(_("A run leaves no time for questions. Leave them out."), "questions")
    check_questions([*study.active_questions, *new], study.questions, new)
    for one in new:
        check_choices(one.name, [choice.name for choice in one.choices])
        values = one.model_dump(exclude={"choices"}) | {"only_if": activity_ids(study, one) or None}
        added = insert(questions).values(**values, study_id=study.id, import_id=import_id)
        key = connection.execute(added.returning(questions.c.id)).scalar_one()
        rows = [choice.model_dump() | {"question_id": key} for choice in one.choices]
        insert_rows(connection, choices, study, rows, import_id)
    if new:
        reload(connection, study)
    rated = [one for one in study.questions if one.has_rates]
    given = any(choice.hourly_rate is not None for one in new for choice in one.choices)
    if given and (len(rated) > 1 or rated[0].any_of):
        problem = _("Hourly rates can differ by only one question, which must take one choice.")
        raise Invalid(problem, "hourly_rate")


def add_choices(
    connection: Connection,
    study: Study,
    question: Question,
    names: Sequence[str],
    import_id: int | None = None,
) -> None:
    """The caller saves the study."""
    check_choices(question.name, [*question.choice_names.values(), *names])
    rows = [{"name": name, "question_id": question.id} for name in names]
    insert_rows(connection, choices, study, rows, import_id)
    reload(connection, study)


def reload(connection: Connection, study: Study) -> None:
    study.questions = load_questions(connection, study.id)
    vars(study).pop("questions_by_id", None)


def check_questions(
    active: Sequence[object], old: Sequence[Question], new: Sequence[NewQuestion]
) -> None:
    if len(active) > MAX_QUESTIONS:
        most = words.number(MAX_QUESTIONS)
        raise Invalid(_("A study can have at most %(most)s questions.", most=most), "questions")
    if name := _repeated([*(one.name for one in old), *(one.name for one in new)]):
        problem = _("Two questions are called “%(name)s”. Give each its own name.", name=name)
        raise Invalid(problem, "questions")


def check_choices(question: str, names: Sequence[str]) -> None:
    if not names:
        problem = _("The question “%(name)s” needs at least one choice.", name=question)
    elif len(names) > MAX_CHOICES:
        problem = _(
            "The question “%(name)s” can have at most %(most)s choices.",
            name=question,
            most=words.number(MAX_CHOICES),
        )
    elif twice := _repeated(names):
        problem = _(
            "Two choices of “%(name)s” are called “%(choice)s”. Give each its own name.",
            name=question,
            choice=twice,
        )
    else:
        return
    raise Invalid(problem, "choices")


def activity_ids(study: Study, question: NewQuestion) -> list[int]:
    known = {fold(one.name): one.id for one in study.activities}
    for name in question.only_if:
        if fold(name) not in known:
            problem = _(
                "The question “%(name)s” is for “%(activity)s”, which is not an activity of the "
                "study.",
                name=question.name,
                activity=name,
            )
            raise Invalid(problem, "only_if")
    return sorted({known[fold(name)] for name in question.only_if})


def _repeated(names: Sequence[str]) -> str | None:
    seen = set()
    for name in names:
        if fold(name) in seen:
            return name
        seen.add(fold(name))
    return None

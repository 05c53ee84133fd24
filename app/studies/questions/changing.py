"""Change the questions of a study that may be running, and say so in its log."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from pydantic import BaseModel
from sqlalchemy import Connection, exists, select, update

from app.errors import Invalid
from app.fields import Id, Name
from app.language import _
from app.store.observation_tables import observations
from app.store.tables import choices, credentials, devices, questions
from app.studies import events, privacy
from app.studies.model import Study
from app.studies.named_lists import by_id
from app.studies.questions import editing
from app.studies.questions.model import Asked, Choice, Question
from app.studies.storage import save

_News = tuple[str, dict[str, str]]


class ChoiceChange(BaseModel):
    id: Id
    name: Name | None = None
    retired: bool | None = None


class QuestionChange(ChoiceChange):
    """What is None stays as it is, so that one manager's form does not undo another's."""

    any_of: bool | None = None
    required: bool | None = None
    asked: Asked | None = None
    only_if: tuple[Id, ...] | None = None
    choices: list[ChoiceChange] = []
    added: list[Name] = []


def add(connection: Connection, study: Study, new: editing.NewQuestion, who: str) -> None:
    editing.add_questions(connection, study, [new])
    _finish(connection, study, who, [("added_question", {"name": new.name})])


def change(connection: Connection, study: Study, wanted: QuestionChange, who: str) -> None:
    by_id([wanted], {one.id: one.name for one in study.questions})
    old = study.questions_by_id[wanted.id]
    edits = by_id(wanted.choices, old.choice_names)
    offered = tuple(
        replace(one, **edits[one.id].model_dump(exclude_none=True)) if one.id in edits else one
        for one in old.choices
    )
    values = wanted.model_dump(exclude_none=True, exclude={"id", "choices", "added"})
    new = replace(old, choices=offered, **values)
    _check(connection, study, old, new, wanted.added)
    if "only_if" in values:
        values["only_if"] = sorted(set(new.only_if)) or None
    if values:
        connection.execute(update(questions).where(questions.c.id == old.id).values(values))
    for one in set(offered) - set(old.choices):
        connection.execute(update(choices).where(choices.c.id == one.id).values(vars(one)))
    editing.add_choices(connection, study, new, wanted.added)
    _finish(connection, study, who, list(_news(old, new, wanted.added)))


def _check(
    connection: Connection, study: Study, old: Question, new: Question, added: Sequence[str]
) -> None:
    result = [new if one.id == new.id else one for one in study.questions]
    editing.check_questions([one for one in result if not one.retired], result, [])
    if not new.active_choices and not added and not new.retired:
        editing.check_choices(new.name, [])
    if not set(new.only_if) - set(old.only_if) <= study.activity_names.keys():
        raise Invalid(_("A row of this form is not in the study. Reload the page."))
    of_subjects = any(old.id in given for given in study.subject_answers.values())
    if old.any_of and not new.any_of and (of_subjects or _has_begun(connection, study)):
        problem = _(
            "“%(name)s” may already hold answers with several choices, so it cannot go back to "
            "one. Retire it and add another question.",
            name=old.name,
        )
        raise Invalid(problem, "any_of")
    crosses = old.asked != new.asked and "of_subject" in (old.asked, new.asked)
    if crosses and _has_begun(connection, study):
        privacy.refuse_switch_of_asking(study, old)
    leaves_subjects = old.asked == "of_subject" and new.asked != old.asked
    if leaves_subjects and of_subjects and _has_begun(connection, study):
        problem = _(
            "The observations so far would lose their answers to “%(name)s” if it were asked. "
            "Retire it and add another question.",
            name=old.name,
        )
        raise Invalid(problem, "asked")


def _has_begun(connection: Connection, study: Study) -> bool:
    """A tablet that has joined may hold answers that have not arrived. Hidden rows count too."""
    stored = exists().where(observations.c.study_id == study.id)
    joined = exists().where(credentials.c.study_id == study.id, devices.c.id == credentials.c.id)
    return bool(connection.scalar(select(stored | joined)))


def _finish(connection: Connection, study: Study, who: str, news: Sequence[_News]) -> None:
    if study.totals.n:
        for kind, facts in news:
            events.record(connection, study.id, who, kind, n=study.totals.n, **facts)
    save(connection, study)


def _news(old: Question, new: Question, added: Sequence[str]) -> Iterator[_News]:
    named = {"name": new.name}
    yield from _common_news("question", old, new, named)
    if _rules(old) != _rules(new):
        yield "changed_question", named
    for before, after in zip(old.choices, new.choices, strict=True):
        yield from _common_news("choice", before, after, named | {"choice": after.name})
    for name in added:
        yield "added_choice", named | {"choice": name}


def _common_news(
    kind: str, old: Question | Choice, new: Question | Choice, facts: dict[str, str]
) -> Iterator[_News]:
    if old.name != new.name:
        yield f"renamed_{kind}", facts | {"old_name": old.name}
    if old.retired != new.retired:
        yield f"retired_{kind}" if new.retired else f"restored_{kind}", facts


def _rules(question: Question) -> tuple[Any, ...]:
    return question.any_of, question.required, question.asked, set(question.only_if)

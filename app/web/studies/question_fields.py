"""Questions, from the forms of New study and Settings."""

from typing import Any

from pydantic import BaseModel

from app.errors import Invalid
from app.fields import parse
from app.language import _
from app.studies.questions.changing import ChoiceChange, QuestionChange
from app.studies.questions.editing import NewQuestion
from app.studies.questions.model import Question
from app.web.forms import Fields


class _Typed(BaseModel):
    questions: list[NewQuestion]


def new_questions(form: Fields) -> list[NewQuestion]:
    """One that was left blank is no question."""
    rows = [row for row in form.rows("question") if row.text("name") or row.text("choices")]
    typed = [
        row.filled()
        | {
            "choices": [{"name": line} for line in row.lines("choices")],
            "only_if": row.all("only_if"),
        }
        for row in rows
    ]
    return parse(_Typed, {"questions": typed}).questions


def as_shown(question: Question) -> str:
    """The form sends it back, and `change` then knows what this manager altered."""
    whole = vars(question) | {"choices": [vars(one) for one in question.choices]}
    return QuestionChange.model_validate(whole).model_dump_json()


def change(form: Fields) -> QuestionChange:
    try:
        was = QuestionChange.model_validate_json(form.raw("was"))
    except ValueError:
        raise Invalid(_("A row of this form is not in the study. Reload the page.")) from None
    typed = {
        **_named(form),
        "id": was.id,
        "any_of": form.text("any_of") or False,
        "required": "required" in form,
        "asked": form.text("asked") or None,
        "only_if": sorted(form.ids("only_if")),
        "choices": [_named(row) for row in form.rows("choice")],
        "added": form.lines("choices"),
    }
    now, before = parse(QuestionChange, typed), {one.id: one for one in was.choices}
    choices = [_altered(one, before.get(one.id)) for one in now.choices]
    return QuestionChange.model_validate(_altered(now, was) | {"choices": choices})


def _named(row: Fields) -> dict[str, Any]:
    return {"id": row.text("id"), "name": row.text("name"), "retired": "retired" in row}


def _altered(now: ChoiceChange, was: ChoiceChange | None) -> dict[str, Any]:
    altered = {name: value for name, value in now if value != getattr(was, name, None)}
    return altered | {"id": now.id}

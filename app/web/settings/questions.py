"""A study's questions, and the answers that belong to its subjects."""

from fastapi import APIRouter, Request, Response

from app.errors import Invalid
from app.language import _
from app.results.anonymity.visible import visible
from app.studies import subjects
from app.studies.questions import changing
from app.web.forms import Form
from app.web.guards import Managed
from app.web.rendering import redirect
from app.web.studies import question_fields, subject_fields

router = APIRouter(prefix="/studies/{study_id}")


@router.post("/questions")
def add(request: Request, permit: Managed, form: Form) -> Response:
    if not (typed := question_fields.new_questions(form)):
        raise Invalid(_("Give the question a name and its choices."), "question.new.name")
    with permit.write() as (connection, study):
        for one in typed:
            changing.add(connection, study, one, permit.who)
    return _saved(request, permit)


@router.post("/questions/change")
def change(request: Request, permit: Managed, form: Form) -> Response:
    wanted = question_fields.change(form)
    with permit.write() as (connection, study):
        changing.change(connection, study, wanted, permit.who)
    return _saved(request, permit)


@router.post("/subjects/answers")
def answer_for_subjects(request: Request, permit: Managed, form: Form) -> Response:
    with permit.write() as (connection, study):
        subjects.edit_subjects(connection, study, subject_fields.answers(form, study), permit.who)
    done = (
        _("Answers saved. They hold for earlier observations too.")
        if visible(study).subjects
        else _("Saved.")
    )
    return redirect(request, f"/studies/{study.id}/settings", done=done)


def _saved(request: Request, permit: Managed) -> Response:
    done = _("Question saved. Tablets get it within seconds.")
    return redirect(request, f"/studies/{permit.study_id}/settings", done=done)

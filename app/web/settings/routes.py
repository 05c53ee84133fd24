"""A study's details, activities, subjects, privacy and owner."""

from fastapi import APIRouter, Request, Response
from pydantic import BaseModel, Field
from sqlalchemy import Connection

from app import clock
from app.access import accounts, credential_review, rights, sharing
from app.errors import Invalid
from app.exchange import uploads
from app.fields import parse
from app.files.limits import MAX_ACTIVITIES
from app.http import workers
from app.language import _
from app.observations.anonymity import switching
from app.results import staged_plan
from app.results.changes import impact
from app.results.sentences.crews import about_observers, about_shifts
from app.stats import stopping
from app.studies import activities as choices
from app.studies import colours, devices, setup, subjects
from app.studies.model import Study
from app.studies.period import last_day
from app.studies.questions import of_subjects
from app.studies.self_report.changing import set_terms
from app.studies.shifts import crews
from app.studies.subjects import MAX_SUBJECTS, SubjectEdit
from app.web.forms import Form, Query
from app.web.guards import Managed, Manager
from app.web.rendering import redirect, render, render_answer
from app.web.settings import stale_forms
from app.web.studies import (
    question_fields,
    roster_fields,
    study_fields,
    subject_fields,
    terms_fields,
)

router = APIRouter()

_ANSWER_ROWS = 100


class _Edits(BaseModel):
    activities: list[choices.ActivityEdit] = Field([], max_length=2 * MAX_ACTIVITIES)
    subjects: list[SubjectEdit] = Field([], max_length=2 * MAX_SUBJECTS)


def _saved(request: Request, permit: Managed, done: str) -> Response:
    return redirect(request, f"/studies/{permit.study_id}/settings", done=done)


@router.get("/studies/{study_id}/settings")
def settings(request: Request, permit: Managed) -> Response:
    with permit.read() as (connection, study):
        owners = accounts.enabled(connection) if permit.caller.is_admin else []
        viewers = sharing.viewers_of(connection, study.id)
        joined = devices.joined(connection, study)
    listed = study.active_subjects
    parts = [listed[at : at + _ANSWER_ROWS] for at in range(0, len(listed), _ANSWER_ROWS)]
    numbered = {str(number): one for number, one in enumerate(parts, 1)}
    return render(
        request,
        "settings/settings.html",
        study=colours.shaded(study),
        owners=owners,
        viewers=viewers,
        shown_details=stale_forms.details(study),
        shown_activities=stale_forms.activities(study),
        shown_subjects=stale_forms.subjects(study),
        shown_terms=stale_forms.terms(study),
        as_shown={one.id: question_fields.as_shown(one) for one in study.questions},
        of_subjects=of_subjects.questions_of(study),
        cells=subject_fields.cells(study),
        terms=terms_fields.shown(study.terms),
        crew_shifts=crews.offered(study),
        left_out=about_shifts(study) + about_observers(study, joined),
        parts=parts,
        part=numbered.get(request.query_params.get("part", "1")) or numbered.get("1"),
    )


@router.post("/studies/{study_id}/settings")
def edit_details(request: Request, permit: Managed, form: Form) -> Response:
    form = stale_forms.caught_up(form, stale_forms.details(permit.study()))
    numbers = study_fields.precision(form) | study_fields.money(form)
    verdict_on = study_fields.verdict_on(form)
    if form.text("minimum_n"):
        numbers["minimum_n"] = form.whole(
            "minimum_n", _("The least number"), 0, setup.MAX_MINIMUM_N
        )
    details = form.parse(setup.Details, **numbers)
    ends_on = study_fields.ends_on(form)
    setup.prepare(details)
    zone_since = clock.EPOCH if "zone_from_start" in form else clock.now()

    def edit(connection: Connection, study: Study) -> None:
        setup.edit(connection, study, details, permit.who, zone_since=zone_since)
        setup.set_verdict_on(connection, study, verdict_on or study.verdict_on, permit.who)
        if "ends_on" in form:
            last_day.change(connection, study, ends_on, permit.who)

    permit.change(impact.asking_first(edit, permit.who, confirmed=impact.FIELD in form))
    return _saved(request, permit, _("Saved."))


@router.post("/studies/{study_id}/activities")
def edit_activities(request: Request, permit: Managed, form: Form) -> Response:
    def edit(connection: Connection, study: Study) -> None:
        fresh = stale_forms.caught_up(form, stale_forms.activities(study))
        edits = parse(_Edits, {"activities": study_fields.activity_rows(fresh)}).activities
        choices.edit_activities(connection, study, edits, permit.who)

    permit.change(edit)
    if permit.study().has.moments:
        return _saved(request, permit, _("Saved."))
    return _saved(request, permit, _("Activities saved. Tablets get them within seconds."))


@router.post("/studies/{study_id}/subjects")
def edit_subjects(request: Request, permit: Managed, form: Form) -> Response:
    with permit.write() as (connection, study):
        form = stale_forms.caught_up(form, stale_forms.subjects(study))
        read = roster_fields.edits if study.has.moments else subject_fields.edits
        edits = parse(_Edits, {"subjects": read(form, study)}).subjects
        subjects.edit_subjects(connection, study, edits, permit.who)
    if study.has.moments:
        return _saved(request, permit, _("The roster is saved."))
    if study.has.areas:
        return _saved(request, permit, _("Areas saved. Tablets get them within seconds."))
    return _saved(request, permit, _("Subjects saved. Tablets get them within seconds."))


@router.post("/studies/{study_id}/terms")
def edit_terms(request: Request, permit: Managed, form: Form) -> Response:
    with permit.write() as (connection, study):
        terms = terms_fields.read(stale_forms.caught_up(form, stale_forms.terms(study)))
        set_terms(connection, study, terms, permit.who)
    return _saved(request, permit, _("Saved."))


@router.post("/studies/{study_id}/anonymous")
def make_anonymous(request: Request, permit: Managed) -> Response:
    if not permit.study().has.anonymity:
        raise Invalid(_(setup.NAMES_NOBODY), "anonymous")
    switching.make_anonymous_in_steps(permit.database, permit.study_id, permit.who)
    uploads.discard(permit.database, permit.caller.user_id, permit.study().owner_id)
    return _saved(request, permit, _("The study is now anonymous."))


@router.post("/studies/{study_id}/staged-plan/drop")
def drop_staged_plan(request: Request, permit: Managed) -> Response:
    with permit.write() as (connection, study):
        staged_plan.drop(connection, study, permit.who)
    return _saved(request, permit, _("The staged plan was dropped."))


@router.post("/studies/{study_id}/owner")
def hand_over(request: Request, permit: Managed, form: Form) -> Response:
    rights.require_administrator(permit.caller)
    with permit.write() as (connection, study):
        owner = {one.id: one for one in accounts.all_accounts(connection)}.get(form.id("owner"))
        if owner is None:
            raise Invalid(_("Choose a manager from the list."), "owner")
        accounts.require_enabled(owner, "owner")
        sharing.stop(connection, study.id, owner.id)
        to_review = credential_review.question_hand_over(connection, study.id, form.id("owner"))
        setup.hand_over(connection, study, form.id("owner"))
    if to_review:
        done = _("Handed over. Keep or end the last manager's links and devices.")
        return redirect(request, "/admin#review", done=done)
    return _saved(request, permit, _("Handed over."))


@router.get("/strict-stopping")
async def explain_strict_stopping(request: Request, _: Manager, query: Query) -> Response:
    """With the true coverage of the precision that is typed into the form."""
    return await render_answer(request, "studies/strict.html", workers.run(_stopping_cost, query))


def _stopping_cost(query: Query) -> stopping.Cost:
    return stopping.cost(**study_fields.precision(query))

"""A study's working time, and what became of its rounds."""

from datetime import timedelta
from functools import partial
from itertools import groupby
from typing import Any

from fastapi import APIRouter, Request, Response
from pydantic import BaseModel

from app import words
from app.errors import Invalid
from app.fields import Day
from app.language import _
from app.observations import rounds, walking_time
from app.results import effort
from app.results.changes import impact
from app.scheduling.plan import SchedulePlan
from app.studies import devices, schedule
from app.studies.model import Study
from app.studies.self_report import days, drawing
from app.studies.shifts import crews, time_changes
from app.web.field import schedule_edit
from app.web.forms import Form, Query
from app.web.guards import WITH_SCHEDULE, Managed
from app.web.rendering import redirect, render
from app.web.studies import plan_fields

router = APIRouter(prefix="/studies/{study_id}/schedule", dependencies=[WITH_SCHEDULE])

_WEEK = timedelta(days=7)


class _Shown(BaseModel):
    week: Day | None = None


class _Extension(BaseModel):
    last_day: Day


def _moment_notes(study: Study, plan: SchedulePlan) -> dict[str, Any]:
    same_seed = study.schedule is not None and study.schedule.seed == plan.seed
    return {
        "prompts": effort.prompts_a_day(plan, drawing.rate_shared_by(study, plan.seed))
        * crews.part_worked(study, plan),
        "places": drawing.places_of(study) if same_seed else None,
    }


@router.get("")
def show(request: Request, permit: Managed, query: Query) -> Response:
    with permit.read() as (connection, study):
        plan = study.schedule or plan_fields.usual_plan(study.today).model_copy(
            update={"last_day": study.today + 2 * _WEEK}
        )
        first_day = time_changes.first_day(study) or plan.first_day
        day = query.parse(_Shown).week or min(max(study.today, first_day), plan.last_day)
        monday = day - timedelta(days=day.weekday())
        weeks = (monday - _WEEK, monday, monday + _WEEK)
        if study.has.moments:
            return render(
                request,
                "field/moments.html",
                study=study,
                plan=study.schedule or plan.model_copy(update={"min_gap_minutes": 0}),
                days=days.of_week(connection, study, monday),
                weeks=weeks,
                **_moment_notes(study, plan),
            )
        in_week = rounds.between(connection, study, monday, _WEEK.days)
        response = rounds.response(rounds.past(connection, study))
        longer_window = walking_time.longer_window(connection, study)
    by_day = groupby(in_week, lambda one: one.due_at.astimezone(study.zone).date())
    return render(
        request,
        "field/schedule.html",
        study=study,
        plan=plan,
        response=response,
        longer_window=longer_window,
        days=[(day, list(own)) for day, own in by_day],
        weeks=weeks,
        **plan_fields.notes(plan, study.largest_crew),
    )


@router.post("/notes")
def notes(request: Request, permit: Managed, form: Form) -> Response:
    study = permit.study()
    try:
        plan = plan_fields.read_plan(form, first_day=study.today, last_day=study.today)
    except Invalid:
        # A half-typed form keeps its notes. Saving it says what is wrong.
        return Response(status_code=204)
    if study.has.moments:
        return render(request, "field/moment_notes.html", **_moment_notes(study, plan))
    found = plan_fields.notes(plan, study.largest_crew)
    return render(request, "field/plan_notes.html", study=study, **found)


@router.post("")
def draw(request: Request, permit: Managed, form: Form) -> Response:
    with permit.read() as (connection, before):
        had_shifts = {one.id for one in devices.joined(connection, before) if one.shifts}
    edit = partial(schedule_edit.save, form=form, who=permit.who)
    permit.change(impact.asking_first(edit, permit.who, confirmed=impact.FIELD in form))
    with permit.read() as (connection, study):
        notices = schedule_edit.notices(connection, study, before, had_shifts)
    asks = study.has.moments
    done = _("The moments to come are drawn.") if asks else _("The rounds to come are drawn.")
    return redirect(
        request, f"/studies/{permit.study_id}/schedule", done=" ".join([done, *notices])
    )


@router.post("/extend")
def extend(request: Request, permit: Managed, form: Form) -> Response:
    last_day = form.parse(_Extension).last_day
    with permit.write() as (connection, study):
        schedule.extend(connection, study, last_day, permit.who)
    done = _("The schedule now runs until %(day)s.", day=words.day(last_day))
    return redirect(request, f"/studies/{study.id}", done=done)

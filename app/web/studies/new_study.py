"""One page from a title to a running study."""

from datetime import date
from functools import partial
from typing import Any
from zoneinfo import ZoneInfo

from fastapi import APIRouter, Request, Response
from fastapi.responses import JSONResponse

from app import clock, language
from app.errors import Invalid
from app.http import workers
from app.http.services import Db
from app.language import _, ngettext
from app.results import effort
from app.results.period.outlook import Outlook, outlook
from app.scheduling.limits import latest_last_day
from app.scheduling.plan import SchedulePlan
from app.scheduling.working_time import zone
from app.stats import scenarios
from app.stats.stopping import strict_confidence
from app.studies import schedule, setup
from app.studies.period import last_day
from app.studies.self_report.drawing import require_people
from app.studies.self_report.terms import Terms
from app.studies.starting_sets import starting_sets
from app.web.forms import Fields, Form, Query, SentFile
from app.web.guards import Manager
from app.web.rendering import redirect, render
from app.web.studies import (
    plan_fields,
    question_fields,
    roster_fields,
    roster_file,
    study_fields,
    subject_fields,
    terms_fields,
)

router = APIRouter()

_DEFAULTS = {"set": "Manufacturing", "half_width": "5", "confidence": "95"}


def _crowd(form: Fields) -> tuple[int, int] | None:
    if form.text("kind") != "count":
        return None
    areas = subject_fields.pasted(form, True, question_fields.new_questions(form))
    return effort.crowd([one.get("capacity") for one in areas])


def _asks(form: Fields) -> bool:
    return form.text("kind") == "self_report"


def _by_runs(form: Fields) -> bool:
    return form.text("kind") == "crew"


def _with_unasked(form: Fields) -> Fields:
    """Crew runs have no target, so their form asks for no precision."""
    if not _by_runs(form):
        return form
    if not study_fields.subject_rows(form):
        raise Invalid(_("List the members of the crew."), "pasted_subjects")
    return form.with_defaults(_DEFAULTS)


def _roster(form: Fields) -> list[dict[str, Any]]:
    people = roster_fields.pasted(form, question_fields.new_questions(form))
    if "scheduled" in form:
        require_people(len(people))
    return people


def _for_period(
    form: Fields, plan: SchedulePlan, tz: ZoneInfo, ends_on: date, confidence: float
) -> tuple[SchedulePlan, Outlook]:
    last_day.check(ends_on, plan.first_day, latest_last_day(plan))
    plan = plan.model_copy(update={"last_day": ends_on})
    crew = 1 if _asks(form) else max(1, len(study_fields.subject_rows(form)))
    missed = effort.UNANSWERED if _asks(form) else scenarios.HARD.missed
    rule = study_fields.verdict_on(form) or "adjusted"
    return plan, outlook(plan, tz, _crowd(form) or (crew, crew), rule, confidence, missed)


def _planned(form: Fields) -> tuple[SchedulePlan | None, effort.Range | Outlook | None]:
    """With what the precision takes, or what a fixed period gives if it has a schedule."""
    target, tz = study_fields.precision(form), zone(form.text("timezone") or "UTC")
    today, plan = clock.now().astimezone(tz).date(), None
    if "scheduled" in form:
        plan = plan_fields.read_plan(form, first_day=today, last_day=today)
    confidence = strict_confidence(**target) if form.text("strict") else target["confidence"]
    if ends_on := study_fields.ends_on(form):
        last_day.check(ends_on, today)
        return _for_period(form, plan, tz, ends_on, confidence) if plan else (None, None)
    verdict_on = study_fields.verdict_on(form)
    if crowd := _crowd(form):
        rule = verdict_on or "adjusted"
        needed = effort.estimate_count(confidence, target["half_width"], crowd, plan, tz, rule)
        return plan and effort.covering(plan, needed.high), needed
    if _asks(form):
        needed = effort.estimate_range(
            confidence,
            target["half_width"],
            1,
            plan,
            tz,
            verdict_on or "adjusted",
            effort.UNANSWERED,
        )
        return plan and effort.covering(plan, needed.high), needed
    design = target["half_width"], len(study_fields.subject_rows(form)), plan, tz
    plain = effort.estimate(target["confidence"], *design)
    needed = effort.estimate_range(confidence, *design, verdict_on or "adjusted")
    # A program that names no rule gets the same rounds from its seed as it always has.
    return plan and effort.covering(plan, needed.high if verdict_on else plain), needed


@router.get("/studies/new")
def new_study(request: Request, _: Manager, query: Query) -> Response:
    given = query.with_defaults(_DEFAULTS)
    sets = starting_sets()
    chosen = sets.get(given.text("set"))
    return render(
        request,
        "studies/new.html",
        given=given,
        sets=sets,
        activities=chosen.activities if chosen else [],
        questions=chosen.questions if chosen else [],
        kind=chosen.kind if chosen else "observe",
        assumed_capacity=effort.ASSUMED_CAPACITY,
        plan=plan_fields.usual_plan(clock.now().date()),
        terms=terms_fields.shown(Terms(language=language.current())),
        unanswered=effort.UNANSWERED,
        easy=scenarios.EASY,
        hard=scenarios.HARD,
        unscheduled_rounds=effort.UNSCHEDULED_ROUNDS_A_DAY,
    )


@router.post("/studies/new/cost")
def estimate(request: Request, _: Manager, form: Form) -> Response:
    try:
        form = _with_unasked(form)
        people = len(_roster(form)) if _asks(form) else 0
        plan, needed = _planned(form)
    except Invalid as error:
        return render(request, "studies/cost.html", error=error.message)
    period: dict[str, Any] = {"ends_on": study_fields.ends_on(form), **study_fields.precision(form)}
    if _asks(form):
        return render(
            request,
            "studies/moments_cost.html",
            cost=needed,
            **period,
            prompts=effort.prompts_a_day(plan, people) if plan else 0,
            anonymous_subjects=people if form.text("anonymous") else None,
        )
    subjects = len(study_fields.subject_rows(form))
    notes = plan_fields.notes(plan, subjects) if plan else {"shift_rounds": [], "walk": None}
    return render(
        request,
        "studies/cost.html",
        error=None,
        cost=needed,
        **period,
        crowd=_crowd(form),
        by_runs=_by_runs(form),
        anonymous_subjects=subjects if form.text("anonymous") else None,
        **notes,
    )


@router.post("/studies/new/roster")
async def read_roster(_caller: Manager, file: SentFile) -> Response:
    """Nothing is stored."""
    lines = await workers.read_file(partial(roster_file.lines, file.content))
    done = ngettext(
        "Read %(count)s line. Check it in the box.",
        "Read %(count)s lines. Check them in the box.",
        len(lines),
    )
    return JSONResponse({"lines": lines, "done": done})


@router.post("/studies")
def create(request: Request, caller: Manager, database: Db, form: Form) -> Response:
    form = _with_unasked(form)
    questions = question_fields.new_questions(form)
    listed = [{"name": "", **row.filled()} for row in form.rows("subject")]
    if _asks(form):
        pasted = _roster(form)
    else:
        pasted = subject_fields.pasted(form, form.text("kind") == "count", questions)
    new = form.parse(
        setup.NewStudy,
        **study_fields.precision(form),
        # A program that names no rule writes its rate as a plain number.
        **(study_fields.money(form) if study_fields.verdict_on(form) else {}),
        activities=study_fields.activity_rows(form),
        subjects=listed + pasted,
        self_report=terms_fields.read(form) if _asks(form) and "answer_time" in form else None,
        questions=questions,
        ends_on=study_fields.ends_on(form),
    )
    plan, _needed = _planned(form)
    setup.prepare(new)
    with database.write() as connection:
        study = setup.create(connection, new, caller.user_id)
        if plan:
            schedule.set_schedule(connection, study, plan, caller.name)
    return redirect(request, f"/studies/{study.id}", done=_("The study is set up."))

"""Where the time goes."""

from collections.abc import Hashable
from typing import Any

from fastapi import APIRouter, Request, Response
from sqlalchemy import Connection
from starlette.concurrency import run_in_threadpool

from app.errors import Conflict
from app.http.services import Permit
from app.results import categories, from_totals
from app.results.anonymity import listing
from app.results.anonymity.sample import Sample
from app.results.breakdown import View, dimensions_of
from app.results.estimates import goal_of
from app.results.hours import worth
from app.results.questions import answers
from app.results.questions.tables import Tables, tables
from app.results.self_report import response
from app.studies.model import Study
from app.studies.shifts import time_changes
from app.web.charts import pareto as chart
from app.web.charts.drawing import Format
from app.web.charts.serving import Draw, study_chart
from app.web.forms import Fields, Query
from app.web.guards import WITH_SCHEDULE, Readable
from app.web.rendering import render_answer
from app.web.results.view import view_of

router = APIRouter(prefix="/studies/{study_id}", dependencies=[WITH_SCHEDULE])


async def _work_out(permit: Permit, query: Fields) -> Tables:
    view = view_of(query)
    study = await run_in_threadpool(permit.study)
    plain = not (study.questions or view.question or view.by_question or view.by or view.what)
    if plain and (whole := await run_in_threadpool(from_totals.undivided, study, view)):
        return Tables(view, whole, [], None, None, [])
    return await permit.scan(_scanned, view)


def _scanned(connection: Connection, study: Study, view: View) -> Tables:
    return tables(Sample(connection, study, lazy=True), view, from_totals.undivided(study, view))


async def _worth(permit: Permit, study: Study) -> worth.Worth | None:
    try:
        return await run_in_threadpool(worth.of_totals, study) or await permit.scan(_scanned_worth)
    except Conflict:
        # The breakdown below says why there are no figures.
        return None


def _scanned_worth(connection: Connection, study: Study) -> worth.Worth:
    return worth.worth_of(Sample(connection, study, lazy=True))


def _shortcuts(study: Study) -> list[str]:
    """The ways to split that get a button: those with more than one part."""
    several = {
        "hour": True,
        "shift": len(time_changes.all_shift_labels(study)) > 1,
        "subject": len(study.subjects) > 1,
    }
    return [one for one in several if several[one] and one in dimensions_of(study)]


def _choices(permit: Permit) -> dict[str, Any]:
    with permit.read() as (connection, study):
        return {
            "study": study,
            "observers": listing.observers(connection, study) if study.has.observers else [],
            "response": response.of(connection, study) if study.has.moments else None,
            "shifts": time_changes.all_shift_labels(study),
            "dimensions": dimensions_of(study),
            "shortcuts": _shortcuts(study),
            "categories": [*categories.of_classes(study), *categories.of_either(study)],
            "classes": categories.of_classes(study, unclassed=False),
            "has_lost_time": any(
                study.totals.counts[min(one.members)] for one in categories.of_losses(study)
            ),
            "has_groups": bool(categories.of_groups(study)),
            "offered": [(one, answers.offered(one)) for one in study.questions],
        }


@router.get("/time")
async def show(request: Request, permit: Readable, query: Query) -> Response:
    choices = await run_in_threadpool(_choices, permit)
    choices["worth"] = await _worth(permit, choices["study"]) if choices["has_lost_time"] else None
    work = _work_out(permit, query)
    return await render_answer(request, "results/breakdown.html", work, given=query, **choices)


@router.get("/pareto.{format}")
async def pareto(request: Request, permit: Readable, format: Format, query: Query) -> Response:
    return await _of_whole(request, permit, format, chart.pareto, view_of(query))


@router.get("/losses.{format}")
async def losses(request: Request, permit: Readable, format: Format, query: Query) -> Response:
    return await _of_whole(request, permit, format, chart.losses, view_of(query))


@router.get("/shares-by.{format}")
async def shares_by(request: Request, permit: Readable, format: Format, query: Query) -> Response:
    return await study_chart(request, permit, format, chart.shares_by, view_of(query), state=_state)


async def _of_whole(
    request: Request, permit: Permit, format: Format, draw: Draw, view: View
) -> Response:
    def unscanned(_: Connection, study: Study) -> bool:
        return not view.filtered and from_totals.are_current(study)

    return await study_chart(request, permit, format, draw, view, state=_state, unscanned=unscanned)


def _state(study: Study) -> Hashable:
    """A typical week can become ready with no new observation, when its fifth day ends."""
    return study.revision, goal_of(study).working_week.unfinished

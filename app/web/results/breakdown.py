"""Where the time goes."""

from collections.abc import Callable, Hashable
from contextlib import suppress
from functools import cache, partial
from typing import Any

from fastapi import APIRouter, Request, Response
from sqlalchemy import Connection
from starlette.concurrency import run_in_threadpool

from app.errors import Conflict, SnapreadError
from app.http.services import Permit
from app.results import categories, from_totals
from app.results.anonymity.observer_names import observers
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
from app.web.guards import WITH_SCHEDULE, Readable, require_schedule
from app.web.rendering import REFUSALS, Frame
from app.web.results.view import view_of

router = APIRouter(prefix="/studies/{study_id}")

_PAGE = "results/breakdown.html"

_Scan = Callable[[], Sample]


class _NeedsColumns(Exception):
    """The running totals are not enough, and only the study's worker caches its columns."""


def _no_scan() -> Sample:
    raise _NeedsColumns


def _from_totals(permit: Permit, frame: Frame, query: Fields) -> Response:
    with permit.read() as (connection, study):
        return _page(connection, study, frame, query, _no_scan)


def _scanned(connection: Connection, study: Study, frame: Frame, query: Fields) -> Response:
    scan = cache(partial(Sample, connection, study, lazy=True))
    return _page(connection, study, frame, query, scan)


def _page(
    connection: Connection, study: Study, frame: Frame, query: Fields, scan: _Scan
) -> Response:
    require_schedule(study)
    answer: Tables | SnapreadError
    try:
        answer = _tables(study, view_of(query), scan)
    except REFUSALS as error:
        answer = error
    context = {"given": query, **_choices(connection, study, scan)}
    if isinstance(answer, Tables):
        return frame.page(_PAGE, answer=answer, error=None, **context)
    return frame.refusal(_PAGE, answer, **context)


def _tables(study: Study, view: View, scan: _Scan) -> Tables:
    plain = not (study.questions or view.question or view.by_question or view.by or view.what)
    if plain and (whole := from_totals.undivided(study, view)):
        return Tables(view, whole, [], None, None, [])
    return tables(scan(), view, from_totals.undivided(study, view))


def _worth(study: Study, scan: _Scan) -> worth.Worth | None:
    try:
        return worth.of_totals(study) or worth.worth_of(scan())
    except Conflict:
        # The breakdown below says why there are no figures.
        return None


def _shortcuts(study: Study) -> list[str]:
    """The ways to split that get a button: those with more than one part."""
    several = {
        "hour": True,
        "shift": len(time_changes.all_shift_labels(study)) > 1,
        "subject": len(study.subjects) > 1,
    }
    return [one for one in several if several[one] and one in dimensions_of(study)]


def _choices(connection: Connection, study: Study, scan: _Scan) -> dict[str, Any]:
    lost = any(study.totals.counts[min(one.members)] for one in categories.of_losses(study))
    return {
        "study": study,
        "worth": _worth(study, scan) if lost else None,
        "has_lost_time": lost,
        "observers": observers(connection, study) if study.has.observers else [],
        "response": response.of(connection, study) if study.has.moments else None,
        "shifts": time_changes.all_shift_labels(study),
        "dimensions": dimensions_of(study),
        "shortcuts": _shortcuts(study),
        "categories": [*categories.of_classes(study), *categories.of_either(study)],
        "classes": categories.of_classes(study, unclassed=False),
        "has_groups": bool(categories.of_groups(study)),
        "offered": [(one, answers.offered(one)) for one in study.questions],
    }


@router.get("/time")
async def show(request: Request, permit: Readable, query: Query) -> Response:
    """A worker renders it too, so that a long table holds up no tap."""
    frame = Frame.of(request)
    if not query.text("by"):
        with suppress(_NeedsColumns):
            return await run_in_threadpool(_from_totals, permit, frame, query)
    return await permit.scan(_scanned, frame, query)


@router.get("/pareto.{format}", dependencies=[WITH_SCHEDULE])
async def pareto(request: Request, permit: Readable, format: Format, query: Query) -> Response:
    return await _of_whole(request, permit, format, chart.pareto, view_of(query))


@router.get("/losses.{format}", dependencies=[WITH_SCHEDULE])
async def losses(request: Request, permit: Readable, format: Format, query: Query) -> Response:
    return await _of_whole(request, permit, format, chart.losses, view_of(query))


@router.get("/shares-by.{format}", dependencies=[WITH_SCHEDULE])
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

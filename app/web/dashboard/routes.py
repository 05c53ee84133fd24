"""The live dashboard, for a study's manager and for a wall screen."""

from functools import partial
from typing import Any, NamedTuple

from fastapi import APIRouter, Request, Response
from fastapi.responses import HTMLResponse
from sqlalchemy import Connection

from app.access.credentials import Kind
from app.http.services import Permit, services_of
from app.results import dashboard as overview
from app.results import field
from app.results.estimates import goal_of
from app.results.self_report import field as moments
from app.studies.model import Study
from app.web.charts import results
from app.web.charts.drawing import Format
from app.web.charts.serving import study_chart
from app.web.guards import Readable, Viewed
from app.web.rendering import render, templates

router = APIRouter()

_LIVE = "dashboard/live.html"


class _Fragment(NamedTuple):
    version: str
    html: str
    chart: str


def compile_templates() -> None:
    """A worker would otherwise do so when the first round's taps come in."""
    for name in templates.list_templates():
        if name == _LIVE or name.startswith("macros/"):
            templates.get_template(name)


def _context(
    connection: Connection, study: Study, wall: bool, seen: str = "", young_chart: str | None = None
) -> dict[str, Any] | None:
    """None while the browser already has this version."""
    signs = field.signs_of(connection, study)
    version, chart = overview.version(connection, study, signs), _chart_version(study)
    if version == seen:
        return None
    if young_chart and young_chart != chart:
        # A version of its own, so that the browser gets a new one when the chart catches up.
        version, chart = f"{version}-behind", young_chart
        if version == seen:
            return None
    latest = overview.latest_rounds(connection, study)
    now = (
        moments.right_now(connection, study)
        if study.has.moments
        else field.right_now(connection, study, signs, latest)
    )
    return {
        "study": study,
        "overview": overview.overview(connection, study, latest),
        "version": version,
        "field": now,
        "uninvited": isinstance(now, field.Field) and not (study.totals.n or now.tablets),
        "wall": wall,
        "live_template": "runs/live.html" if study.has.runs else _LIVE,
        "chart_version": chart,
    }


def _page(request: Request, permit: Permit, template: str) -> Response:
    with permit.read() as (connection, study):
        context = _context(connection, study, permit.caller.kind is Kind.VIEWER)
    return render(request, template, **context or {})


def _fragment(
    connection: Connection,
    study: Study,
    wall: bool,
    view_only: bool,
    seen: str,
    young_chart: str | None,
) -> _Fragment | None:
    context = _context(connection, study, wall, seen, young_chart)
    if context is None:
        return None
    # It is shared, so it holds nobody's CSRF token. Its forms send the page's.
    html = templates.get_template(context["live_template"]).render(
        context, csrf="", view_only=view_only
    )
    return _Fragment(context["version"], html, context["chart_version"])


async def _refresh(request: Request, permit: Permit, seen: str) -> Response:
    refreshes, wall = services_of(request).refreshes, permit.caller.kind is Kind.VIEWER
    young_chart = partial(refreshes.young_chart, permit.study_id)

    def noted(made: _Fragment | None) -> tuple[str, str] | None:
        if made is None:
            return None
        refreshes.paced(permit.study_id, made.chart)
        return made.version, made.html

    def here() -> tuple[str, str] | None:
        with permit.read() as (connection, study):
            return noted(_fragment(connection, study, wall, permit.view_only, seen, young_chart()))

    async def in_worker() -> tuple[str, str] | None:
        return noted(
            await permit.read_in_worker(_fragment, wall, permit.view_only, seen, young_chart())
        )

    key = f"{request.scope['path']} {permit.view_only}"
    html = await refreshes.newer(key, seen, here, in_worker)
    return Response(status_code=204) if html is None else HTMLResponse(html)


async def _chart(request: Request, permit: Permit, format: Format) -> Response:
    async with services_of(request).refreshes.drawing:
        return await study_chart(
            request,
            permit,
            format,
            results.limits_by_page,
            state=_chart_version,
            unscanned=results.has_few_pages,
        )


def _chart_version(study: Study) -> str:
    if study.has.runs:
        return str(study.revision)
    version = f"{results.milestone(study.totals.pages_closed)}-{study.history_revision}"
    if study.verdict_on == "typical":
        # The end of a working day can change which limits are drawn.
        return f"{version}-{goal_of(study).working_week.unfinished}"
    return version


@router.get("/studies/{study_id}/live")
async def refresh(request: Request, permit: Readable, version: str = "") -> Response:
    return await _refresh(request, permit, version)


@router.get("/wall/{study_id}/live")
async def refresh_wall(request: Request, permit: Viewed, version: str = "") -> Response:
    return await _refresh(request, permit, version)


@router.get("/studies/{study_id}")
def dashboard(request: Request, permit: Readable) -> Response:
    return _page(request, permit, "dashboard/dashboard.html")


@router.get("/wall/{study_id}")
def wall(request: Request, permit: Viewed) -> Response:
    return _page(request, permit, "dashboard/wall.html")


@router.get("/studies/{study_id}/limits.{format}")
async def limits_chart(request: Request, permit: Readable, format: Format) -> Response:
    return await _chart(request, permit, format)


@router.get("/wall/{study_id}/limits.{format}")
async def wall_chart(request: Request, permit: Viewed, format: Format) -> Response:
    return await _chart(request, permit, format)

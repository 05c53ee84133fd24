"""The live dashboard, for a study's manager and for a wall screen."""

from functools import partial
from typing import Any

from fastapi import APIRouter, Request, Response
from fastapi.responses import HTMLResponse

from app.access.credentials import Kind
from app.http.refreshes import Refreshes
from app.http.services import Permit, services_of
from app.observations.stretches import cutting
from app.results import dashboard as overview
from app.results import field
from app.results.estimates import goal_of
from app.results.self_report import field as moments
from app.studies.model import Study
from app.web.charts import results
from app.web.charts.drawing import Format
from app.web.charts.serving import study_chart
from app.web.guards import Managed, Viewed
from app.web.rendering import render, templates

router = APIRouter()


def _context(permit: Permit, seen: str = "") -> dict[str, Any] | None:
    """None while the browser already has this version."""
    with permit.read() as (connection, study):
        signs = field.signs_of(connection, study)
        if (version := overview.version(connection, study, signs)) == seen:
            return None
        now = (
            moments.right_now(connection, study)
            if study.self_reported
            else field.right_now(connection, study, signs)
        )
        return {
            "study": study,
            "overview": overview.overview(connection, study),
            "version": version,
            "field": now,
            "uninvited": isinstance(now, field.Field) and not (study.totals.n or now.tablets),
            "wall": permit.caller.kind is Kind.VIEWER,
            "chart_version": _chart_version(study),
        }


def _fragment(permit: Permit, refreshes: Refreshes, seen: str) -> tuple[str, str] | None:
    context = _context(permit, seen)
    if context is None:
        return None
    chart = refreshes.paced(permit.study_id, context["chart_version"])
    if chart != context["chart_version"]:
        # No version ends so, which makes the browser ask again until the chart has caught up.
        context |= {"chart_version": chart, "version": f"{context['version']}-behind"}
    # It is shared, so it holds nobody's CSRF token. Its forms send the page's.
    return context["version"], templates.get_template("dashboard/live.html").render(
        context, csrf=""
    )


async def _refresh(request: Request, permit: Permit, seen: str) -> Response:
    refreshes = services_of(request).refreshes
    html = await refreshes.newer(
        request.scope["path"], seen, partial(_fragment, permit, refreshes, seen)
    )
    return Response(status_code=204) if html is None else HTMLResponse(html)


async def _chart(request: Request, permit: Permit, format: Format) -> Response:
    async with services_of(request).refreshes.drawing:
        return await study_chart(
            request,
            permit,
            format,
            results.limits_by_page,
            state=_chart_version,
            unscanned=cutting.are_nearly_stored,
        )


def _chart_version(study: Study) -> str:
    version = f"{results.milestone(study.totals.pages_closed)}-{study.history_revision}"
    if study.verdict_on == "typical":
        # The end of a working day can change which limits are drawn.
        return f"{version}-{goal_of(study).working_week.unfinished}"
    return version


@router.get("/studies/{study_id}/live")
async def refresh(request: Request, permit: Managed, version: str = "") -> Response:
    return await _refresh(request, permit, version)


@router.get("/wall/{study_id}/live")
async def refresh_wall(request: Request, permit: Viewed, version: str = "") -> Response:
    return await _refresh(request, permit, version)


@router.get("/studies/{study_id}")
def dashboard(request: Request, permit: Managed) -> Response:
    return render(request, "dashboard/dashboard.html", **_context(permit) or {})


@router.get("/wall/{study_id}")
def wall(request: Request, permit: Viewed) -> Response:
    return render(request, "dashboard/wall.html", **_context(permit) or {})


@router.get("/studies/{study_id}/limits.{format}")
async def limits_chart(request: Request, permit: Managed, format: Format) -> Response:
    return await _chart(request, permit, format)


@router.get("/wall/{study_id}/limits.{format}")
async def wall_chart(request: Request, permit: Viewed, format: Format) -> Response:
    return await _chart(request, permit, format)

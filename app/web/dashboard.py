"""The live dashboard, for a study's manager and for a wall screen."""

from fastapi import APIRouter, Request, Response

from app.http.services import Permit
from app.studies import devices, overview
from app.studies.model import Study, load
from app.web.charts import results
from app.web.charts.drawing import Format
from app.web.charts.serving import study_chart
from app.web.guards import Managed, Viewed
from app.web.rendering import render

router = APIRouter()


def _show(request: Request, permit: Permit, template: str, seen: str = "") -> Response:
    """204 while the browser already has this version."""
    with permit.database.read() as connection:
        version = overview.version(connection, permit.study_id)
        if version == seen:
            return Response(status_code=204)
        study = load(connection, permit.study_id)
        found = overview.overview(connection, study)
        uninvited = not study.totals.n and not devices.joined(connection, study)
    return render(
        request,
        template,
        study=study,
        overview=found,
        version=version,
        uninvited=uninvited,
        wall=permit.caller.user_id is None,
        chart_version=_chart_version(study),
    )


async def _chart(request: Request, permit: Permit, format: Format) -> Response:
    return await study_chart(request, permit, format, results.limits_by_page, state=_chart_version)


def _chart_version(study: Study) -> str:
    return f"{results.milestone(study.totals.pages_closed)}-{study.history_revision}"


@router.get("/studies/{study_id}/live")
def refresh(request: Request, permit: Managed, version: str = "") -> Response:
    return _show(request, permit, "results/live.html", version)


@router.get("/wall/{study_id}/live")
def refresh_wall(request: Request, permit: Viewed, version: str = "") -> Response:
    return _show(request, permit, "results/live.html", version)


@router.get("/studies/{study_id}")
def dashboard(request: Request, permit: Managed) -> Response:
    return _show(request, permit, "results/dashboard.html")


@router.get("/wall/{study_id}")
def wall(request: Request, permit: Viewed) -> Response:
    return _show(request, permit, "results/wall.html")


@router.get("/studies/{study_id}/limits.{format}")
async def limits_chart(request: Request, permit: Managed, format: Format) -> Response:
    return await _chart(request, permit, format)


@router.get("/wall/{study_id}/limits.{format}")
async def wall_chart(request: Request, permit: Viewed, format: Format) -> Response:
    return await _chart(request, permit, format)

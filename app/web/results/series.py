"""A study's series: its trend, repeating the study, and joining or leaving."""

from typing import NamedTuple

from fastapi import APIRouter, Request, Response
from sqlalchemy import Connection
from starlette.concurrency import run_in_threadpool

from app.access import rights
from app.access.credentials import Caller
from app.errors import Invalid
from app.http.services import Permit
from app.language import _
from app.results.series import pictures, sentences, topics, trend
from app.results.series.trend import Trend
from app.studies.model import Study
from app.studies.period.days import first_day_of_repeat
from app.studies.series import membership, repeating
from app.web.bars import Axis, axis_for
from app.web.charts import pictures as drawn
from app.web.charts.drawing import Format
from app.web.charts.figure import Figure
from app.web.charts.serving import study_chart
from app.web.forms import Form, Query
from app.web.guards import Managed, Readable
from app.web.rendering import redirect, render

router = APIRouter(prefix="/studies/{study_id}")


class _Page(NamedTuple):
    trend: Trend
    axis: Axis
    problem: str


def _page(connection: Connection, study: Study, caller: Caller, what: str) -> _Page:
    """An address that has gone stale still gives the list to choose from."""
    series = trend.series_of(connection, rights.readable_by(caller), study.series)
    try:
        topic, problem = topics.chosen(series.topics, study, what), ""
    except Invalid as error:
        topic, problem = topics.chosen(series.topics, study, ""), error.message
    found = trend.trend_of(connection, series, topic)
    values = [one.value for one in found.points if one.value]
    axis = axis_for(one.limits[1] if one.limits else one.share for one in values)
    return _Page(found, axis, problem)


@router.get("/series")
async def show(request: Request, permit: Readable, query: Query) -> Response:
    study = await run_in_threadpool(permit.study)
    page = await permit.scan(_page, permit.caller, query.text("what")) if study.series else None
    return render(request, "results/series.html", study=study, page=page, said=sentences)


def _trend(figure: Figure, connection: Connection, study: Study, caller: Caller, what: str) -> None:
    found = trend.around(connection, study, rights.readable_by(caller), what)
    drawn.draw(figure, pictures.over_time(found))


def _members(permit: Permit) -> tuple[membership.Member, ...]:
    with permit.read() as (connection, study):
        reach = rights.readable_by(permit.caller)
        return tuple(membership.members(connection, reach, study.series))


@router.get("/series/trend.{format}")
async def chart(request: Request, permit: Readable, query: Query, format: Format) -> Response:
    # The cache must not hand one person's chart to another, who may read fewer studies.
    members = await run_in_threadpool(_members, permit)
    asked = permit.caller, query.text("what")
    return await study_chart(request, permit, format, _trend, *asked, state=lambda study: members)


@router.post("/series")
def join(request: Request, permit: Managed, form: Form) -> Response:
    joined = form.parse(membership.Membership)
    with permit.write() as (connection, study):
        membership.keep(connection, study, joined)
    screen = "series" if study.series else "settings"
    return redirect(request, f"/studies/{study.id}/{screen}", done=_("Saved."))


@router.get("/settings/series")
def settings(request: Request, permit: Managed) -> Response:
    with permit.read() as (connection, study):
        known = membership.by_series(connection, rights.readable_by(permit.caller)).values()
    return render(
        request,
        "settings/series.html",
        study=study,
        first_day=first_day_of_repeat(study),
        known_series=sorted(own[0].series for own in known),
        known_sites=sorted({one.site for own in known for one in own if one.site}),
    )


@router.post("/repeat")
def repeat(request: Request, permit: Managed, form: Form) -> Response:
    asked = form.parse(repeating.Repeat)
    with permit.write() as (connection, study):
        twin = repeating.repeat(connection, study, asked, permit.caller.user_id, permit.who)
    done = _("This is the new study. Check its subjects and working time before you start.")
    return redirect(request, f"/studies/{twin.id}", done=done)

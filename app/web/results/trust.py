"""Can I trust it?"""

from fastapi import APIRouter, Request, Response
from sqlalchemy import Connection
from starlette.concurrency import run_in_threadpool

from app.results import categories, trust
from app.results.anonymity.sample import Sample
from app.studies.model import Study
from app.web.charts import stability as chart
from app.web.charts.drawing import Format
from app.web.charts.serving import study_chart
from app.web.forms import Query
from app.web.guards import WITH_SCHEDULE, Readable
from app.web.rendering import render

router = APIRouter(prefix="/studies/{study_id}", dependencies=[WITH_SCHEDULE])


def _assess(connection: Connection, study: Study) -> trust.Trust:
    return trust.assess(connection, Sample(connection, study))


@router.get("/trust")
async def show(request: Request, permit: Readable, query: Query) -> Response:
    study, found = await run_in_threadpool(permit.study), await permit.scan(_assess)
    chosen = query.text("what")
    return render(
        request,
        "results/trust.html",
        study=study,
        trust=found,
        categories=categories.of_either(study),
        charted=categories.find(study, chosen) if chosen else trust.worth_a_look(study, found),
    )


@router.get("/stability.{format}")
async def stability(request: Request, permit: Readable, format: Format, query: Query) -> Response:
    what = query.text("what")
    return await study_chart(request, permit, format, chart.stability, what)

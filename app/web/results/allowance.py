"""The allowance for delays."""

from fastapi import APIRouter, Request, Response
from sqlalchemy import Connection
from starlette.concurrency import run_in_threadpool

from app.results.anonymity.sample import Sample
from app.results.hours import standard_time
from app.results.hours.allowance import Allowance, allowance_of
from app.studies.model import Study
from app.web.forms import Fields, Query
from app.web.guards import WITH_SCHEDULE, Readable
from app.web.rendering import render_answer

router = APIRouter(prefix="/studies/{study_id}/allowance", dependencies=[WITH_SCHEDULE])


def _start(study: Study) -> Fields:
    """What the standard time in the report has, or else the productive activities as work."""
    kept = standard_time.kept(study)
    productive = [one.id for one in study.reported_activities if one.counts_as == "productive"]
    ticks = {"work": kept.activity_ids if kept else productive}
    ticks["allowed"] = kept.allowed_ids if kept else []
    return Fields((name, str(key)) for name, keys in ticks.items() for key in keys)


def _work_out(connection: Connection, study: Study, given: Fields) -> Allowance | None:
    work, allowed = given.ids("work"), given.ids("allowed")
    if not (work and allowed):
        return None
    return allowance_of(Sample(connection, study, lazy=True), work, allowed)


@router.get("")
async def show(request: Request, permit: Readable, query: Query) -> Response:
    study = await run_in_threadpool(permit.study)
    given = query if query.pairs() else _start(study)
    work = permit.scan(_work_out, given)
    return await render_answer(request, "results/allowance.html", work, study=study, given=given)

"""The list of findings that Results loads."""

from fastapi import APIRouter, Request, Response
from sqlalchemy import Connection

from app.results import finding_search
from app.results.anonymity.sample import Sample
from app.studies.model import Study
from app.web.guards import WITH_SCHEDULE, Readable
from app.web.rendering import render_answer

router = APIRouter(prefix="/studies/{study_id}", dependencies=[WITH_SCHEDULE])


def _search(connection: Connection, study: Study) -> tuple[Study, finding_search.Findings]:
    return study, finding_search.search(Sample(connection, study, lazy=True))


@router.get("/findings")
async def show(request: Request, permit: Readable) -> Response:
    return await render_answer(request, "results/findings.html", permit.scan(_search))

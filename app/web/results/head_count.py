"""Head count."""

from fastapi import APIRouter, Request, Response
from sqlalchemy import Connection

from app.errors import NotFound
from app.language import _
from app.results.anonymity.sample import Sample
from app.results.heads.overview import Heads, heads_of
from app.studies.model import Study
from app.web.forms import Query
from app.web.guards import Readable
from app.web.rendering import render

router = APIRouter(prefix="/studies/{study_id}")


def _count(connection: Connection, study: Study, area: str) -> tuple[Study, Heads | None]:
    if not study.has.head_count:
        raise NotFound(_("Only a count study has a head count."))
    chosen = next((one.id for one in study.subjects if str(one.id) == area), None)
    return study, heads_of(Sample(connection, study), chosen)


@router.get("/head-count")
async def show(request: Request, permit: Readable, query: Query) -> Response:
    area = query.text("area")
    study, heads = await permit.scan(_count, area)
    return render(request, "results/head_count.html", study=study, heads=heads, area=area)

"""A study as one printable document."""

from fastapi import APIRouter, Request, Response
from sqlalchemy import Connection

from app.access.credentials import Caller
from app.errors import Invalid
from app.exchange.report import building, page_one
from app.exchange.report.sections import views
from app.http import downloads
from app.studies.model import Study
from app.studies.report import logo
from app.studies.report.composition import Entry
from app.web.forms import Fields
from app.web.guards import Readable
from app.web.rendering import render
from app.web.report.document import Document, document, running_title
from app.web.results.view import view_of

router = APIRouter(prefix="/studies/{study_id}/report")


def _document(connection: Connection, study: Study, caller: Caller, query: Fields) -> Document:
    """An address may hold a view of Results. One that has gone stale still gives the report."""
    more, problems = [], []
    try:
        if query.text("by"):
            more.append(
                Entry(kind=views.ADDED.name, options=views.options_of(study, view_of(query)))
            )
    except Invalid as error:
        problems.append(error.message)
    shown = document(connection, study, caller, more)
    shown.report.problems.extend(problems)
    return shown


@router.get("")
async def report(request: Request, permit: Readable) -> Response:
    query = Fields(request.query_params.multi_items())
    shown = await permit.scan(_document, permit.caller, query)
    study = shown.study
    unticked = [building.label(study, one) for one in building.entries(study) if not one.ticked]
    return render(request, "report/report.html", study=study, document=shown, unticked=unticked)


@router.get("/slides.pptx")
async def slides(permit: Readable) -> Response:
    return await downloads.slides_download(permit)


@router.get("/margins.css")
def margins(permit: Readable) -> Response:
    study = permit.study()
    return Response(running_title(study.title, page_one.marks(study)), media_type="text/css")


@router.get("/logo.png")
def logo_picture(permit: Readable) -> Response:
    with permit.read() as (connection, study):
        found = logo.of(connection, study)
    return Response(found.png, media_type="image/png") if found else Response(status_code=204)

"""Show what typed tallies say, and keep them as a study."""

from functools import partial
from urllib.parse import urlencode

from fastapi import APIRouter, Request, Response
from starlette.concurrency import run_in_threadpool

from app.fields import parse
from app.http.services import Db
from app.language import _
from app.studies import setup
from app.web.charts.drawing import Format, on_page
from app.web.charts.serving import chart
from app.web.forms import Form, Query
from app.web.guards import Manager
from app.web.rendering import redirect, render_answer
from app.web.studies import study_fields
from app.web.tallies import as_study, parsing, working

router = APIRouter(prefix="/tallies")


@router.get("")
async def show(request: Request, caller: Manager, query: Query) -> Response:
    given = query.with_defaults(working.DEFAULTS)
    inputs = urlencode({name: given.raw(name) for name in working.DEFAULTS})
    work = run_in_threadpool(working.answer, given)
    return await render_answer(request, "tallies/tallies.html", work, given=given, inputs=inputs)


@router.get("/shares.{format}")
async def show_chart(request: Request, caller: Manager, format: Format, query: Query) -> Response:
    place = query.text("on_page")
    draw = partial(on_page, working.draw, place == "narrow") if place else working.draw
    return await chart(request, "shares", format, draw, query.with_defaults(working.DEFAULTS))


@router.post("")
def keep(request: Request, caller: Manager, database: Db, form: Form) -> Response:
    counts = parsing.read(form.text(parsing.FIELD)).counts
    new = parse(
        setup.NewStudy,
        {
            "title": form.text("title"),
            "timezone": study_fields.browser_zone(form),
            "activities": [{"name": name} for name in counts],
            **study_fields.precision(form.with_defaults(working.DEFAULTS)),
        },
    )
    study = as_study.create(database, new, counts, caller)
    return redirect(request, f"/studies/{study.id}", done=_("The tallies are kept as a study."))

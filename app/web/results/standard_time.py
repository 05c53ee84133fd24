"""Standard time."""

from fastapi import APIRouter, Request, Response
from sqlalchemy import Connection
from starlette.concurrency import run_in_threadpool

from app.language import _
from app.results.anonymity.sample import Sample
from app.results.hours import standard_time
from app.stats import standard_time as limits
from app.studies.model import Study
from app.web import typed
from app.web.forms import Fields, Form, Query
from app.web.guards import WITH_SCHEDULE, Managed, Readable
from app.web.rendering import redirect, render_answer

router = APIRouter(prefix="/studies/{study_id}/standard-time", dependencies=[WITH_SCHEDULE])


def _inputs(given: Fields) -> standard_time.Inputs:
    rating = None
    if given.text("rating"):
        rating = given.decimal("rating", _("The pace rating"), limits.MIN_RATING, limits.MAX_RATING)
    allowed, allowance = given.ids("allowed_ids"), 0.0
    if not allowed:
        allowance = given.percent("allowance", _("The allowance"), 0, limits.MAX_ALLOWANCE)
    return standard_time.Inputs(
        activity_ids=given.ids("activity_ids"),
        hours=given.decimal("hours", _("The working time"), 0.01, 10**7),
        units=given.decimal("units", _("The units made"), limits.MIN_UNITS, limits.MAX_UNITS),
        allowance=allowance,
        rating=rating,
        allowed_ids=allowed,
    )


def _as_fields(study: Study) -> Fields:
    """What was kept, or else a start: the activities that get a pace rating."""
    if (kept := standard_time.kept(study)) is None:
        rated = [one.id for one in study.activities if one.rated] or [study.activities[0].id]
        return Fields([("allowance", "15"), *(("activity_ids", str(one)) for one in rated)])
    numbers = {"hours": kept.hours, "units": kept.units, "rating": kept.rating}
    return Fields(
        [
            ("allowance", "" if kept.allowed_ids else typed.as_typed(kept.allowance)),
            *(("allowed_ids", str(one)) for one in kept.allowed_ids),
            *((name, typed.as_number(value)) for name, value in numbers.items() if value),
            *(("activity_ids", str(one)) for one in kept.activity_ids),
        ]
    )


def _work_out(connection: Connection, study: Study, given: Fields) -> standard_time.Standard | None:
    if not (given.text("hours") and given.text("units")):
        return None
    return standard_time.work_out(Sample(connection, study), _inputs(given))


@router.get("")
async def show(request: Request, permit: Readable, query: Query) -> Response:
    study = await run_in_threadpool(permit.study)
    if not study.has.ratings:
        # Nobody rates the pace of people who answer for themselves.
        return redirect(request, f"/studies/{study.id}/time")
    given = query if query.pairs() else _as_fields(study)
    if "allowed_ids" in query:
        # The Allowance screen's link brings only the ticks.
        kept = _as_fields(study)
        given = query.with_defaults({name: kept.raw(name) for name in ("hours", "units", "rating")})
    work = permit.scan(_work_out, given)
    return await render_answer(
        request, "results/standard_time.html", work, study=study, given=given
    )


@router.post("")
def keep(request: Request, permit: Managed, form: Form) -> Response:
    inputs = None if "remove" in form else _inputs(form)
    with permit.write() as (connection, study):
        standard_time.keep(connection, study, inputs)
    done = (
        _("The report now shows this standard time.") if inputs else _("Taken out of the report.")
    )
    return redirect(request, f"/studies/{study.id}/standard-time", done=done)

"""The link of one moment, and a person's private page."""

import asyncio
from collections.abc import Callable
from contextlib import suppress

from fastapi import APIRouter, Request, Response
from fastapi.responses import JSONResponse
from sqlalchemy import Connection
from starlette.concurrency import run_in_threadpool

from app.access.credentials import digest, new_secret
from app.errors import NotFound, SnapreadError
from app.http.disconnects import attended
from app.http.services import Db
from app.observations.self_report import moments
from app.observations.self_report.moments import Moment
from app.store.database import Database
from app.studies import subjects
from app.studies.model import Study
from app.studies.self_report import contact
from app.web.answer import dialogue, link_lookup
from app.web.answer.long_poll import Bell
from app.web.forms import Form, Query
from app.web.rendering import render

router = APIRouter()

# Under the minute after which proxies commonly give up.
WAIT_SECONDS = 45


@router.api_route("/answer/{secret}", methods=["GET", "HEAD"])
def mailed_moment(request: Request, secret: str, query: Query) -> Response:
    return dialogue.show(request, link_lookup.mailed(secret), query)


@router.post("/answer/{secret}")
def answer_mailed_moment(request: Request, secret: str, form: Form) -> Response:
    return dialogue.take(request, link_lookup.mailed(secret), form)


@router.api_route("/me/{secret}", methods=["GET", "HEAD"])
def private_page(request: Request, database: Db, secret: str) -> Response:
    try:
        study, subject_id, still_open = _open_moments(database, secret)
    except NotFound as error:
        return dialogue.refusal(request, error)
    with database.read() as connection:
        run_by = contact.of(connection, study)
    newest_first = still_open[::-1]
    return render(
        request,
        "answer/private.html",
        study=study,
        name=study.subject_names[subject_id],
        owed=[one for one in newest_first if one.outcome is None],
        answered=[one for one in newest_first if one.outcome],
        home=_home(secret),
        receipt=new_secret(),
        run_by=run_by,
    )


@router.get("/me/{secret}/news")
async def news(request: Request, database: Db, secret: str, known: str = "") -> Response:
    """The moments that are owed, unless the page knows them. Then 204, once it should ask again."""
    study, subject_id, still_open = await run_in_threadpool(_open_moments, database, secret)
    owed = [one.id for one in still_open if one.outcome is None]
    state = digest(" ".join([study.status, *owed]))
    if state != known:
        return JSONResponse({"state": state, "owed": owed})
    if not hasattr(request.app.state, "bell"):
        request.app.state.bell = Bell(database)
    with request.app.state.bell.listening(study.id, subject_id) as rung, suppress(TimeoutError):
        await attended(asyncio.wait_for(rung.wait(), WAIT_SECONDS))
    return Response(status_code=204)


@router.api_route("/me/{secret}/moments/{round_id}", methods=["GET", "HEAD"])
def listed_moment(request: Request, secret: str, round_id: str, query: Query) -> Response:
    return dialogue.show(request, link_lookup.listed(secret, round_id), query, _home(secret))


@router.post("/me/{secret}/moments/{round_id}")
def answer_listed_moment(request: Request, secret: str, round_id: str, form: Form) -> Response:
    return dialogue.take(request, link_lookup.listed(secret, round_id), form, _home(secret))


@router.get("/answer/{secret}/stop")
@router.post("/answer/{secret}/stop")
def stop_from_mail(request: Request, database: Db, secret: str) -> Response:
    return _stop(request, database, link_lookup.recipient, secret)


@router.get("/me/{secret}/stop")
@router.post("/me/{secret}/stop")
def stop_from_private_page(request: Request, database: Db, secret: str) -> Response:
    return _stop(request, database, link_lookup.person, secret)


def _stop(
    request: Request,
    database: Database,
    whose: Callable[[Connection, str, bool], tuple[Study, int]],
    secret: str,
) -> Response:
    """Opening it only asks, since mail filters open links."""
    confirmed = request.method == "POST"
    try:
        with database.write() if confirmed else database.read() as connection:
            study, subject_id = whose(connection, secret, confirmed)
            asked = subject_id in {one.id for one in study.active_subjects}
            if confirmed and asked:
                subjects.withdraw(connection, study, subject_id)
    except SnapreadError as error:
        return dialogue.refusal(request, error)
    back, stopped = request.scope["path"].removesuffix("/stop"), confirmed or not asked
    return render(request, "answer/stop.html", stopped=stopped, back=back, home="")


def _home(secret: str) -> str:
    return f"/me/{secret}"


def _open_moments(database: Database, secret: str) -> tuple[Study, int, list[Moment]]:
    with database.read() as connection:
        study, subject_id = link_lookup.person(connection, secret)
        return study, subject_id, moments.open_for(connection, study, subject_id)

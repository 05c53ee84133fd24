"""The links that observers and wall screens follow. Each trades its secret for a cookie."""

import re

from fastapi import APIRouter, Request, Response
from pydantic import BaseModel

from app.access import credentials, links, rejoining, removals
from app.access.credentials import Kind
from app.errors import Invalid
from app.fields import Name
from app.http.services import Db
from app.language import _
from app.store.database import Database
from app.studies.storage import load
from app.web import cookies
from app.web.forms import Form
from app.web.guards import ANYONE
from app.web.rendering import redirect, render

router = APIRouter(dependencies=[ANYONE])


class _Observer(BaseModel):
    name: Name


def admit(
    request: Request,
    database: Database,
    study_id: int,
    observer: str,
    made_by: int | None = None,
    link_id: int | None = None,
) -> Response:
    """A device that is already in the study stays the same device, under the new name."""
    cookie = cookies.for_study(Kind.DEVICE, study_id)
    with database.write() as connection:
        held = cookies.get(request, cookie) or None
        secret = links.join(connection, study_id, observer, held, made_by)
        if held:
            rejoining.carry_over(connection, study_id, held, secret)
        removals.carry_over(connection, secret, held, link_id)
    return cookies.put(request, redirect(request, f"/observe/{study_id}"), cookie, secret)


def _study_of(database: Database, kind: Kind, secret: str) -> int:
    with database.read() as connection:
        study_id = credentials.follow_link(connection, kind, secret).study_id
    assert study_id is not None
    return study_id


@router.get("/join/{secret}")
def join_page(request: Request, database: Db, secret: str) -> Response:
    study_id = _study_of(database, Kind.JOIN, secret)
    with database.read() as connection:
        return render(request, "observe/join.html", study=load(connection, study_id))


@router.post("/join/{secret}")
def join(request: Request, database: Db, secret: str, form: Form) -> Response:
    with database.read() as connection:
        link = credentials.follow_link(connection, Kind.JOIN, secret)
    assert link.study_id is not None
    name = form.parse(_Observer).name
    return admit(request, database, link.study_id, name, link.made_by, link.credential_id)


@router.get("/join")
def paste_link(request: Request) -> Response:
    """An app on the home screen has no address bar, and a scanned code opens the browser."""
    return render(request, "observe/paste.html")


@router.post("/join")
def follow_pasted_link(request: Request, form: Form) -> Response:
    if not (found := re.search("/join/[0-9a-f]{48}", form.text("link"))):
        raise Invalid(_("That is not a whole link to join a study. Paste it again."), "link")
    return redirect(request, found[0])


@router.get("/watch/{secret}")
def watch(request: Request, database: Db, secret: str) -> Response:
    study_id = _study_of(database, Kind.VIEWER, secret)
    cookie = cookies.for_study(Kind.VIEWER, study_id)
    return cookies.put(request, redirect(request, f"/wall/{study_id}"), cookie, secret)

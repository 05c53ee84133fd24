"""Mail on the People tab and in Admin: how it is going, and a test mail."""

from datetime import datetime
from typing import NamedTuple
from urllib.parse import urlsplit

from fastapi import APIRouter, Request, Response
from sqlalchemy import Connection

from app.errors import Conflict
from app.http.services import Db, services_of
from app.language import _
from app.mail import quotas, restore_hold, status
from app.mail.failures import Failure
from app.mail.mime_messages import Mailbox
from app.mail.quotas import Overload
from app.web.addresses import is_loopback
from app.web.forms import Form
from app.web.guards import Administrator, Managed
from app.web.rendering import redirect, render

router = APIRouter()


class Setup(NamedTuple):
    """What pages may know of the mail server."""

    server: str
    sender: Mailbox
    origin: str
    loopback: bool
    held: bool
    outage: tuple[datetime, Failure] | None
    overload: Overload | None = None


def setup(request: Request, connection: Connection) -> Setup | None:
    if not (sender := services_of(request).mail):
        return None
    account, origin = sender.account, sender.origin
    loopback = is_loopback(urlsplit(origin).hostname or "")
    held = restore_hold.is_held(connection)
    server, overload = f"{account.host}:{account.port}", quotas.overload(connection, account.quota)
    return Setup(server, account.sender, origin, loopback, held, sender.outage, overload)


@router.get("/studies/{study_id}/mail")
def mail_status(request: Request, permit: Managed) -> Response:
    with permit.read() as (connection, study):
        mail = setup(request, connection)
        going = status.of_study(connection, study)
    return render(request, "mail/status.html", study=study, mail=mail, going=going)


@router.get("/studies/{study_id}/mail/alert")
def mail_alert(request: Request, permit: Managed) -> Response:
    """For the dashboard, where a falling response rate would be the only other sign."""
    with permit.read() as (connection, study):
        stuck = False
        if mail := setup(request, connection):
            going = status.of_study(connection, study)
            held_up = going.waiting and (mail.held or mail.outage or going.delay)
            stuck = bool(held_up or going.refusals)
    return render(request, "mail/alert.html", study=study, stuck=stuck, mail=mail)


@router.post("/studies/{study_id}/mail/test")
def try_from_study(request: Request, permit: Managed, form: Form) -> Response:
    if permit.study().simulated:
        raise Conflict(_("A demo sends no mail."))
    return _try(request, form.text("to"))


@router.post("/admin/mail/test")
def try_from_admin(request: Request, _caller: Administrator, form: Form) -> Response:
    return _try(request, form.text("to"))


@router.post("/admin/mail/allow")
def allow(request: Request, _caller: Administrator, database: Db) -> Response:
    with database.write() as connection:
        restore_hold.lift(connection)
    return redirect(request, "/admin", done=_("This copy may send mail."))


def _try(request: Request, address: str) -> Response:
    if not (sender := services_of(request).mail):
        raise Conflict(_("No mail server is set."))
    sender.send_trial(address)
    return render(request, "mail/tried.html", address=address)

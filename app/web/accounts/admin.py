"""What only administrators do: accounts and backups."""

from fastapi import APIRouter, Request, Response
from sqlalchemy import Connection

from app import clock, language
from app.access import accounts, credential_review
from app.http.downloads import spooled
from app.http.services import Db, PathId, services_of
from app.store.backup import write_backup
from app.web.accounts.sign_in import Username
from app.web.addresses import origins
from app.web.field import mail
from app.web.forms import Form
from app.web.guards import Administrator
from app.web.rendering import redirect, render

router = APIRouter(prefix="/admin")


def _page(request: Request, connection: Connection, secret: str | None = None) -> Response:
    link = secret and f"{origins(request).best}/password/{secret}"
    backups = services_of(request).backups
    return render(
        request,
        "accounts/admin.html",
        accounts=accounts.all_accounts(connection),
        link=link,
        cases=credential_review.cases(connection),
        mail=mail.setup(request, connection),
        daily=backups.status() if backups else None,
    )


@router.get("")
def admin(request: Request, _: Administrator, database: Db) -> Response:
    with database.read() as connection:
        return _page(request, connection)


@router.post("/accounts")
def add_account(request: Request, _: Administrator, database: Db, form: Form) -> Response:
    name = form.parse(Username).username
    with database.write() as connection:
        secret = accounts.add_account(
            connection, name, is_admin="is_admin" in form, made_by=request.state.manager.user_id
        )
        return _page(request, connection, secret)


@router.post("/accounts/{user_id}/reset")
def reset_password(request: Request, _: Administrator, database: Db, user_id: PathId) -> Response:
    with database.write() as connection:
        secret = accounts.reset_password(connection, user_id, request.state.manager.user_id)
        return _page(request, connection, secret)


@router.post("/accounts/{user_id}/disable")
def disable(request: Request, caller: Administrator, database: Db, user_id: PathId) -> Response:
    with database.write() as connection:
        accounts.disable(connection, caller, user_id)
    return redirect(request, "/admin", done=language._("Account disabled."))


@router.post("/review/keep")
def keep(request: Request, _: Administrator, database: Db, form: Form) -> Response:
    with database.write() as connection:
        credential_review.decide(connection, form.ids("ids"), keep=True)
    return redirect(request, "/admin", done=language.pgettext("access", "Kept."))


@router.post("/review/end")
def end(request: Request, _: Administrator, database: Db, form: Form) -> Response:
    with database.write() as connection:
        credential_review.decide(connection, form.ids("ids"), keep=False)
    return redirect(request, "/admin", done=language.pgettext("access", "Ended."))


@router.get("/backup")
def backup(_: Administrator, database: Db) -> Response:
    name = f"snapread-{clock.now():%Y-%m-%d}.backup"
    return spooled(lambda file: write_backup(database, file), name, "application/octet-stream")

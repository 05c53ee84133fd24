"""Who is asking. Every page depends on one of these, and each of them checks the CSRF token."""

from typing import Annotated

from fastapi import Depends, Request

from app.access import rights
from app.access.credentials import Caller, Kind, new_secret
from app.errors import NotFound, SignInRequired
from app.http.services import PathId, Permit, permit_for, services_of
from app.language import N_, _
from app.studies.model import Study
from app.studies.self_report.changing import require_observers
from app.web import cookies


class NotJoined(SignInRequired):
    """Signing in would not help: observers and wall screens have no password."""


async def _visitor(request: Request) -> None:
    secret = cookies.get(request, cookies.VISITOR)
    if not secret:
        request.state.new_visitor = secret = new_secret()
    await cookies.require_csrf_token(request, secret)


async def _signed_in(request: Request, study_id: int | None = None) -> tuple[Caller, rights.Owners]:
    secret = cookies.get(request, cookies.SESSION)

    claim = rights.Claim(Kind.SESSION, secret, study_id)
    caller, owners = await services_of(request).gate.submit(claim)
    if caller is None:
        raise SignInRequired(_("You are signed out. Sign in again in another tab."))
    request.state.manager = caller
    await cookies.require_csrf_token(request, secret)
    return caller, owners


async def _manager(request: Request) -> Caller:
    caller, _owners = await _signed_in(request)
    return caller


async def _administrator(request: Request) -> Caller:
    caller = await _manager(request)
    rights.require_administrator(caller)
    return caller


async def _study_reader(request: Request, study_id: PathId) -> Permit:
    permit = await permit_for(request, *await _signed_in(request, study_id), study_id)
    request.state.view_only = permit.view_only
    return permit


async def _study_manager(request: Request, study_id: PathId) -> Permit:
    permit = await _study_reader(request, study_id)
    permit.require_manager()
    return permit


async def _linked(request: Request, kind: Kind, study_id: int, refusal: str) -> Permit:
    database = services_of(request).database
    secret = cookies.get(request, cookies.for_study(kind, study_id))

    caller, _owners = await services_of(request).gate.submit(rights.Claim(kind, secret))
    if caller is None or caller.study_id != study_id:
        raise NotJoined(_(refusal))
    await cookies.require_csrf_token(request, secret)
    return Permit(database, caller, study_id)


async def observer(request: Request, study_id: PathId) -> Permit:
    refusal = N_(
        "This device is not in the study. Ask the manager for a QR code, and scan it here."
    )
    return await _linked(request, Kind.DEVICE, study_id, refusal)


async def _viewer(request: Request, study_id: PathId) -> Permit:
    refusal = N_("This screen's link was withdrawn. Ask the manager for a new one.")
    return await _linked(request, Kind.VIEWER, study_id, refusal)


ANYONE = Depends(_visitor)
Manager = Annotated[Caller, Depends(_manager)]
Administrator = Annotated[Caller, Depends(_administrator)]
Managed = Annotated[Permit, Depends(_study_manager)]
# Also lets in a viewer, whose permit cannot write. Templates get `view_only`, and leave out forms.
Readable = Annotated[Permit, Depends(_study_reader)]


def _has_observers(permit: Managed) -> None:
    require_observers(permit.study())


def require_schedule(study: Study) -> None:
    if not study.has.schedule:
        raise NotFound(_("A crew study has no such screen. Its runs are under Results."))


def _has_schedule(permit: Readable) -> None:
    require_schedule(permit.study())


# For the screens that take observations to be spread over working time.
WITH_SCHEDULE = Depends(_has_schedule)
WITH_OBSERVERS = Depends(_has_observers)
Observed = Annotated[Permit, Depends(observer)]
Viewed = Annotated[Permit, Depends(_viewer)]

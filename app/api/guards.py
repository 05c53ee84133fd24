"""Who is asking: the holder of a bearer token."""

from typing import Annotated

from fastapi import Depends, Request
from fastapi.security import HTTPAuthorizationCredentials, HTTPBearer

from app.access import rights
from app.access.credentials import Caller, Kind
from app.errors import SignInRequired
from app.http.services import PathId, Permit, services_of

_read_bearer = HTTPBearer(auto_error=False)
Bearer = Annotated[HTTPAuthorizationCredentials | None, Depends(_read_bearer)]


async def _holder(request: Request, bearer: Bearer, study_id: int | None = None) -> Caller:
    claim = rights.Claim(Kind.TOKEN, bearer.credentials if bearer else "", study_id)
    caller, owners = await services_of(request).gate.submit(claim)
    if caller is None:
        raise SignInRequired(
            "Send a valid token as `Authorization: Bearer …`. `snapread token create` makes one."
        )
    if study_id is not None:
        rights.require_manager(owners, caller, study_id)
    return caller


async def _client(request: Request, bearer: Bearer) -> Caller:
    return await _holder(request, bearer)


async def _study_client(request: Request, bearer: Bearer, study_id: PathId) -> Permit:
    return Permit(services_of(request).database, await _holder(request, bearer, study_id), study_id)


async def study_client(request: Request, study_id: int) -> Permit:
    """`Managed`, for a shortcut."""
    return await _study_client(request, await _read_bearer(request), study_id)


TOKEN = Depends(_client)
Client = Annotated[Caller, TOKEN]
Managed = Annotated[Permit, Depends(_study_client)]

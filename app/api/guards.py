"""Who is asking: the holder of a bearer token."""

from typing import Annotated

from fastapi import Depends, Request
from fastapi.security import HTTPAuthorizationCredentials, HTTPBearer

from app.access import rights
from app.access.credentials import Caller, Kind
from app.errors import SignInRequired
from app.http.services import PathId, Permit, permit_for, services_of

_read_bearer = HTTPBearer(auto_error=False)
Bearer = Annotated[HTTPAuthorizationCredentials | None, Depends(_read_bearer)]


async def _holder(
    request: Request, bearer: Bearer, study_id: int | None = None
) -> tuple[Caller, rights.Owners]:
    claim = rights.Claim(Kind.TOKEN, bearer.credentials if bearer else "", study_id)
    caller, owners = await services_of(request).gate.submit(claim)
    if caller is None:
        raise SignInRequired(
            "Send a valid token as `Authorization: Bearer …`. `snapread token create` makes one."
        )
    return caller, owners


async def _client(request: Request, bearer: Bearer) -> Caller:
    caller, _owners = await _holder(request, bearer)
    return caller


async def _study_reader(request: Request, bearer: Bearer, study_id: PathId) -> Permit:
    return await permit_for(request, *await _holder(request, bearer, study_id), study_id)


async def _study_client(request: Request, bearer: Bearer, study_id: PathId) -> Permit:
    permit = await _study_reader(request, bearer, study_id)
    permit.require_manager()
    return permit


async def study_client(request: Request, study_id: int) -> Permit:
    """`Managed`, for a shortcut."""
    return await _study_client(request, await _read_bearer(request), study_id)


TOKEN = Depends(_client)
Client = Annotated[Caller, TOKEN]
Managed = Annotated[Permit, Depends(_study_client)]
Readable = Annotated[Permit, Depends(_study_reader)]

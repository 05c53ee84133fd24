"""Who is asking: the holder of a bearer token."""

from typing import Annotated

from fastapi import Depends
from fastapi.security import HTTPAuthorizationCredentials, HTTPBearer
from sqlalchemy import Connection

from app.access import rights
from app.access.credentials import Caller, Kind, identify
from app.errors import SignInRequired
from app.http.services import Db, PathId, Permit

Bearer = Annotated[HTTPAuthorizationCredentials | None, Depends(HTTPBearer(auto_error=False))]


def _holder(connection: Connection, bearer: Bearer) -> Caller:
    caller = identify(connection, Kind.TOKEN, bearer.credentials if bearer else None)
    if caller is None:
        raise SignInRequired(
            "Send a valid token as `Authorization: Bearer …`. `snapread token create` makes one."
        )
    return caller


def _client(database: Db, bearer: Bearer) -> Caller:
    with database.read() as connection:
        return _holder(connection, bearer)


def _study_client(database: Db, bearer: Bearer, study_id: PathId) -> Permit:
    with database.read() as connection:
        caller = _holder(connection, bearer)
        rights.require_manager(connection, caller, study_id)
    return Permit(database, caller, study_id)


TOKEN = Depends(_client)
Client = Annotated[Caller, TOKEN]
Managed = Annotated[Permit, Depends(_study_client)]

"""Who may do what. A manager has their own studies; an administrator has all."""

from sqlalchemy import ColumnElement, Connection, bindparam, select, true

from app.access.credentials import Caller
from app.errors import Forbidden, NotFound
from app.store.tables import studies

_OWNER = select(studies.c.owner_id).where(studies.c.id == bindparam("study_id"))


def managed_by(caller: Caller) -> ColumnElement[bool]:
    return true() if caller.is_admin else studies.c.owner_id == caller.user_id


def require_manager(connection: Connection, caller: Caller, study_id: int) -> None:
    """Someone else's study looks the same as none at all."""
    study = connection.execute(_OWNER, {"study_id": study_id}).first()
    owns = study is not None and caller.user_id is not None and study.owner_id == caller.user_id
    if study is None or not (owns or caller.is_admin):
        raise NotFound("There is no such study among yours.")


def require_administrator(caller: Caller) -> None:
    if not caller.is_admin:
        raise Forbidden("Only an administrator can do this.")

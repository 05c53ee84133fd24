"""Who may do what. A manager has their own studies; an administrator has all.

A study that is shared with an account can be read by it, and not changed.
"""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from sqlalchemy import ColumnElement, Connection, bindparam, select, true

from app.access.credentials import Caller, Kind, identify_all
from app.errors import Forbidden, NotFound
from app.language import _
from app.store.shared_transaction import SharedTransaction
from app.store.tables import studies, viewers

Owners = Mapping[int, int | None]

_OWNERS = select(studies.c.id, studies.c.owner_id).where(
    studies.c.id.in_(bindparam("ids", expanding=True)), ~studies.c.hidden
)


class Claim(NamedTuple):
    """`study_id` is a study that the secret's holder wants to manage."""

    kind: Kind
    secret: str
    study_id: int | None = None


Gate = SharedTransaction[Claim, tuple[Caller | None, Owners]]


def can_wait(claim: Claim) -> bool:
    """A tablet has stored its tap and moved on. Those let in together share a commit too."""
    return claim.kind is Kind.DEVICE


def look_up(connection: Connection, claims: Sequence[Claim]) -> list[tuple[Caller | None, Owners]]:
    """For all the requests that are waiting. Nothing is cached, so a revocation holds at once."""
    callers = identify_all(connection, [(claim.kind, claim.secret) for claim in claims])
    owners = owners_of(connection, (claim.study_id for claim in claims if claim.study_id))
    return [(caller, owners) for caller in callers]


def owners_of(connection: Connection, study_ids: Iterable[int]) -> Owners:
    ids = list(set(study_ids))
    rows = connection.execute(_OWNERS, {"ids": ids}).all() if ids else []
    return {row.id: row.owner_id for row in rows}


def managed_by(caller: Caller) -> ColumnElement[bool]:
    return ~studies.c.hidden & (true() if caller.is_admin else studies.c.owner_id == caller.user_id)


def readable_by(caller: Caller) -> ColumnElement[bool]:
    shared = select(viewers.c.study_id).where(viewers.c.user_id == caller.user_id)
    return managed_by(caller) | (~studies.c.hidden & studies.c.id.in_(shared))


def manages(owners: Owners, caller: Caller, study_id: int) -> bool:
    owns = caller.user_id is not None and owners.get(study_id) == caller.user_id
    return study_id in owners and (owns or caller.is_admin)


def require_manager(owners: Owners, caller: Caller, study_id: int) -> None:
    if not manages(owners, caller, study_id):
        raise _no_such_study()


def require_reader(connection: Connection, caller: Caller, study_id: int) -> None:
    readable = select(studies.c.id).where(studies.c.id == study_id, readable_by(caller))
    if connection.scalar(readable) is None:
        raise _no_such_study()


def only_viewing() -> Forbidden:
    return Forbidden(_("This study is shared with you to view only. Ask its manager for this."))


def _no_such_study() -> NotFound:
    """Someone else's study looks the same as none at all."""
    return NotFound(_("There is no such study among yours."))


def require_administrator(caller: Caller) -> None:
    if not caller.is_admin:
        raise Forbidden(_("Only an administrator can do this."))

"""What somebody may still hold once their right to it ends, for an administrator to keep or end.

A credential under review has a `doubt`. If it is revoked too, it is only stopped: keeping it
starts it again, and a tablet then sends the taps that waited.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from enum import StrEnum
from itertools import groupby

from sqlalchemy import ColumnElement, Connection, func, select, update

from app import clock
from app.access.credentials import Kind
from app.errors import Conflict
from app.language import _
from app.store.tables import credentials, devices, studies, users

_c = credentials.c


class Doubt(StrEnum):
    DISABLED = "disabled"
    RESET = "reset"
    HANDED_OVER = "handed over"


@dataclass(frozen=True)
class Item:
    id: int
    kind: str
    label: str
    created_at: datetime
    stopped: bool
    waiting: int | None


@dataclass(frozen=True)
class Case:
    """`study` is a title, or None for API tokens. `username` is whom the doubt is about."""

    study: str | None
    doubt: str
    username: str
    items: list[Item]


def stop_what_was_let_in_by(connection: Connection, user_id: int) -> int:
    return _raise(connection, Doubt.DISABLED, user_id, _let_in_by(user_id), revoked_at=clock.now())


def question_what_was_let_in_by(connection: Connection, user_id: int) -> int:
    """It goes on working: a forgotten password must not stop a shift's tablets."""
    return _raise(connection, Doubt.RESET, user_id, _let_in_by(user_id))


def question_ownerless_tokens(connection: Connection, user_id: int) -> int:
    """Nothing says who made a token on the command line. It may be this administrator."""
    ownerless = (_c.kind == Kind.TOKEN) & _c.user_id.is_(None)
    return _raise(connection, Doubt.DISABLED, user_id, ownerless)


def question_hand_over(connection: Connection, study_id: int, new_owner_id: int) -> int:
    """Call it before the owner changes. An administrator loses no right by a hand-over."""
    owner = select(users).join_from(studies, users).where(studies.c.id == study_id)
    old = connection.execute(owner).first()
    if old is None or old.is_admin or old.id == new_owner_id:
        return 0
    theirs = (_c.study_id == study_id) & _let_in_by(old.id)
    # Once the study is another's, nothing else would tie those of unknown maker to them.
    return _raise(connection, Doubt.HANDED_OVER, old.id, theirs, made_by=old.id)


def cases(connection: Connection) -> list[Case]:
    rows = connection.execute(
        select(credentials, studies.c.title, users.c.username, devices.c.waiting)
        .join_from(credentials, users, users.c.id == _c.doubt_about)
        .outerjoin(studies, studies.c.id == _c.study_id)
        .outerjoin(devices, devices.c.id == _c.id)
        .where(_c.doubt.is_not(None))
        .order_by(func.coalesce(_c.study_id, 0), _c.doubt, _c.doubt_about, _c.id)
    )
    return [
        Case(
            title,
            doubt,
            username,
            [Item(r.id, r.kind, r.label, r.created_at, bool(r.revoked_at), r.waiting) for r in own],
        )
        for (_, title, doubt, username), own in groupby(
            rows, lambda row: (row.study_id, row.title, row.doubt, row.username)
        )
    ]


def decide(connection: Connection, ids: Sequence[int], *, keep: bool) -> None:
    undecided = update(credentials).where(_c.id.in_(ids), _c.doubt.is_not(None))
    decided = undecided.values(doubt=None, revoked_at=None if keep else clock.now())
    if not connection.execute(decided).rowcount:
        raise Conflict(_("That was already decided. Reload the page."))


def _raise(
    connection: Connection, doubt: Doubt, user_id: int, which: ColumnElement[bool], **more: object
) -> int:
    live = update(credentials).where(_c.revoked_at.is_(None), which)
    return connection.execute(live.values(doubt=doubt, doubt_about=user_id, **more)).rowcount


def _let_in_by(user_id: int) -> ColumnElement[bool]:
    """Links and devices. The first format did not store who let a device in, so any may be."""
    link = credentials.alias()
    owned = select(studies.c.id).where(studies.c.owner_id == user_id)
    invited = select(link.c.study_id).where(link.c.kind == Kind.JOIN, link.c.made_by == user_id)
    named = _c.label == select(users.c.username).where(users.c.id == user_id).scalar_subquery()
    perhaps = _c.made_by.is_(None) & (_c.study_id.in_(owned) | _c.study_id.in_(invited) | named)
    return _c.study_id.is_not(None) & ((_c.made_by == user_id) | perhaps)

"""Which mails are owed, and who may send each.

The open moments are the queue, so a redrawn schedule or a changed roster leaves nothing to put
right. A moment gets a row in `mails` when it is first claimed. Its `step` is the last mail that
may have left: 0 for the prompt, or a reminder's minutes. Only the latest step that is due is owed,
so reminders cannot pile up. `not_before` is the end of a lease or of a back-off.

`commit` moves the step on before the mail is handed over, and only while the claim is still
held. So a server that dies earlier is made up for, and one that dies later is not repeated.
"""

from collections.abc import Collection, Sequence
from datetime import datetime, timedelta
from functools import lru_cache
from typing import Any, NamedTuple
from uuid import uuid4

from sqlalchemy import (
    ColumnElement,
    Connection,
    and_,
    bindparam,
    case,
    exists,
    func,
    insert,
    literal,
    select,
    update,
)

from app import clock, kinds
from app.errors import NotFound
from app.mail import wording
from app.mail.failures import Cause, Failure
from app.mail.mime_messages import Letter, Mailbox
from app.mail.restore_hold import HELD
from app.observations.self_report import links
from app.store.database import AnyRow, AnySelect
from app.store.tables import mails, rounds, studies, subjects
from app.studies.model import Study
from app.studies.self_report import contact
from app.studies.self_report.terms import MAX_WINDOW_MINUTES, Terms
from app.studies.storage import load_many

LEASE = timedelta(seconds=12)
_BACK_OFF_SECONDS = (2, 4, 8, *[15] * 20, 60)

_m, _r, _s = mails.c, rounds.c, subjects.c
MOMENTS = rounds.join(subjects, _s.id == _r.subject_id).outerjoin(
    mails, (_m.study_id == _r.study_id) & (_m.round_id == _r.id)
)
AWAITS_ANSWER = ~_r.cancelled & _r.outcome.is_(None) & ~_s.retired & (_s.email != "")
STILL_REFUSED = _m.refused & (_m.address == _s.email)
_IN_TIME = (_r.due_at > bindparam("oldest")) & (_r.due_at <= bindparam("now"))
MAILING = and_(
    studies.c.status == "collecting",
    studies.c.kind.in_([one.name for one in kinds.ALL.values() if one.moments]),
    ~studies.c.simulated,
    ~studies.c.hidden,
)
_RUNNING = select(studies.c.id, studies.c.self_report, studies.c.closed_until).where(
    MAILING, exists().where(_r.study_id == studies.c.id, _IN_TIME)
)
_ONE, _STILL_HELD = _r.id == bindparam("moment"), _m.holder == bindparam("held_by")
_FREE = _m.not_before.is_(None) | (_m.not_before <= bindparam("now"))
_ONE_FREE = _ONE & _FREE
_ONE_HELD = _ONE & _STILL_HELD & (_s.email == bindparam("to"))
_ADD = insert(mails)
_CHANGE = update(mails).where(_m.study_id == bindparam("study"), _m.round_id == bindparam("moment"))
_CHANGE_HELD = _CHANGE.where(_STILL_HELD)


class Owed(NamedTuple):
    study_id: int
    round_id: str
    address: str


class Claim(NamedTuple):
    """`step_before` is what to go back to if the mail is known not to have left."""

    study_id: int
    round_id: str
    address: str
    holder: str
    step_before: int | None
    failures: int


def back_off(failures: int) -> timedelta:
    return timedelta(seconds=_BACK_OFF_SECONDS[min(failures, len(_BACK_OFF_SECONDS) - 1)])


def owed(connection: Connection) -> list[Owed]:
    """First tries come before retries, and prompts before reminders. It writes nothing."""
    now, rows = clock.now(), list[AnyRow]()
    recent = {"now": now, "oldest": now - timedelta(minutes=MAX_WINDOW_MINUTES)}
    for study_id, stored, closed_until in connection.execute(_RUNNING, recent).all():
        terms = Terms.model_validate(stored or {})
        rows += _unsent(connection, study_id, terms, closed_until, _FREE)
    rows.sort(key=lambda row: (bool(row.failures), row.step is not None, row.due_at))
    return [Owed(row.study_id, row.id, row.email) for row in rows]


def claim(connection: Connection, mail: Owed) -> Claim | None:
    """None if it is owed no longer, or another sender has it."""
    study = _locked(connection, mail.study_id)
    rows = study and _unsent_of(connection, study, _ONE_FREE, moment=mail.round_id)
    if not rows:
        return None
    row, holder = rows[0], uuid4().hex
    until = clock.now() + LEASE
    values = {"holder": holder, "not_before": until, "address": row.email, "refused": False}
    if row.failures is None:
        connection.execute(_ADD, values | {"study_id": row.study_id, "round_id": row.id})
    else:
        connection.execute(_CHANGE, values | {"study": row.study_id, "moment": row.id})
    return Claim(row.study_id, row.id, row.email, holder, row.step, row.failures or 0)


def renew(connection: Connection, claims: Collection[Claim]) -> None:
    for one in claims:
        _change(connection, one, not_before=clock.now() + LEASE)


def commit(connection: Connection, held: Claim, origin: str) -> tuple[Letter, Mailbox] | None:
    """The mail to hand over. None if the moment was answered or closed meanwhile, or the like."""
    if not (study := _locked(connection, held.study_id)):
        return None
    keys = {"moment": held.round_id, "held_by": held.holder, "to": held.address}
    if not (rows := _unsent_of(connection, study, _ONE_HELD, **keys)):
        _change(connection, held, holder=None, not_before=None)
        return None
    row = rows[0]
    _change(connection, held, step=row.step_due, not_before=clock.now() + LEASE)
    link = f"{origin}/answer/{links.issue_for_moment(connection, study, row.id)}"
    reminder, run_by = row.step is not None, contact.of(connection, study)
    letter = wording.prompt(study, row.name, row.due_at, link, reminder=reminder, contact=run_by)
    return letter, Mailbox(row.name, row.email)


def settle(connection: Connection, held: Claim, failure: Failure | None) -> None:
    cause, detail = failure or (None, None)
    values: dict[str, Any] = {"holder": None, "not_before": None, "failures": 0}
    if failure is None:
        # An address that is taken off the roster should not live on here.
        values |= {"confirmed": True, "address": ""}
    elif failure.is_refusal:
        values |= {"step": held.step_before, "refused": True}
    elif cause != Cause.UNCONFIRMED:
        again = clock.now() + back_off(held.failures)
        values |= {"step": held.step_before, "not_before": again, "failures": held.failures + 1}
    _change(connection, held, cause=cause, detail=detail, **values)


def _locked(connection: Connection, study_id: int) -> Study | None:
    """The study's lock puts senders, answers and changes to the roster in one order."""
    try:
        return load_many(connection, {study_id}, lock=True)[study_id]
    except NotFound:
        return None


def _unsent_of(
    connection: Connection, study: Study, which: ColumnElement[bool], **keys: str
) -> Sequence[AnyRow]:
    if study.status != "collecting":
        return []
    return _unsent(connection, study.id, study.terms, study.closed_until, which, **keys)


def _unsent(
    connection: Connection,
    study_id: int,
    terms: Terms,
    closed_until: datetime | None,
    which: ColumnElement[bool],
    **keys: str,
) -> Sequence[AnyRow]:
    now = clock.now()
    oldest = terms.open_since(now, closed_until)
    times = {f"reminded_{one}": now - timedelta(minutes=one) for one in terms.reminder_minutes}
    return connection.execute(
        _unsent_query(tuple(terms.reminder_minutes), which),
        {"study": study_id, "now": now, "oldest": oldest, **times, **keys},
    ).all()


@lru_cache(maxsize=200)
def _unsent_query(reminder_minutes: tuple[int, ...], which: ColumnElement[bool]) -> AnySelect:
    """Building it takes longer than running it."""
    reminders = [(_r.due_at <= bindparam(f"reminded_{one}"), one) for one in reminder_minutes]
    step_due = case(*reversed(reminders), else_=0) if reminders else literal(0)
    return (
        select(_r.study_id, _r.id, _r.due_at, _s.name, _s.email, _m.step, _m.failures)
        .add_columns(step_due.label("step_due"))
        .select_from(MOMENTS)
        .where(_r.study_id == bindparam("study"), _IN_TIME, AWAITS_ANSWER, ~HELD, which)
        .where(func.coalesce(_m.step, -1) < step_due, STILL_REFUSED.is_not(True))
    )


def _change(connection: Connection, held: Claim, **values: Any) -> None:
    keys = {"study": held.study_id, "moment": held.round_id, "held_by": held.holder}
    connection.execute(_CHANGE_HELD, keys | values)

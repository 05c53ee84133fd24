"""Which mails are owed, and who may send each.

The open moments are the queue, so a redrawn schedule or a changed roster leaves nothing to put
right. A moment gets a row in `mails` when it is first claimed. Its `step` is the last mail that
may have left: 0 for the prompt, or a reminder's minutes. Only the latest step that is due is owed,
so reminders cannot pile up. `not_before` is the end of a lease or of a back-off.

`commit` moves the step on before the mail is handed over, and only while the claim is still
held. So a server that dies earlier is made up for, and one that dies later is not repeated.
"""

from collections.abc import Collection
from datetime import datetime, timedelta
from typing import Any, NamedTuple
from uuid import uuid4

from sqlalchemy import (
    ColumnElement,
    Connection,
    case,
    exists,
    func,
    insert,
    literal,
    select,
    update,
)

from app import clock
from app.errors import NotFound
from app.mail import wording
from app.mail.failures import Cause, Failure
from app.mail.hold import HELD
from app.mail.letters import Letter, Mailbox
from app.observations.self_report import links
from app.store.database import AnySelect
from app.store.tables import mails, rounds, studies, subjects
from app.studies.model import Study, load_many
from app.studies.self_report.terms import MAX_WINDOW_MINUTES, Terms

LEASE = timedelta(seconds=12)
_BACK_OFF_SECONDS = (2, 4, 8, *[15] * 20, 60)

_m, _r, _s = mails.c, rounds.c, subjects.c
MOMENTS = rounds.join(subjects, _s.id == _r.subject_id).outerjoin(
    mails, (_m.study_id == _r.study_id) & (_m.round_id == _r.id)
)
AWAITS_ANSWER = ~_r.cancelled & _r.outcome.is_(None) & ~_s.retired & (_s.email != "")
STILL_REFUSED = _m.refused & (_m.address == _s.email)
_MAY_MAIL = (studies.c.kind == "self_report") & ~studies.c.simulated & ~studies.c.hidden & ~HELD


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
    now = clock.now()
    recent = _r.due_at.between(now - timedelta(minutes=MAX_WINDOW_MINUTES), now)
    running = select(studies.c.id, studies.c.self_report).where(
        _MAY_MAIL, exists().where(_r.study_id == studies.c.id, recent)
    )
    rows = [
        row
        for study_id, terms in connection.execute(running).all()
        for row in connection.execute(
            _unsent(study_id, Terms.model_validate(terms or {}), now).where(_is_free(now))
        )
    ]
    rows.sort(key=lambda row: (bool(row.failures), row.step is not None, row.due_at))
    return [Owed(row.study_id, row.id, row.email) for row in rows]


def claim(connection: Connection, mail: Owed) -> Claim | None:
    """None if it is owed no longer, or another sender has it."""
    if not (study := _locked(connection, mail.study_id)):
        return None
    now = clock.now()
    query = _unsent(study.id, study.terms, now).where(_r.id == mail.round_id, _is_free(now))
    if not (row := connection.execute(query).first()):
        return None
    holder = uuid4().hex
    values = {"holder": holder, "not_before": now + LEASE, "address": row.email, "refused": False}
    if row.failures is None:
        connection.execute(insert(mails).values(study_id=study.id, round_id=row.id, **values))
    else:
        connection.execute(update(mails).where(_row_of(mail)).values(values))
    return Claim(study.id, row.id, row.email, holder, row.step, row.failures or 0)


def renew(connection: Connection, claims: Collection[Claim]) -> None:
    for one in claims:
        _change(connection, one, not_before=clock.now() + LEASE)


def commit(connection: Connection, held: Claim, origin: str) -> tuple[Letter, Mailbox] | None:
    """The mail to hand over. None if the moment was answered or closed meanwhile, or the like."""
    if not (study := _locked(connection, held.study_id)):
        return None
    query = _unsent(study.id, study.terms, clock.now()).where(
        _r.id == held.round_id, _m.holder == held.holder, _s.email == held.address
    )
    if not (row := connection.execute(query).first()):
        _change(connection, held, holder=None, not_before=None)
        return None
    _change(connection, held, step=row.step_due, not_before=clock.now() + LEASE)
    link = f"{origin}/answer/{links.issue_for_moment(connection, study, row.id)}"
    letter = wording.prompt(study, row.name, row.due_at, link, reminder=row.step is not None)
    return letter, Mailbox(row.name, row.email)


def settle(connection: Connection, held: Claim, failure: Failure | None) -> None:
    cause, detail = failure or (None, None)
    values: dict[str, Any] = {"holder": None, "not_before": None, "failures": 0}
    if failure is None:
        values["confirmed"] = True
    elif failure.is_refusal:
        values |= {"step": held.step_before, "refused": True}
    elif cause != Cause.UNCONFIRMED:
        again = clock.now() + back_off(held.failures)
        values |= {"step": held.step_before, "not_before": again, "failures": held.failures + 1}
    _change(connection, held, cause=cause, detail=detail, **values)


def _locked(connection: Connection, study_id: int) -> Study | None:
    """The study's lock puts senders, answers and changes to the roster in one order."""
    try:
        study = load_many(connection, {study_id}, lock=True)[study_id]
    except NotFound:
        return None
    allowed = select(studies.c.id).where(studies.c.id == study_id, _MAY_MAIL)
    return study if connection.scalar(allowed) else None


def _unsent(study_id: int, terms: Terms, now: datetime) -> AnySelect:
    reminders = [
        (_r.due_at <= now - timedelta(minutes=minutes), minutes)
        for minutes in reversed(terms.reminder_minutes)
    ]
    step_due = case(*reminders, else_=0) if reminders else literal(0)
    return (
        select(_r.study_id, _r.id, _r.due_at, _s.name, _s.email, _m.step, _m.failures)
        .add_columns(step_due.label("step_due"))
        .select_from(MOMENTS)
        .where(_r.study_id == study_id, _r.due_at > now - terms.window, _r.due_at <= now)
        .where(AWAITS_ANSWER, func.coalesce(_m.step, -1) < step_due, STILL_REFUSED.is_not(True))
    )


def _is_free(now: datetime) -> ColumnElement[bool]:
    return _m.not_before.is_(None) | (_m.not_before <= now)


def _row_of(mail: Owed | Claim) -> ColumnElement[bool]:
    return (_m.study_id == mail.study_id) & (_m.round_id == mail.round_id)


def _change(connection: Connection, held: Claim, **values: Any) -> None:
    connection.execute(update(mails).where(_row_of(held), _m.holder == held.holder).values(values))

"""How much a mail server takes, and whether the schedules ask for more."""

import math
from collections import Counter
from datetime import timedelta
from typing import NamedTuple

from sqlalchemy import BigInteger, Connection, func, select, type_coerce

from app import clock
from app.mail.queue import AWAITS_ANSWER, MAILING
from app.settings import Settings
from app.store.tables import rounds, studies, subjects
from app.studies.self_report.terms import Terms

MAX_CONNECTIONS = 24
_SLOT_MINUTES = 5
_SLOTS_A_DAY = 24 * 60 // _SLOT_MINUTES
_AHEAD = timedelta(days=14)


class Quota(NamedTuple):
    """None is no limit."""

    connections: int = MAX_CONNECTIONS
    per_minute: int | None = None
    per_day: int | None = None


class Excess(NamedTuple):
    needed: int
    allowed: int


class Overload(NamedTuple):
    a_minute: Excess | None = None
    a_day: Excess | None = None


_MICROSOFT = Quota(3, 30, 10_000)
# Google publishes only the daily figures. The other two are a cautious choice.
_FREE_GMAIL = Quota(3, 60, 500)
_BY_HOST = {
    "smtp.office365.com": _MICROSOFT,
    "outlook.office365.com": _MICROSOFT,
    "smtp-mail.outlook.com": _MICROSOFT,
    "smtp.gmail.com": Quota(3, 60, 2000),
    "smtp.googlemail.com": Quota(3, 60, 2000),
    "smtp-relay.gmail.com": Quota(3, 60, 10_000),
}


def of(host: str, user: str, settings: Settings) -> Quota:
    is_free_gmail = user.lower().endswith(("@gmail.com", "@googlemail.com"))
    known = _BY_HOST.get(host.rstrip("."))
    usual = Quota() if known is None else _FREE_GMAIL if is_free_gmail else known
    return Quota(
        settings.smtp_connections or usual.connections,
        settings.smtp_per_minute or usual.per_minute,
        settings.smtp_per_day or usual.per_day,
    )


def overload(connection: Connection, quota: Quota) -> Overload:
    """At the busiest time of the next two weeks, if every reminder is needed.

    All studies count, since they share the account.
    """
    if not (quota.per_minute or quota.per_day):
        return Overload()
    mails = _mails_by_slot(connection)
    busiest_day = running = 0
    for slot in range(min(mails, default=0), max(mails, default=0) + 1):
        running += mails[slot] - mails[slot - _SLOTS_A_DAY]
        busiest_day = max(busiest_day, running)
    busiest_minute = math.ceil(max(mails.values(), default=0) / _SLOT_MINUTES)
    return Overload(_excess(busiest_minute, quota.per_minute), _excess(busiest_day, quota.per_day))


def _excess(needed: int, allowed: int | None) -> Excess | None:
    return Excess(needed, allowed) if allowed and needed > allowed else None


def _mails_by_slot(connection: Connection) -> Counter[int]:
    now, r, mails = clock.now(), rounds.c, Counter[int]()
    slot = (type_coerce(r.due_at, BigInteger) // (_SLOT_MINUTES * 60_000_000)).label("slot")
    coming = (
        select(slot, func.count())
        .join_from(rounds, subjects, subjects.c.id == r.subject_id)
        .where(r.due_at.between(now, now + _AHEAD), AWAITS_ANSWER)
        .group_by("slot")
    )
    mailing = select(studies.c.id, studies.c.self_report).where(MAILING)
    for study_id, stored in connection.execute(mailing).all():
        steps = [0, *Terms.model_validate(stored or {}).reminder_minutes]
        for first, moments in connection.execute(coming.where(r.study_id == study_id)):
            for minutes in steps:
                mails[int(first) + minutes // _SLOT_MINUTES] += moments
    return mails

"""What became of each scheduled round.

It follows from the observations, so a round stops being missed when a tablet's taps arrive.
"""

from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from typing import Literal, NamedTuple

from sqlalchemy import Connection, bindparam, case, func, select, update

from app import clock
from app.errors import NotFound
from app.fields import MAX_ID
from app.store.database import AnySelect
from app.store.tables import observations, rounds
from app.studies.model import Status, Study

State = Literal["upcoming", "due", "done", "late", "missed", "cancelled"]

_o = observations.c


class Round(NamedTuple):
    id: str
    due_at: datetime
    shift: str
    sample: int | None
    state: State
    n: int
    missed_reason: str | None


class Response(NamedTuple):
    """Of the rounds whose outcome is known."""

    done: int
    late: int
    missed: int

    @property
    def total(self) -> int:
        return self.done + self.late + self.missed

    @property
    def rate(self) -> float | None:
        return (self.done + self.late) / self.total if self.total else None


def _with_counts(chosen: AnySelect) -> AnySelect:
    r = chosen.subquery()
    is_counted = _o.status == Status.COUNTED
    seen = is_counted | (_o.status == Status.HELD)
    return (
        select(
            *r.c,
            func.count(case((is_counted, 1))).label("n"),
            func.count(case((seen, 1))).label("seen"),
            func.count(case((seen & ~_o.late, 1))).label("in_time"),
        )
        .outerjoin_from(r, observations, (_o.round_id == r.c.id) & (_o.study_id == r.c.study_id))
        .group_by(*r.c)
        .order_by(r.c.due_at)
    )


_OWN = select(rounds).where(rounds.c.study_id == bindparam("study"))
_ALL = _with_counts(_OWN)
_BETWEEN = _with_counts(
    _OWN.where(rounds.c.due_at >= bindparam("start"), rounds.c.due_at < bindparam("end"))
)
_LATEST = _with_counts(
    _OWN.where(rounds.c.due_at <= bindparam("end"), ~rounds.c.cancelled)
    .order_by(rounds.c.due_at.desc())
    .limit(bindparam("newest"))
)
_LAST_DUE = select(func.max(rounds.c.due_at)).where(
    rounds.c.study_id == bindparam("study"), rounds.c.due_at < bindparam("end")
)


def outcomes(
    connection: Connection, study: Study, query: AnySelect = _ALL, **values: object
) -> Iterator[Round]:
    """In order of time."""
    now = clock.now()
    for row in connection.execute(query, {"study": study.id, **values}).all():
        state: State
        if row.seen:
            state = "done" if row.in_time else "late"
        elif row.cancelled:
            state = "cancelled"
        elif row.due_at > now:
            state = "upcoming"
        else:
            state = "missed" if now > row.due_at + study.window else "due"
        reason = row.missed_reason if state == "missed" else None
        yield Round(row.id, row.due_at, row.shift, row.sample, state, row.n, reason)


def past(connection: Connection, study: Study, newest: int = MAX_ID) -> list[Round]:
    """The rounds that were done, late or missed."""
    found = outcomes(connection, study, _LATEST, end=clock.now(), newest=newest)
    return [one for one in found if one.state != "due"]


def between(connection: Connection, study: Study, first: date, days: int) -> list[Round]:
    start, end = (
        datetime.combine(day, time(), study.zone) for day in (first, first + timedelta(days))
    )
    return list(outcomes(connection, study, _BETWEEN, start=start, end=end))


def response(past_rounds: list[Round]) -> Response:
    states = [one.state for one in past_rounds]
    return Response(states.count("done"), states.count("late"), states.count("missed"))


def last_closed_at(connection: Connection, study_id: int, window: timedelta) -> datetime | None:
    """When the latest round whose window has closed was due."""
    closed = {"study": study_id, "end": clock.now() - window}
    latest: datetime | None = connection.scalar(_LAST_DUE, closed)
    return latest


def explain_miss(connection: Connection, study: Study, round_id: str, reason: str) -> None:
    chosen = (rounds.c.study_id == study.id) & (rounds.c.id == round_id)
    if not connection.execute(update(rounds).where(chosen).values(missed_reason=reason)).rowcount:
        raise NotFound("This round is no longer in the schedule.")

"""Correct when a look was made. Its round, lateness and place on the pages follow."""

from datetime import UTC, date, datetime, time, timedelta
from typing import Any

from sqlalchemy import Connection, select

from app import clock
from app.errors import Invalid
from app.language import _
from app.observations import pilot
from app.observations.anonymity.changes import stores_whose_look
from app.observations.rows import sort_key
from app.store.database import AnyRow
from app.store.tables import rounds
from app.studies import schedule
from app.studies.model import Status, Study

# They follow from the corrected time, so a correction's history leaves them out.
DERIVED = ("sort_key", "late", "shift_at")

_MINUTE = timedelta(minutes=1)
_STILL_ITS_ROUND = timedelta(minutes=30)


def as_shown(study: Study, row: AnyRow) -> dict[str, Any]:
    """The local day and time, as a form has them."""
    if row.observed_at is None:
        return {"day": row.observed_on, "time": None}
    local = row.observed_at.astimezone(study.zone)
    return {"day": local.date(), "time": _as_precise_as_form(study, local.time())}


def _as_precise_as_form(study: Study, when: time) -> time:
    """The looks of a run can be seconds apart."""
    return time(when.hour, when.minute, when.second if study.has.runs else 0)


def corrected(
    connection: Connection, study: Study, row: AnyRow, day: date | None, minute: time | None
) -> dict[str, Any]:
    """The columns that change with a new local day and minute."""
    if {"day": day, "time": minute} == as_shown(study, row):
        return {}
    if study.has.moments or not stores_whose_look(study):
        raise Invalid(_("In this study, an observation's time cannot be corrected."), "time")
    if day is None or day > study.today:
        raise Invalid(_("That day has not come yet. Check the date."), "day")
    if row.observed_at is None:
        if minute is not None:
            raise Invalid(_("This observation has no time of day. Correct only its date."), "time")
        values = {"observed_on": day, "day_name": None, "shift_at": None}
        order = {"sort_key": sort_key(study.zone, row.source, None, day)}
        return _changed(row, {**values, **order}, pilot.status_of(study, day=day))
    assert minute is not None
    at = _instant(study, day, minute)
    round_id, due_at = _round_at(connection, study, row, at)
    # A round falls due within its minute, and a look is not made before that.
    at = max(at, due_at) if due_at and _minute_of(due_at) == at else at
    timed = {
        "observed_at": at,
        "observed_on": row.observed_on and day,
        "round_id": round_id,
        "sort_key": sort_key(study.zone, row.source, at, None),
        "late": bool(due_at and at > due_at + study.window),
    }
    return _changed(row, timed, pilot.status_of(study, at, due_at, row.received_at))


def _changed(row: AnyRow, values: dict[str, Any], status: Status) -> dict[str, Any]:
    """A look can move into a pilot that was set aside, or out of it."""
    in_use = row.status in (Status.COUNTED, Status.SECOND_LOOK, Status.PILOT)
    if in_use and (status == Status.PILOT) != (row.status == Status.PILOT):
        values = values | {"status": status}
    return {name: value for name, value in values.items() if getattr(row, name) != value}


def _instant(study: Study, day: date, minute: time) -> datetime:
    wall = datetime.combine(day, _as_precise_as_form(study, minute))
    at = wall.replace(tzinfo=study.zone).astimezone(UTC)
    if at.astimezone(study.zone).replace(tzinfo=None) != wall:
        raise Invalid(_("The clocks skipped that time. Check the date and time."), "time")
    if at > clock.now():
        raise Invalid(_("That time has not come yet. Check the date and time."), "time")
    if at < clock.EPOCH:
        raise Invalid(_("That day is before 1970. Check the date."), "day")
    return at


def _round_at(
    connection: Connection, study: Study, row: AnyRow, at: datetime
) -> tuple[str | None, datetime | None]:
    """The look's round, and when that was due if it is scheduled.

    It joins the scheduled round whose window holds the new time. Otherwise a small change leaves
    it in its round, and a large one puts it in an unscheduled round of that minute.
    """
    if row.round_id is None or study.has.runs:
        return row.round_id, None
    own = select(rounds.c.id, rounds.c.due_at).where(rounds.c.study_id == study.id)
    was_due = connection.execute(own.where(rounds.c.id == row.round_id)).first()
    open_then = rounds.c.due_at.between(at - study.window, at + _MINUTE - clock.MICROSECOND)
    found = connection.execute(own.where(open_then, ~rounds.c.cancelled)).all()
    if found:
        one = max(found, key=lambda one: (one.id == row.round_id, one.due_at))
        return one.id, one.due_at
    known = [row.observed_at, *([was_due.due_at] if was_due else [])]
    if min(known) - study.window <= at <= max(known) + _STILL_ITS_ROUND:
        return row.round_id, was_due.due_at if was_due else None
    return schedule.round_id(study, at), None


def _minute_of(instant: datetime) -> datetime:
    return instant.replace(second=0, microsecond=0)

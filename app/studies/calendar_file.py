"""An observer's coming rounds as a calendar file, whose alarms ring on a locked phone."""

from datetime import datetime, timedelta

from icalendar import Alarm, Calendar, Event
from sqlalchemy import Connection, select, update

from app import clock
from app.errors import Conflict, Forbidden
from app.language import _
from app.store.tables import devices as device_table
from app.store.tables import rounds
from app.studies import devices, events
from app.studies.model import Study
from app.studies.storage import save

# A file cannot be called back, so it gives away no more of the schedule than this.
AHEAD = timedelta(days=7)
MAX_ROUNDS = 300


def offer(connection: Connection, study: Study, offered: bool, who: str) -> None:
    if offered != study.calendar_offered:
        save(connection, study, history=False, calendar_offered=offered)
        kind = "offered_calendars" if offered else "withheld_calendars"
        events.record(connection, study.id, who, kind)


def coming_rounds(connection: Connection, study: Study, device_id: int) -> bytes:
    """Notes what the device was given, so it needs a transaction that may write."""
    if not study.calendar_offered:
        raise Forbidden(
            _("The manager has switched calendar files off. Keep the screen on instead.")
        )
    now = clock.now()
    own = devices.own_rounds(study, devices.find(connection, study, device_id))
    coming = own.where(rounds.c.due_at > now, rounds.c.due_at <= now + AHEAD)
    found = connection.execute(coming.order_by(rounds.c.due_at).limit(MAX_ROUNDS)).all()
    this_device = device_table.c.id == device_id
    earlier = connection.scalar(select(device_table.c.calendar).where(this_device)) or {}
    given = {key: at for key, micros in earlier.items() if (at := clock.from_micros(micros)) > now}
    given.update(map(tuple, found))
    if not given:
        raise Conflict(_("You have no round in the next 7 days. Ask the manager for a schedule."))
    stored = {key: clock.to_micros(at) for key, at in given.items()}
    connection.execute(update(device_table).where(this_device).values(calendar=stored))
    # A calendar keeps what a later file leaves out, so rounds that are gone must be named.
    still_due = own.with_only_columns(rounds.c.id).where(rounds.c.due_at.between(now, now + AHEAD))
    standing = set(connection.scalars(still_due))
    calendar = Calendar(version="2.0", prodid="-//Snapread//EN")
    for round_id, due_at in sorted(given.items(), key=lambda one: one[1]):
        calendar.add_component(_event(study, round_id, due_at, gone=round_id not in standing))
    return bytes(calendar.to_ical())


def _event(study: Study, round_id: str, due_at: datetime, *, gone: bool) -> Event:
    """With the round's id and a higher sequence, it replaces the event of an earlier file."""
    title = _("Round: %(title)s", title=study.title)
    event = Event(uid=round_id, transp="TRANSPARENT", status="CANCELLED" if gone else "CONFIRMED")
    event.add("summary", _("Cancelled: %(title)s", title=study.title) if gone else title)
    event.add("sequence", study.setup_revision)
    event.add("class", "PRIVATE")
    for name, moment in (("dtstamp", clock.now()), ("dtstart", due_at)):
        event.add(name, moment.replace(microsecond=0))
    event.add("duration", study.window)
    if not gone:
        # Outlook keeps only one alarm of an event. The warning's leaves time to walk there.
        alarm = Alarm(action="DISPLAY", description=title)
        alarm.add("trigger", timedelta(seconds=-study.warning_seconds))
        event.add_component(alarm)
    return event

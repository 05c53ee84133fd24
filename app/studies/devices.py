"""The tablets that have joined a study, and the part of the work that each one has."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from datetime import datetime, timedelta
from typing import Any, NamedTuple

from sqlalchemy import Connection, bindparam, select, update

from app import bidi, clock
from app.errors import Invalid, NotFound
from app.language import _
from app.scheduling.working_time import shift_label
from app.store.database import AnySelect
from app.store.tables import credentials, devices, rounds
from app.studies import privacy
from app.studies.colours import shaded
from app.studies.model import Study
from app.studies.shifts import crews, own_shifts
from app.studies.storage import save

MAX_ROUNDS_AHEAD = 600
_ROUNDS_BEHIND = 100
_SECONDS_APART = 37

_NOTE_CONTACT = update(devices).where(devices.c.id.in_(bindparam("ids", expanding=True)))


class Contact(NamedTuple):
    device_id: int
    waiting: int
    refused: int


class Device(NamedTuple):
    """`subject_ids` and `shifts` are None for all of them."""

    id: int
    observer: str
    subject_ids: list[int] | None
    shifts: list[str] | None
    last_contact_at: datetime | None
    waiting: int
    refused: int


_JOINED = (
    select(devices.c.id, credentials.c.label, *(devices.c[name] for name in Device._fields[2:]))
    .join_from(devices, credentials)
    .where(credentials.c.study_id == bindparam("study"), credentials.c.revoked_at.is_(None))
    .order_by(devices.c.id)
)


def note_contacts(connection: Connection, contacts: Sequence[Contact]) -> None:
    """One statement for all the devices that report the same, as most do."""
    alike = defaultdict(list)
    for device_id, waiting, refused in contacts:
        alike[waiting, refused].append(device_id)
    for (waiting, refused), ids in alike.items():
        seen = {"last_contact_at": clock.now(), "waiting": waiting, "refused": refused}
        connection.execute(_NOTE_CONTACT, seen | {"ids": ids})


def joined(connection: Connection, study: Study, device_id: int | None = None) -> list[Device]:
    query = _JOINED if device_id is None else _JOINED.where(devices.c.id == device_id)
    found = [Device(*row) for row in connection.execute(query, {"study": study.id}).all()]
    return [_up_to_date(study, one) for one in found]


def _up_to_date(study: Study, device: Device) -> Device:
    ids = device.subject_ids and [*dict.fromkeys(map(study.subject_for, device.subject_ids))]
    # An assignment that the set-up has outgrown falls back to everything, never to nothing.
    shifts = device.shifts and [one for one in shift_labels(study) if one in device.shifts]
    return device._replace(subject_ids=ids, shifts=shifts or None)


def find(connection: Connection, study: Study, device_id: int) -> Device:
    found = joined(connection, study, device_id)
    if not found:
        raise NotFound(_("This device is no longer in the study."))
    return found[0]


def shift_labels(study: Study) -> list[str]:
    """Those that can still have rounds, which includes a night shift that began yesterday."""
    lasting = (one for one in study.past.working_times if one.until >= study.today)
    shifts = [shift for one in lasting for shift in one.shifts] + study.working_days.shifts
    return list(dict.fromkeys(map(shift_label, shifts)))


def follow_shifts(connection: Connection, study: Study, heirs: Mapping[str, list[str]]) -> None:
    """After a change of shifts, each observer has those that took over from their own."""
    for row in connection.execute(_JOINED, {"study": study.id}).all():
        own = {new for old in row.shifts or () for new in (old, *heirs.get(old, ()))}
        if kept := [label for label in shift_labels(study) if label in own]:
            connection.execute(update(devices).where(devices.c.id == row.id).values(shifts=kept))


def assign(
    connection: Connection, study: Study, device_id: int, subject_ids: list[int], shifts: list[str]
) -> None:
    """A device that is given everything also gets whatever is added later."""
    find(connection, study, device_id)
    values: dict[str, Any] = {}
    for column, none_ticked, chosen, offered in (
        (
            "subject_ids",
            _("Tick at least one area for this observer.")
            if study.has.areas
            else _("Tick at least one subject for this observer."),
            subject_ids,
            _active_ids(study),
        ),
        ("shifts", _("Tick at least one shift for this observer."), shifts, shift_labels(study)),
    ):
        kept = [one for one in offered if one in chosen]
        if offered and not kept:
            raise Invalid(none_ticked)
        if column == "subject_ids":
            privacy.refuse_part(study, kept)
        values[column] = None if kept == offered else kept
    connection.execute(update(devices).where(devices.c.id == device_id).values(values))
    save(connection, study, history=False)


def _active_ids(study: Study) -> list[int]:
    return [one.id for one in study.active_subjects]


def briefing_version(study: Study, device_id: int = 0) -> str:
    """Changes with the set-up, and by the hour so that the rounds ahead are topped up.

    Each device has its own second in the hour, or all would ask at once.
    """
    seconds = int(clock.now().timestamp()) + device_id * _SECONDS_APART
    return f"{study.setup_revision}-{seconds // 3600}"


def own_rounds(study: Study, device: Device) -> AnySelect:
    """The id and time of each round that this device is to observe."""
    own = select(rounds.c.id, rounds.c.due_at).where(
        rounds.c.study_id == study.id, ~rounds.c.cancelled
    )
    if device.shifts:
        own = own.where(rounds.c.shift.in_(device.shifts))
    if study.has_crews and (listed := set(crews.on_list(study, device.subject_ids))):
        starts = {label: own_shifts.start_of(label) for label in shift_labels(study)}
        idle = [label for label, start in starts.items() if listed.isdisjoint(study.crew_of(start))]
        own = own.where(rounds.c.shift.not_in(idle))
    return own


def briefing(connection: Connection, study: Study, device_id: int) -> dict[str, Any]:
    """All that a tablet needs in order to work with no network. It holds no shares."""
    device, now = find(connection, study, device_id), clock.now()
    own = own_rounds(study, device)
    subjects = crews.on_list(study, device.subject_ids)
    behind = own.where(rounds.c.due_at.between(now - timedelta(days=1), now))
    ahead = own.where(rounds.c.due_at > now).order_by(rounds.c.due_at).limit(MAX_ROUNDS_AHEAD)
    due = [
        *reversed(
            connection.execute(behind.order_by(rounds.c.due_at.desc()).limit(_ROUNDS_BEHIND)).all()
        ),
        *connection.execute(ahead),
    ]
    shown = ("id", "name", "group", "definition", "colour", "rated")
    activities = shaded(study).active_activities
    # With no round to come, a file still cancels those of an earlier one.
    given = connection.scalar(select(devices.c.calendar).where(devices.c.id == device_id)) or {}
    to_cancel = max(given.values(), default=0) > clock.to_micros(now)
    times = (due_at for _key, due_at in due)
    with_calendar = study.calendar_offered and (to_cancel or (due and due[-1].due_at > now))
    return {
        "calendar": f"/observe/{study.id}/rounds.ics" if with_calendar else None,
        "version": briefing_version(study, device_id),
        "title": study.title,
        "status": study.status,
        "timezone": study.timezone,
        "anonymous": study.anonymous,
        "windowMs": study.window_minutes * 60_000,
        "warningMs": study.warning_seconds * 1000,
        "activities": [
            {key: getattr(a, key) for key in shown} | {"name": bidi.contained(a.name)}
            for a in activities
        ],
        "subjects": [{"id": s.id, "name": bidi.contained(s.name)} for s in subjects],
        "rounds": [[key, clock.to_micros(due_at) // 1000] for key, due_at in due],
    } | ({"crews": crews.timeline(study, subjects, times)} if study.has_crews else {})

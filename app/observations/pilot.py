"""What belongs to a pilot that was set aside, by whichever way and however late it comes."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import date, datetime

from sqlalchemy import Connection, func, select, true

from app import clock
from app.language import N_, ngettext
from app.store.database import AnyRow, chunks
from app.store.observation_tables import SHOWN, SHOWN_VISITS, observations, visits
from app.store.tables import imports, rounds
from app.studies.model import Status, Study

# A study, a round's id if there is one, and the time of one look.
Look = tuple[Study, object, datetime | None]
Starts = Mapping[tuple[int, str], datetime]

REASON = N_("This belongs to the pilot, which was set aside. It is kept, and does not count.")


def belongs(study: Study, *moments: datetime | None, day: date | None = None) -> bool:
    """`moments` are what is known of when it was made, and of when its round began.

    The earliest decides, so a round stays whole. With only a `day`, all of that day must lie in
    the pilot. What has neither is entered afterwards, and counts.
    """
    ended = study.pilot_ended_at
    if ended is None:
        return False
    if known := [one for one in moments if one]:
        return min(known) <= ended
    return day is not None and day < ended.astimezone(study.zone).date()


def status_of(study: Study, *moments: datetime | None, day: date | None = None) -> Status:
    return Status.PILOT if belongs(study, *moments, day=day) else Status.COUNTED


def round_starts(connection: Connection, looks: Iterable[Look]) -> Starts:
    """When each round came due or had its first look, among these and the stored ones."""
    starts: dict[tuple[int, str], datetime] = {}
    for study, round_id, at in looks:
        if study.pilot_ended_at and round_id and at and at >= clock.EPOCH:
            key = study.id, str(round_id)
            starts[key] = min(at, starts.get(key, at))
    for chunk in chunks({round_id for _study, round_id in starts}):
        for table, named, time, shown in (
            (rounds, rounds.c.id, rounds.c.due_at, true()),
            (observations, observations.c.round_id, observations.c.observed_at, SHOWN),
            (visits, visits.c.round_id, visits.c.observed_at, SHOWN_VISITS),
        ):
            query = select(table.c.study_id, named, time).where(named.in_(chunk), shown)
            for study_id, round_id, at in connection.execute(query).all():
                if at and (key := (study_id, round_id)) in starts:
                    starts[key] = min(at, starts[key])
    return starts


def statuses_of_stored(
    connection: Connection, study: Study, rows: Sequence[AnyRow]
) -> list[Status]:
    """For observations or visits that were held or void, and come into use."""
    starts = round_starts(connection, [(study, row.round_id, row.observed_at) for row in rows])
    statuses = []
    for row in rows:
        stored = row._asdict()
        # The pilot took all that the study held when it ended, with or without a date.
        early = belongs(study, stored.get("received_at"))
        moments = row.observed_at, stored.get("shift_at"), starts.get((study.id, row.round_id))
        made = status_of(study, *moments, day=stored.get("observed_on"))
        statuses.append(Status.PILOT if early else made)
    return statuses


def held_count(connection: Connection, study: Study) -> int:
    """How many held observations would go into the pilot if they were accepted."""
    if study.pilot_ended_at is None:
        return 0
    held = observations.c.study_id == study.id, observations.c.status == Status.HELD
    rows = connection.execute(select(observations).where(*held)).all()
    return statuses_of_stored(connection, study, rows).count(Status.PILOT)


def on_its_side(study: Study, rounded: datetime, exact: datetime) -> datetime:
    """A time that was rounded down, stopped short of falling into the pilot."""
    ended = study.pilot_ended_at
    return ended + clock.MICROSECOND if ended and rounded <= ended < exact else rounded


def notice(n: int) -> str:
    if not n:
        return ""
    return ngettext(
        "%(count)s observation went into the pilot, which was set aside, and will not count.",
        "%(count)s observations went into the pilot, which was set aside, and will not count.",
        n,
    )


def notice_of_import(connection: Connection, study: Study, import_id: int | None = None) -> str:
    """What to tell the person who entered a file or a paper form. Mostly nothing.

    Without `import_id` it is of the latest one, and the study must be locked.
    """
    if study.pilot_ended_at is None:
        return ""
    latest = select(func.max(imports.c.id)).where(imports.c.study_id == study.id)
    import_id = import_id or connection.scalar(latest)
    o, last_day = observations.c, study.pilot_ended_at.astimezone(study.zone).date()
    total = select(func.sum(o["count"])).where(o.study_id == study.id, o.import_id == import_id)
    aside = connection.scalar(total.where(o.status == Status.PILOT))
    untimed = o.observed_at.is_(None), o.shift_at.is_(None), o.observed_on == last_day
    parts = [notice(int(aside or 0))]
    if unsure := connection.scalar(total.where(o.status == Status.COUNTED, *untimed)):
        parts.append(
            ngettext(
                "%(count)s observation with no time, from the day on which the pilot "
                "ended, will count. If that is wrong, undo it under Import and export.",
                "%(count)s observations with no time, from the day on which the pilot "
                "ended, will count. If that is wrong, undo it under Import and export.",
                int(unsure),
            )
        )
    return " ".join(filter(None, parts))

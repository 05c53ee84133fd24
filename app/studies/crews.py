"""A different crew in each shift: change who works when, and tell the tablets."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import date, datetime, time, timedelta
from itertools import takewhile
from typing import Any

from sqlalchemy import Connection, update

from app import clock
from app.scheduling.clock import as_datetime, real_span
from app.scheduling.plan import SchedulePlan, rounds_by_shift, shift_starts
from app.scheduling.shift_changes import moved_starts
from app.scheduling.working_time import Shift, shift_label, weekly_hours
from app.store.tables import subjects
from app.studies import own_shifts
from app.studies.model import Study, Subject, save

# How far ahead a tablet with no network knows the crew of a round that is not scheduled.
_AHEAD = timedelta(days=14)


def labels_by_start(study: Study) -> dict[str, str]:
    """Shifts that start at the same time on different weekdays have one crew."""
    found: dict[str, set[str]] = {}
    for shift in study.schedule.shifts if study.schedule else ():
        found.setdefault(f"{shift.start:%H:%M}", set()).add(shift_label(shift))
    return {start: ", ".join(sorted(found[start])) for start in sorted(found)}


def offered(study: Study) -> dict[str, str]:
    """`labels_by_start`, or nothing while there is no choice to make."""
    labels = labels_by_start(study)
    return labels if len(labels) > 1 or in_no_shift(study) else {}


def starts_of(times: Iterable[time] | None) -> own_shifts.Starts:
    return tuple(sorted({f"{one:%H:%M}" for one in times or ()})) or None


def empty_shifts(study: Study) -> list[str]:
    if not (study.has_crews and study.active_subjects):
        return []
    return [label for start, label in labels_by_start(study).items() if not study.crew_of(start)]


def in_no_shift(study: Study) -> list[Subject]:
    starts = tuple(labels_by_start(study))
    return [one for one in study.active_subjects if not own_shifts.overlap(one.shifts, starts)]


def mean_size(study: Study) -> float:
    """The looks of a round, on average over a week's shifts."""
    if study.has.moments or not (study.has_crews and study.schedule):
        return study.looks_per_round
    plan = study.schedule
    rounds = [len(s.weekdays) * k for s, k in zip(plan.shifts, rounds_by_shift(plan), strict=True)]
    sizes = [len(study.crew_of(f"{one.start:%H:%M}")) for one in plan.shifts]
    return sum(k * size for k, size in zip(rounds, sizes, strict=True)) / sum(rounds) or 1


def history_with(
    study: Study, subject: Subject, starts: own_shifts.Starts, since: int
) -> own_shifts.History:
    """The subject's history, with `starts` of the latest working time from `since` on."""
    return own_shifts.changed(subject.shift_history, since, starts)


def follow_shifts(
    connection: Connection, study: Study, new: Sequence[Shift], first_day: date | None
) -> None:
    """A crew stays with a shift whose times change. With no `first_day`, they always were so."""
    if not (study.has_crews and study.schedule):
        return
    moved = moved_starts(study.schedule.shifts, new)
    if all(heirs == [start] for start, heirs in moved.items()):
        return

    def heirs_of(starts: Sequence[str] | None) -> own_shifts.Starts:
        return tuple(sorted({h for one in starts or () for h in moved.get(one) or [one]})) or None

    since, followed = first_day and _handover(study, first_day), []
    for one in study.subjects:
        history = one.shift_history
        if since:
            history = own_shifts.changed(history, since, heirs_of(one.shifts))
        elif history:
            history = [[at, heirs_of(starts)] for at, starts in history]
        if history != one.shift_history:
            own = update(subjects).where(subjects.c.id == one.id)
            connection.execute(own.values(shift_history=history))
        followed.append(replace(one, shift_history=history))
    study.subjects = followed
    save(connection, study)


def _handover(study: Study, first_day: date) -> int:
    """When the old working time ends: the night shift of the day before runs to its end."""
    eve = first_day - timedelta(days=1)
    shifts = study.schedule.shifts if study.schedule else []
    ends = [
        as_datetime(real_span(one, eve, study.zone)[1])
        for one in shifts
        if eve.isoweekday() in one.weekdays
    ]
    return clock.to_micros(max([datetime.combine(first_day, time(), study.zone), *ends]))


def timeline(
    study: Study, listed: Sequence[Subject], due: Iterable[datetime]
) -> dict[str, list[Any]]:
    """For a tablet. Each of `changes` is a time in milliseconds, and a place in `lists`."""
    now = clock.now()
    instants = {*due, *(one for one in _changes(study, listed) if one <= now + _AHEAD)}
    places: dict[tuple[int, ...], int] = {}
    changes: list[list[int]] = []
    for instant in sorted(instants):
        shift = study.shift_at(instant)
        # In a break the crew is that of the round before it.
        if shift is None:
            continue
        crew = tuple(one.id for one in listed if one.works(shift, instant))
        place = places.setdefault(crew, len(places))
        if not changes or changes[-1][1] != place:
            changes.append([clock.to_micros(instant) // 1000, place])
    return {"lists": [list(crew) for crew in places], "changes": changes}


def _changes(study: Study, listed: Sequence[Subject]) -> Iterable[datetime]:
    now = clock.now()
    yield now
    for since in {entry[0] for one in listed for entry in one.shift_history or ()}:
        if (instant := clock.EPOCH + since * clock.MICROSECOND) > now - timedelta(days=1):
            yield instant
    if plan := study.schedule:
        worked = shift_starts(plan, study.zone, study.today - timedelta(days=1))
        yield from takewhile(lambda start: start <= now + _AHEAD, (one.start for one in worked))


def part_worked(study: Study, plan: SchedulePlan) -> float:
    """The part of the plan's working time that a subject is there for, on average."""
    if not (study.has_crews and study.active_subjects):
        return 1
    hours = [(f"{one.start:%H:%M}", weekly_hours([one])) for one in plan.shifts]
    worked = sum(own * len(study.crew_of(start)) for start, own in hours)
    return worked / len(study.active_subjects) / weekly_hours(plan.shifts) if worked else 1

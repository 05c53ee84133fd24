"""A different crew in each shift: change who works when, and tell the tablets."""

from bisect import bisect_right
from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import datetime, time, timedelta
from itertools import takewhile
from typing import Any

from sqlalchemy import Connection, update

from app import clock
from app.scheduling.clock import as_datetime, real_span
from app.scheduling.history import EarlierShifts, Past
from app.scheduling.plan import SchedulePlan, rounds_by_shift, shift_starts
from app.scheduling.shift_changes import moved_starts
from app.scheduling.working_time import Shift, shift_label, weekly_hours
from app.store.tables import subjects
from app.studies import privacy
from app.studies.model import Study, Subject
from app.studies.shifts import own_shifts
from app.studies.storage import save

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


def on_list(study: Study, subject_ids: Iterable[int] | None) -> list[Subject]:
    """An observer's part. One that the set-up has outgrown falls back to all, never to none."""
    ids = set(subject_ids or ())
    own = [one for one in study.active_subjects if one.id in ids]
    return own if own and privacy.allows_part(study, set(own)) else study.active_subjects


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
    """The subject's history, with `starts` of the latest working time from `since` on.

    Under a working time that held until later, it works the shifts that those took over from.
    """
    steps, later = [], study.schedule.shifts if study.schedule else []
    for earlier in reversed(study.past.working_times):
        if (end := _end_of(study, earlier)) <= since:
            break
        steps.append((end, starts))
        moved = moved_starts(earlier.shifts, later).items()
        starts = tuple(old for old, new in moved if set(new) & set(starts or ())) or starts
        later = earlier.shifts
    history = own_shifts.changed(subject.shift_history, since, starts)
    for step in reversed(steps):
        history = own_shifts.changed(history, *step)
    return history


def follow_shifts(connection: Connection, study: Study, new: Sequence[Shift], past: Past) -> None:
    """A crew stays with a shift whose times change. Call it before `new` and `past` are stored."""
    if not (study.has_crews and study.schedule):
        return
    since = _end_of(study, past.working_times[-1]) if past.working_times else own_shifts.ALL_ALONG
    old = [*(one.shifts for one in study.past.working_times), study.schedule.shifts]
    ends = [_end_of(study, one) for one in study.past.working_times]
    moves = [moved_starts(shifts, new) for shifts in old]
    followed = []
    for one in study.subjects:
        history = one.shift_history
        for at in sorted({since, *ends, *(entry[0] for entry in history or ())}):
            if at >= since:
                moved = moves[bisect_right(ends, at)]
                starts = own_shifts.at(one.shift_history, at) or ()
                heirs = {heir for start in starts for heir in moved.get(start) or [start]}
                history = own_shifts.changed(history, at, tuple(sorted(heirs)) or None)
        if history != one.shift_history:
            own = update(subjects).where(subjects.c.id == one.id)
            connection.execute(own.values(shift_history=history))
        followed.append(replace(one, shift_history=history))
    study.subjects = followed
    save(connection, study)


def _end_of(study: Study, earlier: EarlierShifts) -> int:
    """The night shift of its last day runs to its end."""
    last_day = earlier.until - timedelta(days=1)
    ends = [
        as_datetime(real_span(one, last_day, study.zone)[1])
        for one in earlier.shifts
        if last_day.isoweekday() in one.weekdays
    ]
    return clock.to_micros(max([datetime.combine(earlier.until, time(), study.zone), *ends]))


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

"""How many people of the roster are at work in a shift."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator
from datetime import date
from typing import Any

from app import clock
from app.studies.model import ALWAYS, MomentOutcome, Study, Subject
from app.studies.shifts import own_shifts


def _in_shift(person: Subject, shift: str) -> Iterator[tuple[int | None, int | None]]:
    """The person's spells, cut down to the times in which the shift was theirs."""
    for since, until in own_shifts.periods(person.shift_history, own_shifts.start_of(shift)):
        for start, end in person.spells or ALWAYS:
            first, last = max(since, start or 0), min(filter(None, (until, end)), default=None)
            if last is None or first <= last:
                yield first, last


def people(
    study: Study, moments: Iterable[Any], shift: str, days: tuple[date, date], person: int | None
) -> float:
    """Those on the roster at the shift's moments, times the part of these that was valid.

    Whoever has left is off the roster, so their moments are not taken off a second time.
    """
    on_roster = [one for one in moments if one.outcome != MomentOutcome.LEFT]
    own = [
        one
        for one in on_roster
        if one.shift == shift and days[0] <= one.due_at.astimezone(study.zone).date() <= days[1]
    ]
    roster = [one for one in study.subjects if person in (None, one.id)]
    if not own:
        start = own_shifts.start_of(shift)
        crew = [one for one in roster if own_shifts.overlap(one.shifts, (start,))]
        return sum(not one.retired or one.id == person for one in crew)
    times = sorted(clock.to_micros(one.due_at) for one in own)
    present = sum(
        bisect_right(times, end or times[-1]) - bisect_left(times, start or times[0])
        for one in roster
        for start, end in _in_shift(one, shift)
    )
    absent = [
        one.outcome == MomentOutcome.ABSENT for one in own if person in (None, one.subject_id)
    ]
    # An anonymous study's absences have no moment, so every shift gets the same part of them.
    part = sum(absent) / max(1, len(absent)) + study.absences / len(on_roster)
    return present / len(times) * (1 - part)

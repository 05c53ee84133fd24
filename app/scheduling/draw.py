"""Turn a plan and a seed into the moments of its rounds."""

from datetime import date, datetime
from math import ceil
from typing import NamedTuple
from zoneinfo import ZoneInfo

from app import words
from app.errors import Invalid
from app.language import _, ngettext
from app.scheduling import methods
from app.scheduling.clock import as_datetime, working_spans
from app.scheduling.limits import check_limits
from app.scheduling.plan import (
    MAX_SEED,
    SchedulePlan,
    rounds_by_shift,
    sample_count,
    weekly_pattern,
)
from app.scheduling.seeded_random import Stream
from app.scheduling.working_time import Span, shift_label
from app.scheduling.written_days import in_figures


class Moment(NamedTuple):
    due_at: datetime
    shift: int  # Index into the plan's shifts.
    sample: int | None  # From 0, under repeated systematic sampling only.


class _DatedShift(NamedTuple):
    day: date
    shift: int
    spans: list[Span]
    length: int
    worked: bool
    rounds: int
    samples: int

    @property
    def places(self) -> int:
        """The rounds drawn, before repeated samples are thinned to the number wanted."""
        return self.samples * ceil(self.rounds / self.samples)


def check(plan: SchedulePlan, tz: ZoneInfo) -> None:
    """Raise what `draw` would raise, without drawing."""
    _dated_shifts(plan, tz)


def draw(plan: SchedulePlan, tz: ZoneInfo, seed: int, *, exact: bool = False) -> list[Moment]:
    """Every round in order. Within a shift, every working second is equally likely to have one.

    With `exact` that holds across shifts too: each gets its part, rounded at random.
    """
    if not 0 <= seed <= MAX_SEED:
        raise Invalid(
            _("The seed is out of range. Enter 0 to %(most)s, or none.", most=MAX_SEED), "seed"
        )
    shifts, gap = _dated_shifts(plan, tz, seed if exact else None), _gap(plan)
    moments = []
    seconds: list[int] = []
    for before, dated in zip([None, *shifts], shifts, strict=False):
        stream = Stream(f"{seed}/{dated.day}/{plan.shifts[dated.shift].start:%H:%M}")
        pause = dated.spans[0][0] - before.spans[-1][1] if before else gap
        # Rounds in different shifts are at least pause + 1 seconds apart anyway.
        if before and pause + 1 < gap:
            entry = methods.handover(
                stream, seconds, before.length, dated.length, gap, pause, dated.places
            )
        else:
            entry = stream.below(dated.length)
        seconds = _place(plan, stream, dated, entry)
        if dated.worked:
            moments += _moments(plan, stream, dated, seconds)
    return moments


def rounded_at_random(stream: Stream, numerator: int, denominator: int) -> int:
    """The fraction rounded down or up, so that on average it is exact."""
    return (numerator + stream.below(denominator)) // denominator


def _gap(plan: SchedulePlan) -> int:
    """In whole seconds, and at least one so that no two rounds share an instant."""
    return max(1, ceil(round(plan.min_gap_minutes * 60, 6)))


def _place(plan: SchedulePlan, stream: Stream, dated: _DatedShift, entry: int) -> list[int]:
    length, rounds, gap = dated.length, dated.places, _gap(plan)
    match plan.method:
        case "random":
            return methods.on_circle(stream, length, rounds, gap, entry)
        case "stratified":
            return methods.stratified(stream, length, rounds, gap, entry)
        case "systematic":
            return methods.systematic(stream, length, rounds, gap, entry)
        case "repeated_systematic":
            return methods.systematic(stream, length, rounds, gap, entry, dated.samples)


def _moments(
    plan: SchedulePlan, stream: Stream, dated: _DatedShift, seconds: list[int]
) -> list[Moment]:
    if plan.method != "repeated_systematic":
        return [Moment(instant_of(dated.spans, second), dated.shift, None) for second in seconds]
    kept = methods.label_and_thin(stream, seconds, dated.samples, dated.rounds, sample_count(plan))
    return [Moment(instant_of(dated.spans, second), dated.shift, sample) for second, sample in kept]


def instant_of(spans: list[Span], second: int) -> datetime:
    for start, end in spans:
        if second < end - start:
            break
        second -= end - start
    return as_datetime(start + second)


def _dated_shifts(
    plan: SchedulePlan, tz: ZoneInfo, exact_seed: int | None = None
) -> list[_DatedShift]:
    """The shifts to draw, in order.

    A gap ties a shift to the one before. Days off then stay in the list, so that adding one
    changes no other day.
    """
    check_limits(plan)
    days_off, gap, each = set(plan.days_off), _gap(plan), rounds_by_shift(plan)
    samples = sample_count(plan) if plan.method == "repeated_systematic" else 1
    shifts, works, longest = [], False, 60 * max(plan.shift_minutes, default=0)
    for day, index in weekly_pattern(plan, plan.first_day, plan.last_day):
        spans = working_spans(plan.shifts[index], day, tz)
        length = sum(end - start for start, end in spans)
        works, rounds = works or bool(length and day not in days_off), each[index]
        if exact_seed is not None:
            stream = Stream(f"{exact_seed}/{day}/{plan.shifts[index].start:%H:%M}/count")
            if not (rounds := rounded_at_random(stream, plan.rounds_per_shift * length, longest)):
                continue
        dated = _DatedShift(
            day, index, spans, length, day not in days_off, rounds, min(samples, rounds)
        )
        if length < dated.places * gap:
            # A shift that a clock change skips altogether is simply not worked.
            if dated.worked and length:
                raise _no_room(plan, dated)
        elif dated.worked or gap > 1:
            shifts.append(dated)
    if not works:
        raise Invalid(
            _(
                "There is no working time from %(first)s to %(last)s. Add a shift on one of "
                "those weekdays, remove a day off or choose other days.",
                first=in_figures(plan.first_day),
                last=in_figures(plan.last_day),
            ),
            "shifts",
        )
    return shifts


def _no_room(plan: SchedulePlan, dated: _DatedShift) -> Invalid:
    where = {
        "shift": shift_label(plan.shifts[dated.shift]),
        "day": in_figures(dated.day),
        "minutes": words.plain(round(dated.length / 60, 2), grouped=False),
    }
    if _gap(plan) == 1:
        problem = ngettext(
            "%(count)s round does not fit in the shift %(shift)s on %(day)s, which has "
            "%(minutes)s working minutes.",
            "%(count)s rounds do not fit in the shift %(shift)s on %(day)s, which has "
            "%(minutes)s working minutes.",
            dated.rounds,
            **where,
        )
        return Invalid(f"{problem} {_remedy(plan, dated)}", "rounds_per_shift")
    problem = ngettext(
        "%(count)s round does not fit with a gap of %(gap)s minutes in the shift "
        "%(shift)s on %(day)s, which has %(minutes)s working minutes.",
        "%(count)s rounds do not fit with a gap of %(gap)s minutes in the shift "
        "%(shift)s on %(day)s, which has %(minutes)s working minutes.",
        dated.rounds,
        gap=words.plain(plan.min_gap_minutes, grouped=False),
        **where,
    )
    return Invalid(f"{problem} {_remedy(plan, dated)}", "min_gap_minutes")


def _remedy(plan: SchedulePlan, dated: _DatedShift) -> str:
    rounds, gap = dated.rounds, _gap(plan)
    most = dated.length // gap
    if rounds <= most:
        return _(
            "Shorten the gap, or choose a number of repeated samples that divides %(rounds)s.",
            rounds=rounds,
        )
    if rounds != plan.rounds_per_shift and most:
        return _("Shorten the gap, or choose fewer rounds.")
    if gap == 1:
        return _("Choose at most %(most)s.", most=most)
    if most:
        return _("Shorten the gap, or choose at most %(most)s.", most=most)
    return _("Shorten the gap.")

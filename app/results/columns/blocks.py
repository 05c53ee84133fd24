"""Whole rounds of observations as immutable columns, with all that is derived from them."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from functools import cached_property
from typing import Any, Self

import numpy as np
from sqlalchemy import BigInteger, type_coerce

from app import clock
from app.observations.counting import slot_of
from app.observations.rows import TALLY_KEY
from app.results.columns.page_order import Ordered, page_order
from app.scheduling.working_days import WorkingDays, working_day
from app.scheduling.working_time import shift_at, shift_label
from app.stats.arrays import Bools, Ints
from app.stats.coded_column import Coded, Coder, combined
from app.store.database import AnyRow
from app.store.observation_tables import observations
from app.studies.model import Study
from app.studies.sums.array_sums import NO_ROUND, slots_of_rounds

MINUTE = 60_000_000
_MONDAY = date(2024, 1, 1)
# A Python object with its entries in a list and a dict: measured on round ids, the largest.
_BYTES_A_VALUE = 170
# Beside its codes: `seqs`, `sort_keys`, `rounds` and `in_rounds`.
_BYTES_A_ROW = 25

_o = observations.c
_CODED = {
    "round": _o.round_id,
    "activity": _o.activity_id,
    "subject": _o.subject_id,
    "observer": _o.observer,
    "source": _o.source,
    "day": _o.observed_on,
    "minute": type_coerce(_o.observed_at, BigInteger) // MINUTE,
    "weight": _o["count"],
    "late": _o.late,
    "rating": _o.rating,
    "day_name": _o.day_name,
    "shift_at": type_coerce(_o.shift_at, BigInteger),
    "answers": _o.answers,
    "hour": _o.minute_of_day // 60,
}
SELECTED = (*_CODED.values(), _o.seq, _o.sort_key)


@dataclass(frozen=True, eq=False)
class Block:
    """Rows are in order of `sort_key` and `seq`.

    No round is split between blocks, so what is derived from one holds whatever others contain.
    """

    columns: dict[str, Coded]
    seqs: Ints
    sort_keys: Ints

    @classmethod
    def of(
        cls,
        study: Study,
        scheduled: Mapping[str, AnyRow],
        batches: Iterable[Iterable[Sequence[Any]]],
    ) -> Self:
        """Each batch has a list of values for each of `SELECTED`. `scheduled` are rounds by id."""
        coders, numbers = {name: Coder() for name in _CODED}, [np.zeros((2, 0), np.int64)]
        for batch in map(iter, batches):
            for coder in coders.values():
                coder.add(next(batch))
            numbers.append(np.array(list(batch), np.int64))
        seqs, sort_keys = np.concatenate(numbers, axis=1)
        columns = {name: coders.pop(name).result() for name in _CODED}
        _derive(columns, study, scheduled, sort_keys)
        return cls(columns, seqs, sort_keys)._sorted()

    def __len__(self) -> int:
        return len(self.seqs)

    @cached_property
    def last_seq(self) -> int:
        return int(self.seqs.max(initial=0))

    @cached_property
    def counts(self) -> dict[int, int]:
        """By activity."""
        activity, weights = self.columns["activity"], self.columns["weight"].numbers()
        sums = np.bincount(activity.narrow, weights).astype(np.int64)
        return dict(zip(activity.values, sums.tolist(), strict=True))

    @cached_property
    def rounds(self) -> Ints:
        return _round_numbers(self.columns["round"])

    @cached_property
    def in_rounds(self) -> Bools:
        return np.not_equal(self.rounds, NO_ROUND)

    @cached_property
    def on_pages(self) -> Ordered:
        """Tallies are on no page. The arrays are views of this block's."""
        rows = slice(np.searchsorted(self.sort_keys, TALLY_KEY, "right"), None)
        coded = (self.columns[name] for name in ("activity", "own_slot"))
        views = (Coded(one.values, one.narrow[rows]) for one in coded)
        return Ordered(self.seqs[rows], self.sort_keys[rows], self.rounds[rows], *views)

    @cached_property
    def size(self) -> int:
        """In bytes, roughly, with room for all that is cached on first use."""
        coded = (c.narrow.nbytes + _BYTES_A_VALUE * len(c.values) for c in self.columns.values())
        round_starts = 8 * len(self.columns["round"].values)
        return _BYTES_A_ROW * len(self) + round_starts + sum(coded)

    def without(self, round_ids: Iterable[str], seqs: Iterable[int]) -> Self:
        """Itself, if it has none of these."""
        rounds = self.columns["round"]
        codes = [rounds.index[one] for one in round_ids if one in rounds.index]
        seqs = [one for one in seqs if one <= self.last_seq]
        if not (codes or seqs):
            return self
        gone: Bools = np.isin(rounds.narrow, codes) | np.isin(self.seqs, seqs)
        return self._taken(np.flatnonzero(~gone)) if gone.any() else self

    def emptied(self) -> Self:
        return self._taken(np.arange(0))

    def merged(self, other: Self) -> Self:
        if not len(other):
            return self
        columns = {name: own.followed_by(other.columns[name]) for name, own in self.columns.items()}
        seqs = np.concatenate([self.seqs, other.seqs])
        sort_keys = np.concatenate([self.sort_keys, other.sort_keys])
        return type(self)(columns, seqs, sort_keys)._sorted()

    def _sorted(self) -> Self:
        order = page_order(self.seqs, self.sort_keys)
        return self if order is None else self._taken(order)

    def _taken(self, rows: Ints) -> Self:
        columns = {name: own.taken(rows) for name, own in self.columns.items()}
        return type(self)(columns, self.seqs[rows], self.sort_keys[rows])


def _round_numbers(rounds: Coded) -> Ints:
    return np.where(rounds.equals(None), NO_ROUND, rounds.codes)


def _derive(
    columns: dict[str, Coded], study: Study, scheduled: Mapping[str, AnyRow], sort_keys: Ints
) -> None:
    """Adds the columns that follow from the study's set-up. None stands for "not known"."""

    def add(name: str, column: Coded) -> Coded:
        columns[name] = column
        return column

    # JSON has a date as text, and a driver as a date.
    day = add("day", columns["day"].mapped(lambda one: one and date.fromisoformat(str(one))))
    stored = columns["shift_at"]
    of_totals = add(
        "shift_at", stored.mapped(lambda at: None if at is None else clock.from_micros(at))
    )
    planned = columns["round"].mapped(scheduled.get)
    add("scheduled", planned.mapped(lambda one: one is not None))
    add("sample", planned.mapped(lambda one: one and one.sample))
    due = planned.mapped(lambda one: one and one.due_at).otherwise(of_totals)

    local = _local_times(columns["minute"], study)
    add("hour", local.mapped(lambda at: at and at.hour).otherwise(columns["hour"]))
    dates = add("date", local.mapped(lambda at: at and at.date()).otherwise(day))
    shifts = planned.mapped(lambda one: one and one.shift)
    shifts = shifts.otherwise(of_totals.mapped(lambda at: at and slot_of(study, at).shift))
    shifts = add("shift", shifts.otherwise(_shift_by_clock(local, study)))

    known = combined(due, local, day, columns["day_name"])
    own = add("own_slot", known.mapped(lambda kind: slot_of(study, *kind)))
    slots = add("slot", slots_of_rounds(own, _round_numbers(columns["round"]), sort_keys))
    add("working_day", slots.mapped(lambda slot: working_day(slot.day)).otherwise(dates))
    add("working_shift", slots.mapped(lambda slot: slot.shift or None).otherwise(shifts))


def _local_times(minutes: Coded, study: Study) -> Coded:
    """Not through `mapped`: the two passes of the hour in which clocks go back compare equal."""
    start, zone = clock.EPOCH, study.zone
    local = [
        None if at is None else (start + timedelta(0, 60 * at)).astimezone(zone)
        for at in minutes.values
    ]
    return Coded(local, minutes.narrow)


def _shift_by_clock(local: Coded, study: Study) -> Coded:
    """Unlike a slot's shift, this takes in breaks and days off."""
    in_force = study.working_days.in_force

    def in_week(at: datetime) -> tuple[WorkingDays, WorkingDays, int, int, int]:
        day = at.date()
        return in_force(day), in_force(day - timedelta(1)), at.weekday(), at.hour, at.minute

    def label(
        today: WorkingDays, yesterday: WorkingDays, weekday: int, hour: int, minute: int
    ) -> str | None:
        at = datetime.combine(_MONDAY + timedelta(weekday), time(hour, minute))
        for days, began_today in ((today, True), (yesterday, False)):
            index = shift_at(days.shifts, at)
            if index is not None and (days.shifts[index].start <= at.time()) == began_today:
                return shift_label(days.shifts[index])
        return None

    return local.mapped(lambda at: at and in_week(at)).mapped(lambda when: when and label(*when))

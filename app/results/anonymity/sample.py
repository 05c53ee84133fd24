"""A study's counted observations as columns, read once and then sliced in any way."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from copy import copy
from dataclasses import fields, replace
from datetime import date, datetime, time, timedelta
from functools import cached_property
from typing import Any, Literal, Self, get_args

import numpy as np
from sqlalchemy import BigInteger, Connection, select, type_coerce

from app import clock
from app.observations import counting
from app.results.anonymity import small_cells, withheld_answers
from app.results.categories import Category
from app.results.estimates import Figures, figures, goal_of
from app.results.heads import empty
from app.results.part_figures import of_parts, part_goal
from app.results.questions import overlapping
from app.results.questions.places import Places
from app.results.self_report import response
from app.results.week import Week, week_of
from app.scheduling.working_days import UNKNOWN
from app.scheduling.working_time import shift_at, shift_label
from app.stats.arrays import Bools, Ints
from app.stats.coded_column import Coded, Coder, combined, distinct
from app.store import by_column
from app.store.database import AnyRow
from app.store.tables import observations, rounds
from app.studies import privacy
from app.studies.model import Activity, Source, Status, Study
from app.studies.questions.model import decode
from app.studies.round_sums import RoundSums
from app.studies.totals import Totals
from app.studies.week_sums import WeekSums

Dimension = Literal["subject", "day", "hour", "shift", "observer"]
DIMENSIONS: tuple[Dimension, ...] = get_args(Dimension)

_MINUTE = 60_000_000
_MONDAY = date(2024, 1, 1)
_o = observations.c
_COLUMNS = {
    "activity": _o.activity_id,
    "round": _o.round_id,
    "subject": _o.subject_id,
    "observer": _o.observer,
    "source": _o.source,
    "day": _o.observed_on,
    "minute": type_coerce(_o.observed_at, BigInteger) // _MINUTE,
    "weight": _o["count"],
    "late": _o.late,
    "rating": _o.rating,
    "day_name": _o.day_name,
    "shift_at": _o.shift_at,
    "order": _o.sort_key // _MINUTE,
    "seq": _o.seq,
    "sort_key": _o.sort_key,
}

_OF_PARTS = (
    "round",
    "activity",
    "subject",
    "weight",
    "order",
    "minute",
    "day",
    "day_name",
    "shift_at",
)
PART_ROWS = 5000


class Sample:
    def __init__(self, connection: Connection, study: Study) -> None:
        self._begin(connection, study)
        self._hold(_read(connection, study))
        self.empty_visits = empty.read(connection, study)
        moments = select(rounds.c.shift, rounds.c.due_at, rounds.c.subject_id, rounds.c.outcome)
        self.moments = (
            connection.execute(moments.where(response.drawn(study))).all()
            if study.has.moments
            else []
        )

    @classmethod
    def in_parts(cls, connection: Connection, study: Study) -> Iterator[Self]:
        """Some whole rounds at a time, to be summed in flat memory. They tell only of answers."""
        shared = object.__new__(cls)
        shared._begin(connection, study)
        for columns in _read_in_parts(connection, study):
            part = copy(shared)
            part._hold(columns)
            yield part

    def _begin(self, connection: Connection, study: Study) -> None:
        self.study = study
        privacy.refuse_while_blinding(study)
        self._veil = withheld_answers.veil(connection, study)
        self.shown_alone = withheld_answers.shown_alone(connection, study)
        scheduled = select(rounds.c.id, rounds.c.shift, rounds.c.sample, rounds.c.due_at)
        self._scheduled = {
            row.id: row
            for row in connection.execute(scheduled.where(rounds.c.study_id == study.id))
        }

    def _hold(self, columns: dict[str, Coded]) -> None:
        self.columns = columns
        self._dimensions: dict[Dimension, Coded] = {}
        self.weights = columns["weight"].numbers()
        self.everything = np.ones(len(self.weights), dtype=bool)

    def by(self, dimension: Dimension) -> Coded:
        """None stands for "not known"."""
        if dimension not in self._dimensions:
            self._dimensions[dimension] = self._by(dimension)
        return self._dimensions[dimension]

    def _by(self, dimension: Dimension) -> Coded:
        if dimension == "day":
            return self._local.mapped(lambda at: at and at.date()).otherwise(self.columns["day"])
        if dimension == "hour":
            return self._local.mapped(lambda at: at and at.hour)
        if dimension == "shift":
            of_totals = self._slots_at(self.columns["shift_at"]).mapped(lambda s: s and s.shift)
            return self._of_round("shift").otherwise(of_totals).otherwise(self._shift_by_clock())
        return self.columns[dimension]

    def without_small_rounds(self, column: Coded) -> Coded:
        pooled = self.columns.get("pooled")
        return column.blanked(pooled.where(bool)) if pooled else column

    @cached_property
    def cells(self) -> small_cells.Cells:
        """A row with no round is taken as a round of its own."""
        rounds = self.columns["round"]
        own = len(rounds.values) + np.arange(len(self.weights))
        return small_cells.Cells(self.weights, np.where(self._in_a_round, rounds.codes, own))

    @cached_property
    def answers(self) -> Coded:
        """As they may be shown: in an anonymous study, without those that point at a person."""
        given, activity = self.unveiled_answers, self.columns["activity"]
        if not self.study.anonymous:
            return given
        pairs = combined(given, activity)
        return Coded([self._veil.over(*pair) for pair in pairs.values], pairs.codes)

    @cached_property
    def unveiled_answers(self) -> Coded:
        """Each row's answers with its subject's, read once for each distinct combination."""
        own, subject, activity = (self.columns[name] for name in ("answers", "subject", "activity"))
        if not any(self.study.subject_answers.values()):
            return Coded([decode(stored) for stored in own.values], own.codes)
        kinds = combined(own, subject, activity)
        return Coded([self.study.answers_of(*kind) for kind in kinds.values], kinds.codes)

    @cached_property
    def seqs(self) -> Ints:
        """Each row's primary key."""
        return self.columns["seq"].numbers()

    @cached_property
    def sort_keys(self) -> Ints:
        return self.columns["sort_key"].numbers()

    @cached_property
    def in_page_order(self) -> Ints:
        """The rows' positions, by `sort_key` and then `seq`. Tallies are on no page."""
        order = np.lexsort((self.seqs, self.sort_keys))
        return order[~self.columns["source"].equals(Source.TALLY)[order]]

    def by_repeated_sample(self) -> Coded:
        return self.without_small_rounds(self._of_round("sample"))

    def count(self, rows: Bools) -> int:
        return int(self.weights[rows].sum())

    def from_files(self) -> Bools:
        return self.columns["source"].where(lambda one: one in (Source.IMPORT, Source.TALLY))

    def scheduled(self) -> Bools:
        return self.columns["round"].where(self._scheduled.__contains__)

    def figures(self, categories: Sequence[Category], rows: Bools | None = None) -> Figures:
        """Each category gets limits of its own. Limits are never added up.

        The whole study is judged by its own rule. A part of it speaks for the days observed.
        """
        chosen = np.flatnonzero(self.everything if rows is None else rows)
        whole = len(chosen) == len(self.weights)
        return self._figures(categories, self._places(categories), chosen, whole)

    def split(
        self, categories: Sequence[Category], parts: Coded, rows: Bools | None = None
    ) -> dict[Any, Figures]:
        """In the order of the parts' values, with the unknown part last."""
        found = self.members(parts, self.everything if rows is None else rows)
        return dict(zip(found, self.each(categories, found.values()), strict=True))

    def members(self, parts: Coded, rows: Bools) -> dict[Any, Ints]:
        chosen = np.flatnonzero(rows)
        chosen = chosen[np.argsort(parts.codes[chosen], kind="stable")]
        codes, starts = np.unique(parts.codes[chosen], return_index=True)
        keys = [parts.values[code] for code in codes.tolist()]
        found = dict(zip(keys, np.split(chosen, starts)[1:], strict=True))
        return {key: found[key] for key in sorted(found, key=lambda key: (key is None, key))}

    def each(self, categories: Sequence[Category], parts: Iterable[Ints]) -> list[Figures]:
        places = self._places(categories)
        sums = [self._totals(places, rows) for rows in parts]
        return of_parts(_numbered(categories), sums, part_goal(self.study))

    def marked(self, listed: Sequence[Activity], marks: Coded) -> Callable[[Ints, bool], Figures]:
        """For categories that may overlap. `marks` holds each row's places in `listed`.

        The function takes rows, and whether they stand for the whole study.
        """
        places = Places.overlapping(marks, len(listed))

        def of(rows: Ints, whole: bool) -> Figures:
            totals = self.sums(places, rows) if whole else self._totals(places, rows)
            every = self.rounds_by_shift if whole else None
            return overlapping.figures_of(self.study, listed, totals, every)

        return of

    def sums(self, places: Places, rows: Ints) -> Totals:
        """With a week that is not yet settled, so that other rounds can be added."""
        totals = self._totals(places, rows)
        totals.week = self._open_week(places, rows)
        return totals

    @cached_property
    def rounds_by_shift(self) -> Counter[str]:
        week = self._open_week(self._places([]), np.flatnonzero(self.everything))
        return Counter({shift: own.rounds for shift, own in week.shifts.items()})

    def _places(self, categories: Sequence[Category]) -> Places:
        """Each row's category. Rows in none of them share one more."""
        places = {member: at for at, one in enumerate(categories) for member in one.members}
        activity = self.columns["activity"]
        lookup = [places.get(value, len(categories)) for value in activity.values]
        return Places.exclusive(lookup, activity.codes, len(categories) + 1)

    def _figures(
        self, categories: Sequence[Category], places: Places, rows: Ints, whole: bool = False
    ) -> Figures:
        study, totals = self.study, self._totals(places, rows)
        goal = part_goal(study)
        if whole:
            totals.week, goal = self._week(places, rows), replace(goal_of(study), minimum_n=0)
            totals.week.empty_rounds = study.totals.week.empty_rounds
        return figures(_numbered(categories), totals, goal)

    def _totals(self, places: Places, rows: Ints) -> Totals:
        round_codes = np.where(self._in_a_round[rows], self.columns["round"].codes[rows], -1)
        return _totals(*places.of(rows), places.keys, round_codes, self.weights[rows])

    def week(self, rows: Bools) -> Week:
        """How these rows cover the working week."""
        sums = self._week(self._places([]), np.flatnonzero(rows))
        return week_of(sums, goal_of(self.study).working_week)

    def _week(self, places: Places, rows: Ints) -> WeekSums:
        week = self._open_week(places, rows)
        week.settle({})
        return week

    def _open_week(self, places: Places, rows: Ints) -> WeekSums:
        """`WeekSums.add_round`, for arrays."""
        week, slots, width = WeekSums(), self.slots, len(places.keys)
        placed = slots.where(lambda slot: slot.day is not None and slot.shift is not None)[rows]
        outside = self._totals(places, rows[slots.where(lambda slot: slot.outside)[rows]])
        week.outside, week.outside_rounds = outside.n, outside.rounds
        week.unplaced = int(self.weights[rows[~placed]].sum()) - outside.n
        rows, shifts = rows[placed], slots.mapped(lambda slot: slot.shift)
        for code in np.unique(shifts.codes[rows]).tolist():
            own = rows[shifts.codes[rows] == code]
            sums = vars(self._totals(places, own))
            week.shifts[shifts.values[code]] = RoundSums(*(sums[f.name] for f in fields(RoundSums)))
        at, marks = places.of(rows)
        rows = rows[at]
        cells, in_cell = distinct(slots.codes[rows] * width + marks)
        counts = _sums(in_cell, self.weights[rows], len(cells))
        for cell, count in zip(cells.tolist(), counts.tolist(), strict=True):
            day, shift, _ = slots.values[cell // width]
            of_shift = week.pending.setdefault(day, {}).setdefault(shift, Counter())
            of_shift[places.keys[cell % width]] = count
        return week

    @cached_property
    def slots(self) -> Coded:
        """The working day and shift of each row's round, as the totals have them."""
        study, days = self.study, self.study.working_days
        round_codes = self.columns["round"].codes
        in_order = np.argsort(self.columns["order"].numbers(), kind="stable")
        first = in_order[np.unique(round_codes[in_order], return_index=True)[1]]
        starts = np.where(self._in_a_round, first[round_codes], np.arange(len(round_codes)))
        known = self._local, self.columns["day"], self.columns["day_name"]
        kinds = combined(*(Coded(one.values, one.codes[starts]) for one in known))
        by_first = kinds.mapped(lambda kind: days.of(kind[0], kind[1], kind[2], study.vagueness))
        scheduled = self._slots_at(self._of_round("due_at").otherwise(self.columns["shift_at"]))
        return scheduled.otherwise(by_first).mapped(lambda slot: slot or UNKNOWN)

    @cached_property
    def _in_a_round(self) -> Bools:
        return ~self.columns["round"].equals(None)

    @cached_property
    def _local(self) -> Coded:
        start, zone, minutes = clock.EPOCH, self.study.zone, self.columns["minute"]
        local = [
            None if at is None else (start + timedelta(0, 60 * at)).astimezone(zone)
            for at in minutes.values
        ]
        return Coded(local, minutes.codes)

    def _slots_at(self, instants: Coded) -> Coded:
        days, zone = self.study.working_days, self.study.zone
        return instants.mapped(lambda at: at and days.at(at.astimezone(zone)))

    def _of_round(self, field: str) -> Coded:
        known = {key: getattr(row, field) for key, row in self._scheduled.items()}
        return self.columns["round"].mapped(known.get)

    def _shift_by_clock(self) -> Coded:
        shifts = self.study.schedule.shifts if self.study.schedule else []

        labels = [shift_label(one) for one in shifts]

        def label(when: tuple[int, int, int] | None) -> str | None:
            if when is None:
                return None
            at = shift_at(shifts, datetime.combine(_MONDAY + timedelta(when[0]), time(*when[1:])))
            return None if at is None else labels[at]

        in_week = self._local.mapped(lambda at: at and (at.weekday(), at.hour, at.minute))
        return in_week.mapped(label)


def _read(connection: Connection, study: Study) -> dict[str, Coded]:
    wanted, pooled = dict(_COLUMNS), set[int]()
    if small_cells.hides_subjects(study):
        small = select(_o.seq).where(counting.counted(study), small_cells.in_small_round(study))
        wanted["pooled"], pooled = _o.seq, set(connection.scalars(small))
    if study.questions:
        wanted["answers"] = _o.answers
    coders = {name: Coder() for name in wanted}
    for block in by_column.blocks(connection, study.id, Status.COUNTED, list(wanted.values())):
        for (name, coder), values in zip(coders.items(), block, strict=True):
            coder.add([seq in pooled for seq in values] if name == "pooled" else values)
    found = {name: coder.result() for name, coder in coders.items()}
    found["day"] = found["day"].mapped(lambda day: day and date.fromisoformat(day))
    found["shift_at"] = found["shift_at"].mapped(
        lambda at: None if at is None else clock.from_micros(at)
    )
    return found


def _read_in_parts(connection: Connection, study: Study) -> Iterator[dict[str, Coded]]:
    wanted = {name: _COLUMNS[name] for name in _OF_PARTS} | {"answers": _o.answers}
    query = select(*wanted.values()).where(counting.counted(study))
    query = query.order_by(_o.round_id, _o.sort_key, _o.seq)

    def coded(rows: list[AnyRow]) -> dict[str, Coded]:
        return dict(zip(wanted, map(Coded.of, zip(*rows, strict=True)), strict=True))

    held: list[AnyRow] = []
    with connection.execute(query.execution_options(yield_per=PART_ROWS)) as result:
        for rows in result.partitions(PART_ROWS):
            held += rows
            # The last round may go on.
            last = held[-1][0]
            end = bisect_left(held, True, key=lambda row: last is not None and row[0] == last)
            if end:
                yield coded(held[:end])
                del held[:end]
    if held:
        yield coded(held)


def _numbered(categories: Sequence[Category]) -> list[Activity]:
    return [one.as_activity(at) for at, one in enumerate(categories)]


def _totals(
    at: Ints, places: Ints, keys: Sequence[int], round_codes: Ints, weights: Ints
) -> Totals:
    """`Totals.of`, for arrays. Row `at` counts under `places`. A round code of −1 is no round."""
    width, lone = len(keys), round_codes < 0
    present, in_round = distinct(round_codes)
    sizes, singles = _sums(in_round[~lone], weights[~lone], len(present)), int(weights[lone].sum())
    totals = Totals(
        n=int(weights.sum()),
        rounds=singles + int((present >= 0).sum()),
        sum_m2=singles + int(sizes @ sizes),
    )
    lone, in_round, weights = lone[at], in_round[at], weights[at]
    alone = _sums(places[lone], weights[lone], width)
    cells, in_cell = distinct(in_round[~lone] * width + places[~lone])
    x = _sums(in_cell, weights[~lone], len(cells))
    for counter, terms in (
        (totals.counts, x),
        (totals.sum_x2, x * x),
        (totals.sum_xm, x * sizes[cells // width]),
    ):
        sums = alone + _sums(cells % width, terms, width)
        counter.update(dict(zip(keys, sums.tolist(), strict=True)))
    return totals


def _sums(places: Ints, terms: Ints, width: int) -> Ints:
    sums = np.zeros(width, np.int64)
    np.add.at(sums, places, terms)
    return sums

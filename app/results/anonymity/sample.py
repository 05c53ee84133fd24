"""The only door to a study's cached columns. It applies anonymity, and slices them in any way."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache as once
from functools import cached_property
from typing import Any, Literal, Self, TypeGuard, cast, get_args

import numpy as np
from sqlalchemy import Connection

from app.results.anonymity import small_cells
from app.results.anonymity.extras import Extras
from app.results.categories import Category
from app.results.columns import cache, reading
from app.results.columns.blocks import MINUTE
from app.results.columns.page_order import Ordered as Ordered
from app.results.columns.page_order import Paged
from app.results.columns.table import Table
from app.results.estimates import Figures, figures, goal_of
from app.results.heads import empty
from app.results.limits import Limits, lent_correlations
from app.results.part_figures import of_lines, part_goal, with_part_limits
from app.results.questions import overlapping
from app.results.week import Week, week_of
from app.scheduling.working_days import Slot
from app.stats.arrays import Bools, Floats, Ints
from app.stats.cautious import Clusters
from app.stats.coded_column import Coded, combined, distinct
from app.store.database import AnyRow
from app.studies import privacy
from app.studies.model import Activity, Source, Study
from app.studies.questions.model import decode
from app.studies.sums import array_sums, rest_sums
from app.studies.sums.array_sums import NO_ROUND, Places
from app.studies.sums.week_sums import WeekSums
from app.studies.totals import Totals

Dimension = Literal["subject", "day", "hour", "shift", "observer"]
DIMENSIONS: tuple[Dimension, ...] = get_args(Dimension)
# Their positions, or a mask.
_Rows = Ints | Bools


class _Columns(Mapping[str, Coded]):
    """Each column is put together on first use."""

    def __init__(self, table: Table) -> None:
        self._table, self._made = table, dict[str, Coded]()

    def __getitem__(self, name: str) -> Coded:
        if name not in self._made and name == "order":
            minutes, codes = distinct(self._table.sort_keys() // MINUTE)
            self._made[name] = Coded(minutes.tolist(), codes)
        elif name not in self._made:
            self._made[name] = self._table.column(name)
        return self._made[name]

    def __iter__(self) -> Iterator[str]:
        return iter([*self._table.base.columns, "order"])

    def __len__(self) -> int:
        return len(self._table.base.columns) + 1


class Sample:
    """A study's counted observations, in no particular order."""

    def __init__(self, connection: Connection, study: Study, *, lazy: bool = False) -> None:
        """A `lazy` one skips the queries that it turns out not to need, but keeps `connection`."""
        privacy.refuse_while_blinding(study)
        table = cache.table_of(connection, study, reshuffled=study.anonymous)
        self._hold(study, table, Extras(connection, study))
        if not lazy:
            self._extras.read_all()

    @classmethod
    def in_parts(cls, connection: Connection, study: Study) -> Iterator[Self]:
        """Some whole rounds at a time and past the cache, to be summed in flat memory."""
        privacy.refuse_while_blinding(study)
        extras = Extras(connection, study)
        for block in reading.in_parts(connection, study):
            part = object.__new__(cls)
            part._hold(study, Table.of(block), extras)
            yield part

    def _hold(self, study: Study, table: Table, extras: Extras) -> None:
        self.study, self._table, self._extras = study, table, extras
        self.columns: Mapping[str, Coded] = _Columns(table)
        self.everything = np.ones(len(table), dtype=bool)

    @property
    def shown_alone(self) -> set[int]:
        return self._extras.shown_alone

    @property
    def empty_visits(self) -> list[empty.EmptyVisit]:
        return self._extras.empty_visits

    @property
    def moments(self) -> Sequence[AnyRow]:
        return self._extras.moments

    @cached_property
    def weights(self) -> Ints:
        return self.columns["weight"].numbers()

    @cached_property
    def seqs(self) -> Ints:
        """Each row's primary key."""
        return self._table.seqs()

    @cached_property
    def sort_keys(self) -> Ints:
        return self._table.sort_keys()

    @property
    def paged(self) -> Paged:
        return self._table.paged()

    @property
    def slots(self) -> Coded:
        """The working day and shift of each row's round, as the totals have them."""
        return self.columns["slot"]

    @cached_property
    def shifts(self) -> Coded:
        """`slots` with every day as "", for sums that need only tell the shifts apart."""
        return self.slots.mapped(lambda slot: Slot(slot.day and "", slot.shift, slot.outside))

    @cached_property
    def round_numbers(self) -> Ints:
        """A number that the rows of a round share, or `NO_ROUND`."""
        return self._table.rounds()

    @cached_property
    def in_rounds(self) -> Bools:
        return self._table.in_rounds()

    def count_rounds(self, rows: Bools) -> int:
        """Those that have any of `rows`."""
        return self._summed(self._places([]), rows & self.in_rounds).rounds

    def by(self, dimension: Dimension) -> Coded:
        """By each row's own time. None stands for "not known"."""
        return self.columns["date" if dimension == "day" else dimension]

    def without_small_rounds(self, column: Coded) -> Coded:
        small = self._extras.in_small_rounds
        return column.blanked(np.isin(self.seqs, small)) if small else column

    def pooled(self, column: Coded, rows: Bools) -> Coded:
        """In an anonymous study, with the small parts under None."""
        if not self.study.anonymous:
            return column
        # Of two parts that are equally small the earlier is pooled, whatever order the cache has.
        starts = np.full(len(column.values), np.iinfo(np.int64).max)
        np.minimum.at(starts, column.codes, self.sort_keys)
        by_start = np.argsort(starts, kind="stable")
        ordered = Coded([column.values[at] for at in by_start], np.argsort(by_start)[column.codes])
        return self.cells.pooled(ordered, rows)

    def gives_away(self, rows: Bools) -> bool:
        """Whether an anonymous study must refuse a filter. What it leaves out can be told too."""
        if not self.study.anonymous or rows.all() or not rows.any():
            return False
        return self.cells.is_small(rows) or self.cells.is_small(~rows)

    def unveils(self, rows: Bools) -> bool:
        """An anonymous study withholds fewer answers from the shares of all its rows."""
        return self.study.anonymous and bool(rows.all())

    @cached_property
    def cells(self) -> small_cells.Cells:
        """A row with no round is taken as a round of its own."""
        numbers = self.round_numbers
        own = numbers.max(initial=0) + 1 + np.arange(len(numbers))
        return small_cells.Cells(self.weights, np.where(numbers == NO_ROUND, own, numbers))

    @cached_property
    def answers(self) -> Coded:
        """As they may be shown: in an anonymous study, without those that point at a person."""
        given, activity = self.unveiled_answers, self.columns["activity"]
        if not self.study.anonymous:
            return given
        pairs = combined(given, activity)
        return Coded([self._extras.veil.over(*pair) for pair in pairs.values], pairs.narrow)

    @cached_property
    def unveiled_answers(self) -> Coded:
        """Each row's answers with its subject's, read once for each distinct combination."""
        own, subject, activity = (self.columns[name] for name in ("answers", "subject", "activity"))
        if not any(self.study.subject_answers.values()):
            return Coded([decode(stored) for stored in own.values], own.narrow)
        kinds = combined(own, subject, activity)
        return Coded([self.study.answers_of(*kind) for kind in kinds.values], kinds.narrow)

    def by_repeated_sample(self) -> Coded:
        return self.without_small_rounds(self.columns["sample"])

    def count(self, rows: Bools) -> int:
        if self.columns["weight"].values == [1]:
            return int(np.count_nonzero(rows))
        return int(self.weights[rows].sum())

    def from_files(self) -> Bools:
        return self.columns["source"].where(lambda one: one in (Source.IMPORT, Source.TALLY))

    def scheduled(self) -> Bools:
        return self.columns["scheduled"].equals(True)

    def figures(self, categories: Sequence[Category], rows: Bools | None = None) -> Figures:
        """Each category gets limits of its own. Limits are never added up.

        The whole study is judged by its own rule. A part of it speaks for the days observed.
        """
        if rows is None or rows.all():
            return self.as_study(categories, self.everything)
        return self.figures_of(categories, [self._summed(self._places(categories), rows)])[0]

    def as_study(self, categories: Sequence[Category], rows: Bools) -> Figures:
        """For a verdict on these rows, which may not rest on the limits of a part."""
        study, places = self.study, self._places(categories)
        if not rows.all():
            totals, goal = self._summed(places, rows), part_goal(study)
        else:
            totals, goal = (
                self._with_week(places, self.everything),
                replace(goal_of(study), minimum_n=0),
            )
            totals.week.settle({})
            totals.week.empty_rounds = study.totals.week.empty_rounds
        return figures(_numbered(categories), totals, goal)

    def split(
        self, categories: Sequence[Category], parts: Coded, rows: Bools | None = None
    ) -> dict[Any, Figures]:
        """In the order of the parts' values, with the unknown part last."""
        found = self.sums_by(categories, parts, self.everything if rows is None else rows)
        keys = sorted(found, key=_unknown_last)
        return dict(
            zip(keys, self.figures_of(categories, [found[key] for key in keys]), strict=True)
        )

    def sums_by(
        self, categories: Sequence[Category], parts: Coded, rows: Bools
    ) -> dict[Any, Totals]:
        """Of each part that has any of `rows`. The totals' keys are positions in `categories`."""
        keys, lines = range(len(categories) + 1), self.table_by(categories, parts, rows)
        return {part: array_sums.totals_of(line, keys) for part, line in lines.items()}

    def table_by(
        self, categories: Sequence[Category], parts: Coded, rows: Bools
    ) -> dict[Any, Ints]:
        """`sums_by`, as the lines of a table of `array_sums.by_part`."""
        table = self._table.sums(self._places(categories), parts.narrow, rows)
        return {parts.values[at]: table[at] for at in np.flatnonzero(table[:, 0, -1]).tolist()}

    def limits_of(self, categories: Sequence[Category], lines: Sequence[Ints]) -> Limits:
        """Of parts, from lines of `table_by`. They may also hold further categories."""
        table = np.array(lines) if lines else np.zeros((0, 3, len(categories) + 1), np.int64)
        sums = array_sums.clusters_of(table[:, :, [*range(len(categories)), -1]])
        goal = part_goal(self.study)
        return goal.limits(sums, goal.confidence, correlations=self.correlations(categories))

    def shown_figures(self, categories: Sequence[Category], lines: Sequence[Ints]) -> list[Figures]:
        """`limits_of`, as figures with only the limits that screens show."""
        limits = self.limits_of(categories, lines)
        return of_lines(_numbered(categories), limits, part_goal(self.study))

    def beside_rest(self, categories: Sequence[Category], parts: Coded) -> rest_sums.Sides:
        """Each part against all the others. Rows whose part is None are on neither side."""
        places, known = self._overlapping_places(categories), ~parts.equals(None)
        return rest_sums.sides(self._table.sums(places, parts.narrow, known, rest_sums.by_part))

    def figures_of(self, categories: Sequence[Category], sums: Sequence[Totals]) -> list[Figures]:
        """Of parts, for the days observed."""
        listed, goal = _numbered(categories), part_goal(self.study)
        return with_part_limits(listed, sums, goal, self.correlations(categories))

    def correlations(self, categories: Sequence[Category]) -> Floats | None:
        """What the whole study lends to its parts. The categories may overlap."""

        def of_whole() -> Clusters:
            if all(len(one.members) == 1 for one in categories):
                return self.study.totals.clusters([min(one.members) for one in categories])
            places = self._overlapping_places(categories)
            return self._summed(places, self.everything).clusters(places.keys)

        return lent_correlations(self.study.totals, of_whole)

    def members(self, parts: Coded, rows: Bools) -> dict[Any, Ints]:
        chosen = np.flatnonzero(rows)
        chosen = chosen[np.argsort(parts.narrow[chosen], kind="stable")]
        codes, starts = np.unique(parts.narrow[chosen], return_index=True)
        keys = [parts.values[code] for code in codes.tolist()]
        found = dict(zip(keys, np.split(chosen, starts)[1:], strict=True))
        return {key: found[key] for key in sorted(found, key=_unknown_last)}

    def each(self, categories: Sequence[Category], parts: Iterable[Ints]) -> list[Figures]:
        """For parts that may overlap."""
        places = self._places(categories)
        return self.figures_of(categories, [self._totals(places, rows) for rows in parts])

    def marked(
        self, listed: Sequence[Activity], marks: Coded, unfiltered: Coded | None = None
    ) -> Callable[[_Rows, bool], Figures]:
        """For categories that may overlap. `marks` holds each row's positions in `listed`.

        The function takes rows, and whether they stand for the whole study. A part borrows from
        the `unfiltered` marks, which are None in rows that the shares are not of.
        """
        study, places = self.study, Places.overlapping(marks, len(listed))

        @once
        def of_whole() -> Clusters:
            own = unfiltered or marks
            every = Places.overlapping(own.mapped(lambda one: one or ()), len(listed))
            return self._summed(every, ~own.equals(None)).clusters(every.keys[:-1])

        def of(rows: _Rows, whole: bool) -> Figures:
            if whole:
                totals = self.sums(places, rows)
                return overlapping.figures_of(study, listed, totals, self.rounds_by_shift)
            lent = lent_correlations(study.totals, of_whole) if len(rows) else None
            return overlapping.of_part(study, listed, self._totals(places, rows), lent)

        return of

    def sums(self, places: Places, rows: _Rows) -> Totals:
        """With a week that is not yet settled, so that other rounds can be added."""
        return self._with_week(places, self._mask(rows))

    def sums_by_shift(self, places: Places, rows: Bools) -> WeekSums:
        """The week of `sums`, without its days."""
        table = self._table.sums(places, self.shifts.narrow, rows)
        return array_sums.totals_with_week(table, places.keys, self.shifts.values).week

    @cached_property
    def rounds_by_shift(self) -> Counter[str]:
        week = self.sums_by_shift(self._places([]), self.everything)
        return Counter({shift: own.rounds for shift, own in week.shifts.items()})

    def week(self, rows: Bools) -> Week:
        """How these rows cover the working week."""
        week = self._with_week(self._places([]), rows).week
        week.settle({})
        return week_of(week, goal_of(self.study).working_week)

    def _places(self, categories: Sequence[Category]) -> Places:
        """Each row's category. Rows in none of them share one more."""
        places = {member: at for at, one in enumerate(categories) for member in one.members}
        activity = self.columns["activity"]
        lookup = [places.get(value, len(categories)) for value in activity.values]
        return Places.exclusive(lookup, activity.narrow, len(categories) + 1)

    def _overlapping_places(self, categories: Sequence[Category]) -> Places:
        activity = self.columns["activity"]
        lines = [
            [at for at, one in enumerate(categories) if value in one.members]
            for value in activity.values
        ]
        return Places.of_lines(lines, activity.narrow, len(categories))

    def _summed(self, places: Places, rows: Bools) -> Totals:
        sums = self._table.sums(places, np.zeros(len(rows), np.uint8), rows)[0]
        return array_sums.totals_of(sums, places.keys)

    def _totals(self, places: Places, rows: _Rows) -> Totals:
        """Many rows are worth a mask, since the table caches the sums of those."""
        if _is_mask(rows) or len(rows) > len(self.everything) / 2:
            return self._summed(places, self._mask(rows))
        rows = cast(Ints, rows)
        own = np.zeros_like(rows), self.round_numbers[rows], self.weights[rows]
        return array_sums.totals_of(array_sums.by_part(places, rows, *own)[0], places.keys)

    def _with_week(self, places: Places, rows: Bools) -> Totals:
        table = self._table.sums(places, self.slots.narrow, rows)
        return array_sums.totals_with_week(table, places.keys, self.slots.values)

    def _mask(self, rows: _Rows) -> Bools:
        if _is_mask(rows):
            return rows
        mask = ~self.everything
        mask[rows] = True
        return mask


def pools_small_parts(study: Study) -> bool:
    return study.anonymous


def keeps_people(study: Study) -> bool:
    """Whether results may be split or filtered by subject and observer."""
    return not study.anonymous


def _is_mask(rows: _Rows) -> TypeGuard[Bools]:
    return rows.dtype == np.bool_


def _numbered(categories: Sequence[Category]) -> list[Activity]:
    return [one.as_activity(at) for at, one in enumerate(categories)]


def _unknown_last(key: Any) -> tuple[bool, Any]:
    return key is None, key

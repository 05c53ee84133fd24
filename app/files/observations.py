"""Reads the observations of a table, in any layout, for an import or an analysis."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from zoneinfo import ZoneInfo

from app import words
from app.errors import Invalid, SnapreadError, TooLarge
from app.files import limits, own_exports
from app.files.answers.columns import AnswerColumns, Known
from app.files.by_column import rows as by_column
from app.files.by_column.cells import Cells
from app.files.cells.values import read_name, read_note, read_rating
from app.files.checks.reading import check_names, check_reading
from app.files.checks.unseen_cells import blamed_first, check_unseen
from app.files.checks.wrong_totals import check_totals
from app.files.layouts.base import CellReader, cell_reader, too_many_activities
from app.files.layouts.head_counts import undated_visit
from app.files.layouts.registry import layout_of, layout_of_count, unfold
from app.files.layouts.rows import ActivityColumn
from app.files.mapping import Mapping
from app.files.messages import listing
from app.files.names import fold
from app.files.names.spellings import Spellings
from app.files.reading import Reading, Row
from app.files.resolver import resolve_with_notices
from app.files.row_details.answer_delays import Delays
from app.files.row_details.day_names import DayNames
from app.files.row_details.ids import RowIds
from app.files.row_details.same_times import SameTimes
from app.files.row_details.timestamps import Moments
from app.files.tables.columnar import Unusual
from app.files.tables.table import Table
from app.files.totals import find_totals, frame_of, set_aside
from app.files.totals.excluded_rows import ExcludedRows
from app.language import _

__all__ = ["Reading", "Row", "read_observations"]

# A count out of a total makes two for each row of the file.
_MAX_READ = 2 * limits.MAX_ROWS
_NO_ACTIVITY = -1
_RUN_HEADINGS = (own_exports.RUN_COLUMN, "run", "Durchlauf", "medición", "round_id")


class _Activities:
    def __init__(self, literal: bool, names: Sequence[str]) -> None:
        self._names, self._group_names = Spellings(literal, names), Spellings(literal)
        self._groups: dict[int, int] = {}
        self._torn: set[int] = set()

    def place(self, name: str, group: str | None, times: int = 1) -> int:
        at = self._names.place(name, times)
        if at >= limits.MAX_ACTIVITIES:
            raise too_many_activities(
                _("Check that the right column is the activity, or merge some.")
            )
        if group:
            group_at = self._group_names.place(group, times)
            if self._groups.setdefault(at, group_at) != group_at:
                self._torn.add(at)
        return at

    def settle(self, uses: Callable[[], Counter[int]]) -> list[str]:
        return self._names.settle(uses) + self._group_names.settle(
            lambda: _summed((self._groups.get(at, -1), n) for at, n in uses().items())
        )

    def listed(self) -> list[tuple[str, str | None]]:
        groups = {at: self._group_names.names[group] for at, group in self._groups.items()}
        return [(name, groups.get(at)) for at, name in enumerate(self._names.names)]

    def notices(self) -> list[str]:
        names = [self._names.names[at] for at in sorted(self._torn)]
        return (
            [_("Kept the first of several groups given for %(names)s.", names=listing(names))]
            if names
            else []
        )


def read_observations(
    table: Table,
    mapping: Mapping,
    tz: ZoneInfo,
    known: Sequence[Known] = (),
    names: Sequence[str] = (),
) -> Reading:
    """Every row or none: the first that cannot be read raises `Invalid` or a `Question`.

    `names` are the activities and subjects of the study that the file is to go into.

    >>> from app.files.tables.table import read_table
    >>> table = read_table(b"activity\\nIdle\\nidle ")
    >>> reading = read_observations(table, Mapping(), ZoneInfo("UTC"))
    >>> reading.activities, len(reading.rows)
    ([('Idle', None)], 2)
    """
    with blamed_first(table):
        table.require_rows()
        whole, (mapping, notices) = table, resolve_with_notices(table, mapping, known)
    table, aside = set_aside(table, mapping)
    totals = find_totals(table, mapping)
    table, aside = table.without(totals.totals), aside | totals
    unseen = check_unseen(whole, mapping, aside.roles())
    aside.ask()
    reading = None
    if table.packed:
        if by_column.suits(mapping) and not own_exports.is_observations(table):
            # Row by row, an error is found where it first occurs.
            with suppress(Unusual, SnapreadError):
                reading = _read(table, mapping, tz, known, names, aside)
        if reading is None:
            # This also frees their memory for the rows.
            table.packed = whole.packed = None
    reading = reading or _read(table, mapping, tz, known, names, aside)
    reading.notices.extend([*unseen, *notices, *check_totals(whole, reading)])
    reading.notices.extend(check_names(reading, names))
    return reading


def _read(
    table: Table,
    mapping: Mapping,
    tz: ZoneInfo,
    known: Sequence[Known],
    names: Sequence[str],
    aside: ExcludedRows,
) -> Reading:
    own, heads = own_exports.is_observations(table), mapping.has.head_count
    sheet, resolved, plain = table, mapping, unfold(table, mapping)
    table, mapping = plain.table, plain.mapping
    layout = layout_of_count(table, mapping) if heads else layout_of(table, mapping)
    moments, delays = Moments(table, mapping, tz), Delays(table, mapping, tz)
    answers = AnswerColumns(
        table, mapping.question_columns or [], mapping.any_of_columns or [], known
    )
    subject_of = cell_reader(table, mapping.subject_column, read_name, own)
    observer_of = cell_reader(table, mapping.observer_column, read_name, own)
    note_of = cell_reader(table, mapping.note_column, read_note if own else _trimmed_note, own)
    rating_of = cell_reader(table, mapping.rating_column, read_rating)
    round_parts = _round_parts(table, _round_columns(table, mapping), own)
    round_of = _joined([reader for _column, reader in round_parts])
    days, times = DayNames(table, mapping, own), SameTimes(table, mapping)
    literal = own or own_exports.is_summary(table)
    activities, subjects, ids = (
        _Activities(literal, names),
        Spellings(literal, names),
        RowIds(table, own),
    )
    for name in (*plain.listed, *layout.listed):
        activities.place(name, None)

    rows: list[Row] = []
    empty: list[Row] = []
    coded, of_subjects, at_each_time = None, [], None
    if table.packed and isinstance(layout, ActivityColumn):
        left = Cells(table, table.packed)
        seen, stamps = by_column.read_activities(
            left, mapping, layout, moments, tz, activities.place
        )
        of_subjects = by_column.read_subjects(left, mapping.subject_column, subject_of, subjects)
        rounds = by_column.read_rounds(left, round_parts)
        coded = by_column.CodedRows(
            seen, rounds, stamps, by_column.read_days(left, days, rounds, stamps)
        )
        at_each_time = by_column.at_each_time(left, times, coded)
    for number, cells in () if coded else plain.rows(sheet):
        counts, key = layout.counts(number, cells), ids.read(cells)
        moment = moments.read(number, cells) if counts or layout.nobody else None
        if moment is None or ids.repeats(number, key):
            continue
        stands, delay = delays.read(number, cells, moment[0])
        if not stands:
            continue
        subject, round_key = subject_of(number, cells), round_of(number, cells)
        day_name = days.read(number, cells, round_key, dated=any(moment))
        if round_key is None and mapping.has.rounds:
            times.add(cells, moment, day_name, sum(count for *_names, count in counts))
        details = (
            layout.tally and (own or not heads),
            *moment,
            subjects.place(subject) if subject else None,
            round_key,
            observer_of(number, cells) or None,
            note_of(number, cells),
            rating_of(number, cells),
            day_name,
            key,
            False,
            () if layout.nobody else answers.read(number, cells),
            delay,
            None if any(moment) else moments.minute_of_day(cells),
        )
        if layout.nobody:
            if not (round_key and any(moment)):
                raise undated_visit(number)
            empty.append(Row(_NO_ACTIVITY, 0, *details))
        for name, group, count in counts:
            activity = activities.place(name, group)
            if heads and not own:
                # One person is one observation.
                rows += [Row(activity, 1, *details)] * min(count, _MAX_READ + 1 - len(rows))
            elif count:
                rows.append(Row(activity, count, *details))
        if len(rows) > _MAX_READ:
            raise TooLarge(
                _(
                    "The file holds more than %(most)s separate counts. Split it and import "
                    "the parts one by one.",
                    most=words.number(_MAX_READ),
                ),
                "file",
            )

    aside.totals.update(layout.totals.numbers, plain.totals.numbers)
    left_out = [
        *layout.notices(),
        *plain.notices(),
        *aside.notices(),
        *moments.notices(),
        *delays.notices(),
        *days.notices(),
        *ids.notices(),
    ]
    if not (activities.listed() or empty) or not table.row_count:
        raise Invalid(
            " ".join(
                [
                    _("The file holds no observations."),
                    *left_out,
                    _("Check the file and its columns."),
                ]
            ),
            "file",
        )
    merged = activities.settle(
        lambda: coded.uses() if coded else Counter(row.activity for row in rows)
    )
    merged += subjects.settle(
        lambda: (
            _summed(of_subjects) + Counter(row.subject for row in rows if row.subject is not None)
        )
    )
    merged += answers.settle()
    if answers.respells:
        for at, row in enumerate(rows):
            rows[at] = row._replace(answers=answers.respelled(row.answers))
    roles = frame_of(table) | aside.roles()
    roles |= dict.fromkeys([*layout.blank.numbers, *layout.uncounted.numbers], "left_out")
    roles |= dict.fromkeys(delays.skipped.numbers, "left_out")
    reading = Reading(
        activities.listed(),
        subjects.names,
        rows,
        layout.blank.count,
        [*table.notices, *left_out, *merged, *activities.notices()],
        resolved,
        at_each_time or times.sizes,
        own,
        own_exports.is_summary(table),
        answers.questions(),
        empty if own else _found_empty(empty, rows),
        roles,
        coded=coded,
        classes=own_exports.classes_of(table),
    )
    reading = check_reading(sheet, reading)
    reading.notices.extend(answers.notices())
    return reading


def _summed(counts: Iterable[tuple[int, int]]) -> Counter[int]:
    sums: Counter[int] = Counter()
    for at, count in counts:
        sums[at] += count
    return sums


def _found_empty(zeros: list[Row], rows: list[Row]) -> list[Row]:
    """A visit may have a 0 for each activity, or for only some of them."""
    visits = {(row.round_key, row.subject): row for row in zeros}
    for row in rows if visits else ():
        visits.pop((row.round_key, row.subject), None)
    return list(visits.values())


def _trimmed_note(cell: str) -> str:
    return read_note(cell.strip())


def _round_columns(table: Table, mapping: Mapping) -> list[str]:
    """A time tells rounds apart, but not runs. Only a column that names the run does."""
    if not mapping.has.runs:
        return mapping.round_columns or []
    return [name for name in _RUN_HEADINGS if table.find(name) is not None][:1]


def _round_parts(table: Table, columns: list[str], own: bool) -> list[tuple[str, CellReader[str]]]:
    read: Callable[[str], str] = read_name if own else lambda cell: fold(read_name(cell))
    return [(column, cell_reader(table, column, read, own)) for column in columns or [""]]


def _joined(readers: list[CellReader[str]]) -> CellReader[str]:
    if len(readers) == 1:
        return readers[0]

    def joined(number: int, cells: list[str]) -> str | None:
        parts = [reader(number, cells) or "" for reader in readers]
        # No tidied name holds a tab, so different rounds cannot run together.
        return "\t".join(parts) if any(parts) else None

    return joined

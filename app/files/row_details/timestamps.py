"""When each row was observed, in the study's time zone unless the row names its own."""

import re
from datetime import date, datetime, time, timedelta
from functools import cached_property
from itertools import islice
from zoneinfo import ZoneInfo

from app.clock import now
from app.files import own_exports
from app.files.cells.dates import past_midnight, read_date, read_time, split_moment
from app.files.cells.decimal_times import days_past_midnight, is_number, notations, read_number_time
from app.files.cells.time_zones import split_ambiguous
from app.files.limits import FIRST_YEAR, LAST_YEAR
from app.files.mapping import Mapping
from app.files.messages import Question, RowNumbers, quote, row_name
from app.files.tables.table import Table
from app.files.vocabulary import is_missing
from app.language import _, ngettext

Moment = tuple[datetime | None, date | None]
UNDATED: Moment = (None, None)

_ISO_INSTANT = re.compile(r"\d{4}-\d\d-\d\d[T ]\d\d:\d\d(?::\d\d(?:\.\d+)?)?(?:Z|[-+][\d:]+)?")
_LATE = re.compile(r"(?<![\d:])(?:1[89]|[2-4]\d):\d\d|\b(?:0?[6-9]|1[01]):[\d:]+ ?p", re.I)


class _BadDate(Exception):
    """Its message says what is wrong with the cell."""


class _FutureDate(_BadDate):
    """Unlike other bad dates, it can be kept."""


class Moments:
    def __init__(self, table: Table, mapping: Mapping, tz: ZoneInfo) -> None:
        self._date_at = table.find(mapping.date_column or "")
        self._time_at = table.find(mapping.time_column or "")
        self._order = mapping.date_order or "dmy"
        self._on_bad = mapping.bad_dates
        self._on_future = mapping.future_dates or mapping.bad_dates
        self._table, self._tz = table, tz
        self._own = own_exports.is_observations(table)
        self._midnights = self._dates_are_midnights(table)
        self._notation = mapping.time_notation
        self._steady: dict[date, bool] = {}
        self._skipped, self._dropped, self._undated = (RowNumbers() for _ in range(3))
        self._untimed, self._twice, self._next_day, self._future = (RowNumbers() for _ in range(4))
        # Somewhere it is tomorrow already. An export holds what a study has accepted before.
        self._latest = date.max if self._own else now().date() + timedelta(days=1)

    def read(self, number: int, cells: list[str]) -> Moment | None:
        """The instant or else the day, or None if the row is to be skipped."""
        if self._date_at is None:
            return UNDATED
        time_cell = "" if self._time_at is None else cells[self._time_at]
        return self.of_cells(number, cells[self._date_at], time_cell)

    def minute_of_day(self, cells: list[str]) -> int | None:
        """For a row with no date. None where its time is blank or cannot be read."""
        if self._time_at is None:
            return None
        cell = cells[self._time_at].strip()
        if is_number(cell):
            clock = read_number_time(cell, self._notation) if self._notation else None
        else:
            clock = read_time(cell) or read_time(split_moment(cell)[1])
        clock = clock or self._past_midnight(cell)
        return None if clock is None else 60 * clock.hour + clock.minute

    @property
    def places(self) -> list[int]:
        """The indexes of the date column and of the time column."""
        both = (self._date_at, self._time_at) if self._date_at is not None else ()
        return [at for at in both if at is not None]

    def unremarked(self, date_cell: str, time_cell: str) -> Moment | None:
        """What any row with these cells would give, or None if it would be named in a notice."""
        noted = self._twice, self._next_day, self._future
        self._twice, self._next_day, self._future = RowNumbers(), RowNumbers(), RowNumbers()
        try:
            moment = self._parse(0, date_cell, time_cell)
            remarked = self._twice.count or self._next_day.count or self._future.count
            return None if remarked or self._lacking(moment) else moment
        except _BadDate:
            return None
        finally:
            self._twice, self._next_day, self._future = noted

    def _lacking(self, moment: Moment) -> RowNumbers | None:
        if moment is UNDATED:
            return self._undated
        return self._untimed if moment[0] is None and self._time_at is not None else None

    def of_cells(self, number: int, date_cell: str, time_cell: str) -> Moment | None:
        try:
            moment = self._parse(number, date_cell, time_cell)
        except _BadDate as problem:
            answer = self._on_future if isinstance(problem, _FutureDate) else self._on_bad
            if answer is None:
                raise _question(number, problem) from None
            (self._skipped if answer == "skip_rows" else self._dropped).add(number)
            return None if answer == "skip_rows" else UNDATED
        if lacking := self._lacking(moment):
            lacking.add(number)
        return moment

    def notices(self) -> list[str]:
        return [
            *(
                [_("The times were read as: %(notation)s.", notation=notations()[self._notation])]
                if self._notation and self._time_at is not None
                else []
            ),
            *self._skipped.notice(
                ngettext(
                    "Left out %(count)s row with a bad date",
                    "Left out %(count)s rows with a bad date",
                    self._skipped.count,
                )
            ),
            *self._dropped.notice(
                ngettext(
                    "Dropped the bad date of %(count)s row",
                    "Dropped the bad date of %(count)s rows",
                    self._dropped.count,
                )
            ),
            *self._future.notice(
                ngettext(
                    "Kept %(count)s date in the future",
                    "Kept %(count)s dates in the future",
                    self._future.count,
                )
            ),
            *(
                []
                if self._own
                else self._undated.notice(
                    ngettext(
                        "Counted %(count)s row with no date",
                        "Counted %(count)s rows with no date",
                        self._undated.count,
                    )
                )
            ),
            *self._untimed.notice(
                ngettext(
                    "Counted %(count)s row with a date but no time",
                    "Counted %(count)s rows with a date but no time",
                    self._untimed.count,
                )
            ),
            *self._next_day.notice(
                ngettext(
                    "Took %(count)s time past 24:00 as the next day",
                    "Took %(count)s times past 24:00 as the next day",
                    self._next_day.count,
                )
            ),
            *self._twice.notice(
                ngettext(
                    "Took the earlier instant for %(count)s row in the hour that repeats when "
                    "clocks go back",
                    "Took the earlier instant for %(count)s rows in the hour that repeats "
                    "when clocks go back",
                    self._twice.count,
                )
            ),
        ]

    def _dates_are_midnights(self, table: Table) -> bool:
        """A workbook gives midnight as a bare date, so only its neighbours show it is timed."""
        at = self._date_at
        if at is None or table.sheet is None or self._time_at is not None or self._own:
            return False
        top = [cells[at] for _, cells in islice(table, 200) if cells[at]]
        return 2 * sum(bool(_ISO_INSTANT.fullmatch(cell)) for cell in top) >= len(top) > 0

    def _parse(self, number: int, date_cell: str, time_cell: str) -> Moment:
        if not time_cell and _ISO_INSTANT.fullmatch(date_cell):
            try:
                instant = datetime.fromisoformat(date_cell)
            except ValueError:
                pass  # The slow path gives the error message.
            else:
                if FIRST_YEAR <= instant.year <= LAST_YEAR and instant.date() <= self._latest:
                    if instant.tzinfo:
                        return instant, None
                    return self._local(number, instant.date(), instant.time()), None
        if is_missing(date_cell):
            return UNDATED
        date_text, time_text = split_moment(date_cell)
        day = read_date(date_text, self._order)
        if day is None:
            raise _BadDate(
                _(
                    "%(cell)s is not a date from %(first)s to %(last)s.",
                    cell=quote(date_cell),
                    first=FIRST_YEAR,
                    last=LAST_YEAR,
                )
            )
        if day > self._latest:
            if self._on_future != "keep":
                raise _FutureDate(_("%(cell)s is in the future.", cell=quote(date_cell)))
            self._future.add(number)
        if self._notation and is_number(time_cell):
            clock = read_number_time(time_cell, self._notation)
        elif not is_missing(time_cell):
            # A time cell may carry a date of its own, often Excel's day zero.
            clock = read_time(time_cell) or read_time(split_moment(time_cell)[1])
        elif time_text:
            clock, time_cell = read_time(time_text), date_cell
        elif self._midnights:
            clock = time()
        else:
            return None, day
        if clock is None and (clock := self._past_midnight(time_cell)):
            day += timedelta(days=1)
            self._next_day.add(number)
        if clock is None:
            return self._in_ambiguous_zone(day, time_cell), None
        return datetime.combine(day, clock) if clock.tzinfo else self._local(
            number, day, clock
        ), None

    def _past_midnight(self, cell: str) -> time | None:
        if self._notation == "days" and is_number(cell):
            return days_past_midnight(cell)
        clock = past_midnight(cell) or past_midnight(split_moment(cell)[1])
        return clock if clock and self._runs_late else None

    @cached_property
    def _runs_late(self) -> bool:
        """A lone 25:00 in a log of the daytime is more likely a slip for 15:00."""
        at = self._date_at if self._time_at is None else self._time_at
        late = (cell for _number, cell in self._table.under(at or 0) if _LATE.search(cell))
        return len(list(islice(late, 2))) == 2

    def _in_ambiguous_zone(self, day: date, cell: str) -> datetime:
        """An abbreviation such as CST is clear only if the study's own zone goes by it."""
        text, zone = split_ambiguous(split_moment(cell)[1] or cell)
        clock = read_time(text) if zone else None
        if clock is None:
            raise _BadDate(_("%(cell)s is not a time of day.", cell=quote(cell)))
        for fold in (0, 1):
            instant = datetime.combine(day, clock, self._tz).replace(fold=fold)
            if instant.tzname() == zone:
                return instant
        raise _BadDate(
            _(
                "%(zone)s in %(cell)s stands for several time zones. Choose the study's time zone "
                "to match it, or write an offset such as GMT-6.",
                zone=zone,
                cell=quote(cell),
            )
        )

    def _local(self, number: int, day: date, clock: time) -> datetime:
        tz = self._tz
        instant = datetime.combine(day, clock, tz)
        if day not in self._steady:
            start, end = datetime.combine(day, time.min), datetime.combine(day, time.max)
            self._steady[day] = tz.utcoffset(start) == tz.utcoffset(end.replace(fold=1))
        if not self._steady[day]:
            shift = instant.replace(fold=1).timestamp() - instant.timestamp()
            if shift < 0:
                raise _BadDate(
                    _(
                        "%(cell)s does not exist in %(zone)s, as the clocks went forward.",
                        cell=quote(f"{day} {clock}"),
                        zone=tz,
                    )
                )
            if shift > 0:
                self._twice.add(number)
        return instant


def _question(number: int, problem: _BadDate) -> Question:
    message = _(
        "Row %(row)s: %(problem)s Correct it, or go on without such rows "
        "(skip_rows) or without their dates (drop_dates).",
        row=row_name(number),
        problem=problem,
    )
    choices = [
        ("skip_rows", _("Leave out the rows with a bad date")),
        ("drop_dates", _("Keep those rows, without their dates")),
    ]
    if not isinstance(problem, _FutureDate):
        return Question(message, "bad_dates", choices)
    message += " " + _("If such dates are right, keep them (keep).")
    return Question(message, "future_dates", [*choices, ("keep", _("Keep them, with their dates"))])

"""How many seconds after its prompt each row was answered."""

from datetime import datetime, timedelta
from zoneinfo import ZoneInfo

from app.files import own_exports
from app.files.cells.dates import read_time
from app.files.mapping import Mapping
from app.files.messages import Question, RowNumbers, quote, row_name
from app.files.row_details.timestamps import Moments
from app.files.tables.table import Table
from app.files.vocabulary import is_missing
from app.language import _, ngettext

_DAY = 86_400
_LONGEST = 366 * _DAY


class _BadDelay(Exception):
    """Its message says what is wrong with the cell."""


class Delays:
    """`skipped` are the rows with a bad delay that the person chose to leave out."""

    def __init__(self, table: Table, mapping: Mapping, tz: ZoneInfo) -> None:
        self._own, self._reported = own_exports.is_self_report(table), mapping.has.moments
        column = own_exports.DELAY_COLUMN if self._own else mapping.answered_column
        self._at = table.find(column or "") if self._reported else None
        self._on_bad = mapping.bad_delays
        of_answers = {"date_column": column, "time_column": "", "bad_dates": "drop_dates"}
        # An answer in the future is judged by its delay.
        of_answers["future_dates"] = "keep"
        self._answered = Moments(table, mapping.model_copy(update=of_answers), tz)
        self.skipped, self._dropped, self._unknown = RowNumbers(), RowNumbers(), RowNumbers()

    def read(
        self, number: int, cells: list[str], prompt: datetime | None
    ) -> tuple[bool, int | None]:
        """Whether the row counts, and its delay if that is known."""
        if self._at is None:
            return True, None
        cell = cells[self._at].strip()
        try:
            if self._own:
                return True, None if is_missing(cell) else _seconds(cell)
            if prompt is None or is_missing(cell):
                self._unknown.add(number)
                return True, None
            return True, _since(prompt, self._instant(number, cells, cell, prompt), cell)
        except _BadDelay as problem:
            if self._on_bad is None:
                raise _question(number, problem) from None
        skip = self._on_bad == "skip_rows"
        (self.skipped if skip else self._dropped).add(number)
        return not skip, None

    def notices(self) -> list[str]:
        if self._reported and self._at is None:
            return [_("No column says when each row was answered, so no delays are kept.")]
        return [
            *self.skipped.notice(
                ngettext(
                    "Left out %(count)s row with an impossible time of answer",
                    "Left out %(count)s rows with an impossible time of answer",
                    self.skipped.count,
                )
            ),
            *self._dropped.notice(
                ngettext(
                    "Kept no delay for %(count)s row with an impossible time of answer",
                    "Kept no delay for %(count)s rows with an impossible time of answer",
                    self._dropped.count,
                )
            ),
            *self._unknown.notice(
                ngettext(
                    "Kept no delay for %(count)s row that lacks the time of its prompt or answer",
                    "Kept no delay for %(count)s rows that lack the time of their prompt or answer",
                    self._unknown.count,
                )
            ),
        ]

    def _instant(self, number: int, cells: list[str], cell: str, prompt: datetime) -> datetime:
        if clock := read_time(cell):
            answered = datetime.combine(prompt.date(), clock, clock.tzinfo or prompt.tzinfo)
            past_midnight = prompt.timestamp() - answered.timestamp() > _DAY / 2
            return answered + timedelta(days=past_midnight)
        instant, _day = self._answered.read(number, cells) or (None, None)
        if instant is None:
            raise _BadDelay(_("%(cell)s is not a date with a time of day.", cell=quote(cell)))
        return instant


def _since(prompt: datetime, answered: datetime, cell: str) -> int:
    # Subtracting the two would go by the wall clock, which jumps twice a year.
    delay = round(answered.timestamp() - prompt.timestamp())
    if delay < 0:
        raise _BadDelay(_("The answer at %(cell)s comes before its prompt.", cell=quote(cell)))
    if delay > _LONGEST:
        raise _BadDelay(
            _("The answer at %(cell)s comes over a year after its prompt.", cell=quote(cell))
        )
    return delay


def _seconds(cell: str) -> int:
    if not (cell.isascii() and cell.isdecimal() and len(cell) < 10 and int(cell) <= _LONGEST):
        raise _BadDelay(_("%(cell)s is not a delay in whole seconds.", cell=quote(cell)))
    return int(cell)


def _question(number: int, problem: _BadDelay) -> Question:
    return Question(
        _(
            "Row %(row)s: %(problem)s Correct it, or go on without such rows (skip_rows) or "
            "without their delays (drop_delays).",
            row=row_name(number),
            problem=problem,
        ),
        "bad_delays",
        [
            ("skip_rows", _("Leave the rows out")),
            ("drop_delays", _("Keep them, with no delay")),
        ],
    )

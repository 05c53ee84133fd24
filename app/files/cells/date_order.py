"""Whether the day or the month comes first in a column of dates."""

from collections.abc import Iterable
from datetime import date

from app import words
from app.files.cells.dates import DateOrder, depends_on_order, read_date, split_moment
from app.files.messages import Question, quote, row_name
from app.language import _


def settle_order(cells: Iterable[tuple[int, str]]) -> DateOrder | None:
    """None where it makes no difference. Dotted dates are day first unless one shows otherwise."""
    proofs: dict[DateOrder, str] = {}
    unsettled: tuple[str, date, date] | None = None
    seen: set[str] = set()
    hours: set[str] = set()
    dotted = False
    for number, cell in cells:
        # What follows the hour has no bearing on the date.
        hour, _colon, rest = cell.partition(":")
        if len(rest) > 1 and rest[:2].isdecimal():
            if hour in hours:
                continue
            hours.add(hour)
        text = cell if cell in seen else split_moment(cell)[0]
        if text in seen:
            continue
        seen.add(text)
        if not depends_on_order(text):
            continue
        day_first, month_first = read_date(text, "dmy"), read_date(text, "mdy")
        where = _("%(cell)s in row %(row)s", cell=quote(cell), row=row_name(number))
        dotted = dotted or "." in text
        if day_first and month_first:
            if day_first != month_first and "." not in text and not unsettled:
                unsettled = where, day_first, month_first
        elif day_first or month_first:
            proofs.setdefault("dmy" if day_first else "mdy", where)
    if len(proofs) == 2:
        raise _question(
            _(
                "%(one)s has the day first, but %(other)s the month.",
                one=proofs["dmy"],
                other=proofs["mdy"],
            )
        )
    if dotted and "mdy" in proofs:
        raise _question(
            _("Dates with dots have the day first, but %(cell)s cannot.", cell=proofs["mdy"])
        )
    if proofs:
        return next(iter(proofs))
    if unsettled:
        where, day_first, month_first = unsettled
        raise _question(
            _(
                "The date %(cell)s could be %(one)s or %(other)s.",
                cell=where,
                one=words.long_day(day_first),
                other=words.long_day(month_first),
            )
        )
    return "dmy" if dotted else None


def _question(problem: str) -> Question:
    return Question(
        problem + " " + _("Say whether the day (dmy) or the month (mdy) comes first."),
        "date_order",
        [("dmy", _("Day first (31/12/2026)")), ("mdy", _("Month first (12/31/2026)"))],
    )

"""The date and time of a paper form's line, as the reader's language writes them."""

import re
from contextlib import suppress
from datetime import date, datetime, time

from app import language, words
from app.errors import Invalid
from app.fields import FIRST_DAY, LAST_DAY
from app.files.cells.dates import depends_on_order, read_date, read_time, split_moment
from app.language import _

_EXAMPLE = time(9, 30)


def written(when: date) -> str:
    """A day, or a local time to the minute, in a form that `read` takes with no question."""
    mark = _own_mark()
    day = f"%d{mark}%m{mark}%Y" if mark else "%Y-%m-%d"
    return when.strftime(f"{day} %H:%M" if isinstance(when, datetime) else day)


def read(text: str, line: int, field: str, today: date) -> datetime:
    """The wall time. Year first is understood in every language."""
    readings = [one for one in _readings(text) if FIRST_DAY < one.date() < LAST_DAY]
    if not readings:
        raise unreadable(line, field, today)
    if len(readings) > 1:
        first, second = readings
        message = _(
            "Line %(line)s: the date could be %(one)s or %(other)s. Type %(as_one)s "
            "or %(as_other)s.",
            line=line,
            one=words.long_day(first.date()),
            other=words.long_day(second.date()),
            as_one=written(first),
            as_other=written(second),
        )
        raise Invalid(message, field)
    return readings[0]


def unreadable(line: int, field: str, today: date) -> Invalid:
    example = written(datetime.combine(today, _EXAMPLE))
    return Invalid(
        _("Line %(line)s: type the time like %(example)s.", line=line, example=example), field
    )


def _readings(text: str) -> list[datetime]:
    with suppress(ValueError):
        return [datetime.strptime(text, "%Y-%m-%d %H:%M")]  # noqa: DTZ007  # Wall time.
    day, clock = split_moment(text)
    at = read_time(clock)
    # A bare number is a date only to a spreadsheet.
    if at is None or at.tzinfo or not re.search(r"[ T]", text):
        return []
    days = [read_date(day, "dmy")]
    if depends_on_order(day) and "." not in day and (_own_mark() or "?") not in day:
        # With a short year, the year could come first as well.
        days = [*days, read_date(day, "mdy")] if day[-4:].isdecimal() else []
    minute = time(at.hour, at.minute)
    return [datetime.combine(one, minute) for one in dict.fromkeys(days) if one]


def _own_mark() -> str:
    """What stands between the day and the month, if the language puts the day first."""
    found = re.match(r"d+([-./]) ?M", language.locale().date_formats["short"].pattern)
    return found[1] if found else ""

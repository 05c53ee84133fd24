"""The names of fields, and pydantic's errors about them, in the reader's language."""

from collections.abc import Mapping, Sequence
from datetime import date
from itertools import pairwise
from typing import Any

from app import language, words
from app.language import N_, _, ngettext, pgettext

_MISSING = N_("%(label)s is missing. Fill it in.")
_WHOLE = N_("%(label)s: enter a whole number.")
_NUMBER = N_("%(label)s: enter a number.")
_CHOICE = N_("%(label)s: choose one from the list.")
_UNREADABLE = N_("%(label)s: this cannot be used as it is. Check it and try again.")
# By the start of the error's type. The first that fits is taken.
_SENTENCES = {
    "missing": _MISSING,
    "int_": _WHOLE,
    "float_": _NUMBER,
    "finite_number": _NUMBER,
    "literal_error": _CHOICE,
    "enum": _CHOICE,
    "date_": N_("%(label)s: enter a date as year, month and day, such as 2026-03-31."),
    "datetime_": N_("%(label)s: enter a date and a time, such as 2026-03-31 09:30."),
    "time_": N_("%(label)s: enter a time, such as 06:30."),
}
_BOUNDS = {
    "ge": N_("%(label)s: the least allowed is %(bound)s."),
    "gt": N_("%(label)s: enter more than %(bound)s."),
    "le": N_("%(label)s: the most allowed is %(bound)s."),
    "lt": N_("%(label)s: enter less than %(bound)s."),
}
_ROWS = {
    "activities": N_("Activity %(number)s"),
    "breaks": N_("Break %(number)s"),
    "choices": N_("Choice %(number)s"),
    "questions": N_("Question %(number)s"),
    "entries": N_("Entry %(number)s"),
    "shifts": N_("Shift %(number)s"),
    "subjects": N_("Subject %(number)s"),
}


def label(path: Sequence[str | int]) -> str:
    """`path` leads to a field, such as ("activities", 2, "name"). English keeps the API's names."""
    if language.current() == language.ENGLISH:
        name = " ".join(str(part + 1) if isinstance(part, int) else part for part in path)
        return name.replace("_", " ").capitalize() or "The input"
    names, parts = _names(), []
    for part, following in pairwise([*path, ""]):
        if part in _ROWS and isinstance(following, int):
            parts.append(_(_ROWS[part], number=following + 1))
        elif part in names:
            parts.append(names[part])
    return ", ".join(parts) or _("The input")


def sentence(label: str, error: Mapping[str, Any]) -> str:
    kind, limits = error["type"], error.get("ctx", {})
    if kind == "value_error":
        # Our own validators raise these.
        return f"{label}: {language.from_english(str(limits['error'])).rstrip('.')}."
    if kind.endswith(("too_short", "too_long")):
        return _about_length(label, kind, limits)
    for name in _BOUNDS.keys() & limits.keys():
        return _(_BOUNDS[name], label=label, bound=_written(limits[name]))
    fitting = (text for start, text in _SENTENCES.items() if kind.startswith(start))
    return _(next(fitting, _UNREADABLE), label=label)


def _about_length(label: str, kind: str, limits: Mapping[str, Any]) -> str:
    count = limits["min_length" if kind.endswith("short") else "max_length"]
    if kind == "string_too_long":
        return ngettext(
            "%(label)s: use at most %(count)s character.",
            "%(label)s: use at most %(count)s characters.",
            count,
            label=label,
        )
    if kind.endswith("long"):
        return ngettext(
            "%(label)s: give at most %(count)s entry.",
            "%(label)s: give at most %(count)s entries.",
            count,
            label=label,
        )
    if kind == "string_too_short":
        return _(_MISSING if count == 1 else _UNREADABLE, label=label)
    return ngettext(
        "%(label)s: give at least %(count)s entry.",
        "%(label)s: give at least %(count)s entries.",
        count,
        label=label,
    )


def _written(bound: object) -> str:
    if isinstance(bound, date):
        return words.long_day(bound)
    return words.plain(bound) if isinstance(bound, int | float) else str(bound)


def _names() -> dict[str, str]:
    return {
        "activities": pgettext("field", "Activities"),
        "activity": pgettext("field", "Activity"),
        "activity_column": pgettext("field", "Activity column"),
        "activity_id": pgettext("field", "Activity"),
        "activity_ids": pgettext("field", "Activities"),
        "again": pgettext("field", "Enter again"),
        "added": _("Choices"),
        "allowance": pgettext("field", "Allowance"),
        "anonymous": pgettext("field", "Anonymous"),
        "bad_dates": pgettext("field", "Unreadable dates"),
        "breaks": pgettext("field", "Breaks"),
        "by": pgettext("field", "Split by"),
        "capacity": _("Capacity"),
        "change": pgettext("field", "Change"),
        "colour": pgettext("field", "Colour"),
        "confidence": pgettext("field", "Confidence"),
        "count_column": pgettext("field", "Count column"),
        "currency": pgettext("field", "Currency"),
        "date_column": pgettext("field", "Date column"),
        "date_order": pgettext("field", "Order of dates"),
        "day": pgettext("field", "Day"),
        "day_column": pgettext("field", "Date column"),
        "days": pgettext("field", "Days"),
        "days_off": pgettext("field", "Days off"),
        "decision": pgettext("field", "Decision"),
        "definition": pgettext("field", "Definition"),
        "direction": pgettext("field", "Direction"),
        "encoding": pgettext("field", "Encoding"),
        "end": pgettext("field", "End"),
        "entries": pgettext("field", "Entries"),
        "expected": pgettext("field", "Expected change"),
        "file": pgettext("field", "File"),
        "first_site": pgettext("place", "Site"),
        "first_day": pgettext("field", "First day"),
        "group": pgettext("field", "Group"),
        "group_column": pgettext("field", "Group column"),
        "half_width": pgettext("field", "Precision"),
        "header_row": pgettext("field", "Row of headings"),
        "hour": pgettext("field", "Hour"),
        "hourly_rate": pgettext("field", "Hourly rate"),
        "counts_as": pgettext("field", "Counts as"),
        "subjects_are": pgettext("field", "What is watched"),
        "weekly_hours": pgettext("field", "Hours a week"),
        "weeks_a_year": pgettext("field", "Working weeks a year"),
        "full_time_hours": pgettext("field", "Hours of a full-time week"),
        "hours": pgettext("field", "Hours"),
        "kind": pgettext("field", "Kind"),
        "last_day": pgettext("field", "Last day"),
        "layout": pgettext("field", "Layout"),
        "level": pgettext("field", "Level"),
        "list": pgettext("field", "List"),
        "method": pgettext("field", "Method"),
        "min_gap_minutes": pgettext("field", "Minimum time between rounds"),
        "person_gap_minutes": _("One person is asked at most every"),
        "minimum_n": pgettext("field", "Fewest observations"),
        "n": pgettext("field", "Observations"),
        "name": pgettext("field", "Name"),
        "note": pgettext("field", "Note"),
        "note_column": pgettext("field", "Note column"),
        "observed_at": pgettext("field", "Time"),
        "observer": pgettext("field", "Observer"),
        "observer_column": pgettext("field", "Observer column"),
        "page": pgettext("field", "Page"),
        "pilot": pgettext("field", "Pilot"),
        "purpose": pgettext("field", "Purpose"),
        "rate": pgettext("field", "Hourly rate"),
        "rating": pgettext("field", "Rating"),
        "rating_column": pgettext("field", "Rating column"),
        "reason": pgettext("field", "Reason"),
        "repeats": pgettext("field", "Repeats"),
        "rest_name": pgettext("field", "Name for the rest"),
        "round_columns": pgettext("field", "Round columns"),
        "round_id": pgettext("field", "Round"),
        "rounds_per_shift": pgettext("field", "Rounds per shift"),
        "seed": pgettext("field", "Seed"),
        "series": _("Series"),
        "sheet": pgettext("field", "Sheet"),
        "shift": pgettext("field", "Shift"),
        "shifts": pgettext("field", "Shifts"),
        "site": pgettext("place", "Site"),
        "size": pgettext("field", "Size"),
        "skipped": pgettext("field", "Reason"),
        "start": pgettext("field", "Start"),
        "status": pgettext("field", "Status"),
        "study_id": pgettext("field", "Study"),
        "subject": pgettext("field", "Subject"),
        "subject_column": pgettext("field", "Subject column"),
        "subject_id": pgettext("field", "Subject"),
        "subjects": pgettext("field", "Subjects"),
        "tally_columns": pgettext("field", "Tally columns"),
        "target": pgettext("field", "Target"),
        "target_kind": pgettext("field", "Target"),
        "time_column": pgettext("field", "Time column"),
        "timezone": pgettext("field", "Time zone"),
        "title": pgettext("field", "Title"),
        "total_column": pgettext("field", "Total column"),
        "units": pgettext("field", "Units made"),
        "username": pgettext("field", "User name"),
        "verdict_on": pgettext("field", "Verdict"),
        "warning_seconds": pgettext("field", "Warning before a round"),
        "week": pgettext("field", "Week"),
        "weekdays": pgettext("field", "Weekdays"),
        "what": pgettext("field", "Activity or group"),
        "window_minutes": pgettext("field", "Time allowed for a round"),
    }

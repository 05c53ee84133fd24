"""Working time and schedules, from a form and back into one."""

import re
from datetime import date, timedelta
from typing import Any

from app import words
from app.errors import Invalid
from app.language import _, pgettext
from app.scheduling import walk_time, written_days
from app.scheduling.limits import MAX_GAP_MINUTES, MAX_ROUNDS_PER_SHIFT
from app.scheduling.plan import MAX_DAYS_OFF, MAX_SEED, SchedulePlan, rounds_by_shift
from app.scheduling.working_time import Break, Shift
from app.scheduling.written_days import in_figures
from app.web.forms import Fields

_BREAK = re.compile(r"(\d{1,2})[:.](\d\d)\s*[-–—]\s*(\d{1,2})[:.](\d\d)")
_WORD = re.compile(r"[^\W\d_]+")
_DATE = r"\d{4}-\d\d-\d\d|\d{1,2}[./-]\d{1,2}[./-](?:\d{4}|\d\d)"
_DAY_RANGE = re.compile(rf"(?<![^\s,;])({_DATE})\s*(?:[-–—…]|\.\.+)\s*({_DATE})(?![^\s,;])")
_SPACED_DATE = re.compile(r"\b(\d{1,2})\.\s*(\d{1,2})\.\s*(\d{4})\b")


def usual_plan(today: date) -> SchedulePlan:
    lunch = Break.model_validate({"start": "12:00", "end": "12:30"})
    days = {"weekdays": [1, 2, 3, 4, 5], "start": "08:00", "end": "16:00", "breaks": [lunch]}
    return SchedulePlan(
        method="stratified",
        first_day=today,
        last_day=today,
        rounds_per_shift=20,
        min_gap_minutes=5,
        shifts=[Shift.model_validate(days)],
        by_length=True,
    )


def read_plan(form: Fields, **defaults: date) -> SchedulePlan:
    """`defaults` stand in for a first or last day that was left blank."""
    asks = form.text("kind") == "self_report"
    label = _("Moments a shift") if asks else _("Rounds a shift")
    values: dict[str, Any] = {
        name: day for name, day in defaults.items() if not form.text(name)
    } | {
        "rounds_per_shift": form.whole("rounds_per_shift", label, 1, MAX_ROUNDS_PER_SHIFT),
        "shifts": [_shift(row, number) for number, row in enumerate(form.rows("shift"), 1)],
        "days_off": _days_off(form.text("days_off")),
    }
    if asks and not form.text("method"):
        values["method"] = "stratified"
    if form.text("min_gap_minutes"):
        values["min_gap_minutes"] = form.decimal(
            "min_gap_minutes", _("The gap"), 0, MAX_GAP_MINUTES
        )
    values["person_gap_minutes"] = 0
    if asks and form.text("person_gap_minutes"):
        values["person_gap_minutes"] = form.decimal(
            "person_gap_minutes", _("The gap"), 0, MAX_GAP_MINUTES
        )
    if form.text("seed"):
        values["seed"] = form.whole("seed", _("The seed"), 0, MAX_SEED)
    if form.text("method") != "repeated_systematic":
        values["repeats"] = None
    return form.parse(SchedulePlan, **values)


def notes(plan: SchedulePlan, subjects: int) -> dict[str, Any]:
    """For field/plan_notes.html."""
    each = list(zip(plan.shifts, rounds_by_shift(plan), strict=True))
    return {
        "shift_rounds": each if plan.shifts_differ else [],
        "walk": walk_time.clash(plan, subjects),
    }


def _shift(row: Fields, number: int) -> dict[str, Any]:
    if not row.all("weekdays"):
        raise Invalid(_("Tick at least one day for shift %(number)s.", number=number))
    breaks = []
    for text in filter(None, map(str.strip, re.split("[,;]", _without_words(row.text("breaks"))))):
        if not (found := _BREAK.fullmatch(text)):
            raise Invalid(
                _(
                    "Type the breaks of shift %(number)s like 12:00-12:30, 15:00-15:15.",
                    number=number,
                )
            )
        breaks.append({"start": f"{found[1]}:{found[2]}", "end": f"{found[3]}:{found[4]}"})
    return {**row.filled(), "weekdays": row.all("weekdays"), "breaks": breaks}


def _without_words(text: str) -> str:
    """Turns “from 12:00 to 12:30 and …” into “12:00-12:30, …”. Any other word stays."""
    # Translators: for each of these three, list all the words that people type, with spaces.
    between = pgettext("typed between two times", "to")
    beside = pgettext("typed before or after a time", "from")
    joining = pgettext("typed between breaks or days", "and")
    marks = {
        word: mark
        for listed, mark in ((f"to {between}", "-"), (beside, ""), (joining, ","))
        for word in listed.casefold().split()
    }
    return _WORD.sub(lambda word: marks.get(word[0].casefold(), word[0]), text)


def _days_off(text: str) -> list[date]:
    text = _without_words(_SPACED_DATE.sub(r"\1.\2.\3", text))
    days = [_day_off(one) for one in re.findall(r"[^\s,;]+", _DAY_RANGE.sub(",", text))]
    days += (day for ends in _DAY_RANGE.findall(text) for day in _days_between(*ends))
    return list(dict.fromkeys(days))


def _days_between(start: str, end: str) -> list[date]:
    first = _day_off(start)
    count = (_day_off(end) - first).days + 1
    if not 0 < count <= MAX_DAYS_OFF:
        problem = _(
            "The days off from %(first)s to %(last)s run backwards or for years. Check both dates.",
            first=start,
            last=end,
        )
        raise Invalid(problem, "days_off")
    return [first + timedelta(days) for days in range(count)]


def _day_off(text: str) -> date:
    match written_days.readings(text):
        case [day]:
            return day
        case [one, other]:
            problem = _(
                "“%(text)s” could mean %(one)s or %(other)s. Type %(one_typed)s or "
                "%(other_typed)s.",
                text=text,
                one=words.long_day(one),
                other=words.long_day(other),
                one_typed=in_figures(one),
                other_typed=in_figures(other),
            )
        case _:
            problem = _(
                "“%(text)s” is not a day. Type it like %(example)s.",
                text=text[:30],
                example=in_figures(date(2026, 12, 24)),
            )
    raise Invalid(problem, "days_off")

"""The time to answer, reminders and required rate, from a form and back into one."""

from typing import Any

from app import language
from app.errors import Invalid
from app.fields import parse
from app.language import _
from app.studies.self_report.terms import MAX_REMINDERS, MAX_WINDOW_MINUTES, UNITS, Terms, unit_of
from app.web import typed
from app.web.forms import Fields


def read(form: Fields) -> Terms:
    unit = UNITS[form.choice("answer_unit", UNITS)]
    window = unit * form.whole("answer_time", _("Time to answer"), 1, MAX_WINDOW_MINUTES // unit)
    step = UNITS[form.choice("reminder_unit", UNITS)]
    after = typed.wholes(
        form.text("reminders"), _("Remind after"), "reminders", 1, MAX_WINDOW_MINUTES
    )
    reminders = {step * one for one in after}
    if len(reminders) > MAX_REMINDERS:
        raise Invalid(_("Set at most %(most)s reminders.", most=MAX_REMINDERS), "reminders")
    if max(reminders, default=0) >= window:
        raise Invalid(
            _("A reminder must come before the time to answer is over. Make it earlier."),
            "reminders",
        )
    given = {
        "window_minutes": window,
        "reminder_minutes": list(reminders),
        "required_rate": form.percent("required_rate", _("Required response rate"), 0, 1),
        "language": form.choice("mail_language", language.offered()),
        "contact": form.text("contact"),
    }
    return parse(Terms, given)


def shown(terms: Terms) -> dict[str, Any]:
    unit, step = unit_of([terms.window_minutes]), unit_of(terms.reminder_minutes)
    return {
        "answer_time": terms.window_minutes // UNITS[unit],
        "answer_unit": unit,
        "reminders": ", ".join(str(one // UNITS[step]) for one in terms.reminder_minutes),
        "reminder_unit": step,
        "required_rate": terms.required_rate,
        "mail_language": terms.language,
        "contact": terms.contact,
    }

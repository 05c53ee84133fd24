"""A Settings form saves only what was altered in it, so that two managers lose nothing.

Each form sends back what it showed, in its field `was`.
"""

from pydantic import TypeAdapter

from app.errors import Invalid
from app.language import _
from app.studies import colours
from app.studies.model import Study
from app.web.forms import Fields
from app.web.studies import terms_fields
from app.web.typed import as_number, as_typed

Shown = dict[str, str]

_SHOWN = TypeAdapter(Shown)
_WITH_UNITS = (("answer_time", "answer_unit"), ("reminders", "reminder_unit"))


def details(study: Study) -> Shown:
    return {
        "title": study.title,
        "timezone": study.timezone,
        "purpose": study.purpose,
        "verdict_on": study.verdict_on,
        "half_width": as_typed(study.half_width),
        "confidence": as_typed(study.confidence),
        "strict": _tick(study.strict_confidence is not None),
        "window_minutes": str(study.window_minutes),
        "warning_seconds": str(study.warning_seconds),
        "minimum_n": str(study.minimum_n or ""),
        "hourly_rate": as_number(study.hourly_rate) if study.hourly_rate else "",
        "currency": study.currency or "",
        "subjects_are": study.subjects_are,
        "ends_on": str(study.ends_on or ""),
    }


def activities(study: Study) -> Shown:
    return {
        f"activity.{one.id}.{field}": text
        for one in colours.shaded(study).activities
        for field, text in {
            "colour": one.colour.lower(),
            "name": one.name,
            "group": one.group,
            "counts_as": one.counts_as or "",
            "definition": one.definition,
            "target_kind": one.target_kind,
            "target": as_typed(one.target),
            "rated": _tick(one.rated),
            "retired": _tick(one.retired),
        }.items()
    }


def subjects(study: Study) -> Shown:
    shown: Shown = {}
    for one in study.subjects:
        row = {"name": one.name, "retired": _tick(one.retired)}
        if study.has.areas:
            row["capacity"] = str(one.capacity or "")
        if study.has.moments:
            row["email"] = one.email or ""
        shown |= {f"subject.{one.id}.{field}": text for field, text in row.items()}
    return shown


def terms(study: Study) -> Shown:
    shown = {name: str(value) for name, value in terms_fields.shown(study.terms).items()}
    return shown | {"required_rate": as_typed(study.terms.required_rate)}


def caught_up(form: Fields, now: Shown) -> Fields:
    """The form, with today's value in each field that was left as it was shown."""
    try:
        was = _SHOWN.validate_json(form.raw("was") or "{}")
    except ValueError:
        raise Invalid(_("A row of this form is not in the study. Reload the page.")) from None
    altered = {name for name, text in was.items() if not _untouched(form.text(name), text)}
    altered |= {name for pair in _WITH_UNITS if altered.intersection(pair) for name in pair}
    newer = {
        name: now[name]
        for name, text in was.items()
        if now.get(name, text) != text and name not in altered
    }
    # A later value wins, and the rows keep their order.
    return Fields([*form.pairs(), *newer.items()])


def _untouched(sent: str, shown: str) -> bool:
    """A browser respells line breaks in a box, and drops them from a field of one line."""
    lines = shown.strip().splitlines()
    return sent.splitlines() == lines or sent == "".join(lines)


def _tick(ticked: bool) -> str:
    return "on" if ticked else ""

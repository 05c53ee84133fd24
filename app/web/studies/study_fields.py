"""Read the parts that the New study page and the Settings page share."""

from datetime import date
from typing import Any, get_args

from pydantic import BaseModel

from app.errors import Invalid
from app.fields import Day
from app.files.names import tidy
from app.language import _
from app.scheduling.working_time import zone
from app.studies.model import MIN_HALF_WIDTH, VerdictOn
from app.studies.setup import MAX_CONFIDENCE, MAX_HALF_WIDTH, MIN_CONFIDENCE
from app.web.forms import Fields


class _Period(BaseModel):
    ends_on: Day | None = None


def precision(form: Fields) -> dict[str, float]:
    return {
        "half_width": form.percent(
            "half_width", _("The precision"), MIN_HALF_WIDTH, MAX_HALF_WIDTH
        ),
        "confidence": form.percent(
            "confidence", _("The confidence"), MIN_CONFIDENCE, MAX_CONFIDENCE
        ),
    }


def money(form: Fields) -> dict[str, Any]:
    """A currency that is left blank is removed, and one that is not sent is left alone."""
    found: dict[str, Any] = {}
    if form.text("hourly_rate"):
        found["hourly_rate"] = form.decimal("hourly_rate", _("The hourly rate"), 0, 1e9)
    if "currency" in form:
        found["currency"] = form.text("currency") or None
    return found


def verdict_on(form: Fields) -> VerdictOn | None:
    rules: tuple[VerdictOn, ...] = get_args(VerdictOn)
    return form.choice("verdict_on", rules) if form.text("verdict_on") else None


def ends_on(form: Fields) -> date | None:
    """A day that was typed before the choice went back to "precise enough" is ignored."""
    if form.text("stop") == "precise":
        return None
    if form.text("stop") and not form.text("ends_on"):
        raise Invalid(_("Choose the last day."), "ends_on")
    return form.parse(_Period).ends_on


def browser_zone(form: Fields) -> str:
    """Nobody typed it, so one that is not known is no error."""
    try:
        return zone(form.text("timezone")).key
    except Invalid:
        return "UTC"


def activity_rows(form: Fields) -> list[dict[str, Any]]:
    """From the table and from a pasted list. A new row that was left blank is no activity."""
    found: list[dict[str, Any]] = []
    for row in form.rows("activity"):
        if row.text("id") or row.text("name") or row.text("definition"):
            counts_as = {"counts_as": row.text("counts_as") or None} if "counts_as" in row else {}
            found.append({"name": "", **row.filled(), "target": _target(row), **counts_as})
    for line in form.lines("pasted_activities"):
        cells = line.split("\t" if "\t" in line else "|", 2)
        found.append(dict(zip(("name", "group", "definition"), cells, strict=False)))
    return found


def subject_rows(form: Fields) -> list[dict[str, Any]]:
    existing = [{"name": "", **row.filled()} for row in form.rows("subject")]
    return existing + [{"name": tidy(line)} for line in form.lines("pasted_subjects")]


def _target(row: Fields) -> float | None:
    kind, name = row.text("target_kind"), row.text("name")[:60]
    if kind not in ("absolute", "relative"):
        return None
    if not row.text("target"):
        raise Invalid(_("The target of “%(name)s” needs a number.", name=name))
    low, high = (0.01, 1) if kind == "relative" else (MIN_HALF_WIDTH, MAX_HALF_WIDTH)
    return row.percent("target", _("The target of “%(name)s”", name=name), low, high)

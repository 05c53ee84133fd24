"""Save the Schedule form: only what was altered in it, and from the day that was meant."""

from datetime import date
from typing import Any

from pydantic import ValidationError
from sqlalchemy import Connection

from app import words
from app.errors import Invalid
from app.fields import parse
from app.language import _
from app.scheduling.plan import SchedulePlan
from app.scheduling.working_time import shift_label
from app.studies import devices, schedule
from app.studies.model import Study
from app.studies.shifts import time_changes
from app.web.forms import Fields
from app.web.studies import plan_fields


def save(connection: Connection, study: Study, form: Fields, who: str) -> None:
    plan, present = plan_fields.read_plan(form), study.schedule
    if present:
        if "by_length" not in form:
            plan = plan.model_copy(update={"by_length": present.by_length})
        plan = _caught_up(plan, form.raw("was"), present)
    if "redraw" in form:
        plan = plan.model_copy(update={"seed": None})
    holds = form.text("holds")
    same_day = plan.first_day == (present.first_day if present else study.today)
    other_shifts = present is None or plan.shifts != present.shifts
    if not holds and same_day and other_shifts and study.totals.n:
        plan = _not_before(plan, time_changes.next_untouched_day(connection, study))
    schedule.set_schedule(connection, study, plan, who, from_start=holds == "from_start")


def _not_before(plan: SchedulePlan, day: date) -> SchedulePlan:
    if plan.first_day < day and plan.last_day < day:
        problem = _(
            "The new working time would hold from %(day)s, which is after the last day. Choose a "
            "later last day, or say that it held from the start.",
            day=words.day(day),
        )
        raise Invalid(problem, "last_day")
    return plan.model_copy(update={"first_day": max(day, plan.first_day)})


def _caught_up(typed: SchedulePlan, shown: str, present: SchedulePlan) -> SchedulePlan:
    """What was left as the form showed it takes the value that a colleague may have saved since."""
    if not shown:
        return typed
    try:
        was = SchedulePlan.model_validate_json(shown)
    except ValidationError:
        raise Invalid(_("A row of this form is not in the study. Reload the page.")) from None
    altered: dict[str, Any] = {name: own for name, own in typed if own != getattr(was, name)}
    before, now, wanted = (set(one.days_off) for one in (was, present, typed))
    altered["days_off"] = sorted((now - (before - wanted)) | (wanted - before))
    return parse(SchedulePlan, dict(present) | altered)


def notices(connection: Connection, study: Study, before: Study, had_shifts: set[int]) -> list[str]:
    """`had_shifts` are the devices that were limited to some shifts."""
    found, plan = [], study.schedule
    assert plan is not None
    if study.past.working_times and study.past != before.past:
        day = words.day(study.past.working_times[-1].until)
        found.append(
            _("The new working time holds from %(day)s. Earlier days keep theirs.", day=day)
        )
    if study.ends_on == plan.last_day:
        day = words.day(plan.last_day)
        found.append(_("They end on the study's last day, %(day)s. Settings can move it.", day=day))
    labels = set(map(shift_label, plan.shifts))
    loose = [
        one.observer
        for one in devices.joined(connection, study)
        if one.id in had_shifts and len(labels) > 1 and labels.isdisjoint(one.shifts or ())
    ]
    if loose:
        found.append(
            _(
                "The shift of %(names)s is gone, so they get every shift. Change that under "
                "Observers.",
                names=words.listed(loose),
            )
        )
    return found

"""An earlier plan goes on giving rounds until the working time that follows it begins."""

from collections.abc import Iterable
from datetime import date
from typing import Any, TypeVar
from zoneinfo import ZoneInfo

from app.scheduling.draw import Moment
from app.scheduling.moments import PersonalMoment
from app.scheduling.plan import SchedulePlan
from app.scheduling.working_days import WorkingDays
from app.scheduling.working_time import shift_label

_Drawn = TypeVar("_Drawn", Moment, PersonalMoment)


def to_draw(stored: dict[str, Any], present: SchedulePlan) -> SchedulePlan:
    """Without the days off that were taken back. `before` leaves out those added since."""
    plan = SchedulePlan.model_validate(stored)
    return plan.model_copy(update={"days_off": sorted({*plan.days_off} & {*present.days_off})})


def before(
    until: date, drawn: Iterable[_Drawn], plan: SchedulePlan, days: WorkingDays, zone: ZoneInfo
) -> list[_Drawn]:
    """Those that lie in their own shift, on a working day before `until`."""
    labels, end = list(map(shift_label, plan.shifts)), until.isoformat()
    slots = ((one, days.at(one.due_at.astimezone(zone))) for one in drawn)
    return [
        one for one, slot in slots if slot.shift == labels[one.shift] and (slot.day or end) < end
    ]

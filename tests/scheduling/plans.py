from typing import Any
from zoneinfo import ZoneInfo

from app.scheduling.plan import SchedulePlan
from app.scheduling.working_time import Shift

METHODS = ["random", "stratified", "systematic", "repeated_systematic"]
BERLIN = ZoneInfo("Europe/Berlin")
GREENWICH = ZoneInfo("UTC")


def shift(hours: str, *breaks: str, on: str = "1234567") -> Shift:
    """`shift("22:00-06:00", "02:00-02:30", on="12345")` is a night shift from Monday to Friday."""

    def period(text: str) -> dict[str, str]:
        return dict(zip(["start", "end"], text.split("-"), strict=True))

    return Shift(weekdays=list(on), breaks=[period(b) for b in breaks], **period(hours))


def plan(**changes: Any) -> SchedulePlan:
    """Eight rounds from 06:00 to 14:00 in the week that starts on Monday 5 January 2026."""
    usual = {
        "method": "random",
        "first_day": "2026-01-05",
        "last_day": "2026-01-11",
        "rounds_per_shift": 8,
        "shifts": [shift("06:00-14:00")],
    }
    return SchedulePlan(**usual | changes)

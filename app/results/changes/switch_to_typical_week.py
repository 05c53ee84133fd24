"""From a result for the days observed to one for a typical week."""

from datetime import timedelta

from sqlalchemy import Connection

from app.results import forecast
from app.results.progress import summarise
from app.studies import lifecycle, schedule, setup
from app.studies.model import Study

_MOST_DAYS_DRAWN = 60


def to_typical_week(connection: Connection, study: Study, who: str) -> None:
    """Leaves the study collecting, with twice the working days that it is thought to need.

    That number is a rough one, and spare rounds cost nothing once the study is completed.
    """
    setup.set_verdict_on(connection, study, "typical", who)
    if study.ends_on:
        lifecycle.store_last_day(connection, study, None, who)
    lifecycle.set_status(connection, study, "collecting", who)
    if (plan := study.schedule) is None:
        return
    summary, tomorrow = summarise(connection, study), study.today + timedelta(1)
    days = min(_MOST_DAYS_DRAWN, 2 * max(1, summary.figures.typical_days_to_go))
    enough, most = (
        forecast.working_day(plan, study.zone, tomorrow, number) or plan.last_day
        for number in (days, _MOST_DAYS_DRAWN)
    )
    to_go = summary.observations_to_go
    ahead = forecast.forecast(connection, study, to_go, [], summary.figures, summary.response)
    last_day = max(enough, min(most, ahead.finish or enough))
    if last_day > plan.last_day:
        schedule.extend(connection, study, last_day, who)

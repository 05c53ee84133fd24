"""Change a study's last day, and complete the study once that is over."""

from datetime import date, timedelta

from sqlalchemy import Connection, select

from app import clock, words
from app.errors import Invalid
from app.language import _
from app.scheduling.limits import latest_last_day
from app.store.database import Database
from app.store.tables import studies
from app.studies import lifecycle, schedule
from app.studies.model import Study
from app.studies.storage import load

_WHO = "Snapread"


def check(day: date, first_day: date, latest: date = date.max) -> None:
    if day < first_day:
        problem = _("The last day must be %(day)s or later.", day=words.day(first_day))
        raise Invalid(problem, "ends_on")
    if day > latest:
        problem = _("The last day must be %(day)s or earlier.", day=words.day(latest))
        raise Invalid(problem, "ends_on")


def change(connection: Connection, study: Study, day: date | None, who: str) -> None:
    """The schedule follows the new day. A study that had run its days collects again."""
    if day == study.ends_on:
        return
    plan = study.schedule
    if day and plan:
        check(day, max(study.today, plan.first_day), latest_last_day(plan))
    elif day:
        check(day, study.today)
    lifecycle.store_last_day(connection, study, day, who)
    if study.period_ended:
        lifecycle.set_status(connection, study, "collecting", who)
    if day and plan and plan.last_day != day:
        # With `backdate`, it is no error that today's last round has passed.
        moved = plan.model_copy(update={"last_day": day})
        schedule.set_schedule(connection, study, moved, who, backdate=True)


def complete_if_over(connection: Connection, study: Study) -> None:
    """The study must be locked. Taps that reach a study that was paused are held, as before."""
    if study.status != "completed" and lifecycle.is_over(study):
        lifecycle.set_status(connection, study, "completed", _WHO)


def complete_everywhere(database: Database) -> None:
    """Periods end with nobody there, so every server looks at its start and now and then."""
    # Some time zones are a day ahead.
    near = studies.c.ends_on <= clock.now().date() + timedelta(1)
    running = select(studies.c.id).where(near, studies.c.status != "completed", ~studies.c.hidden)
    with database.read() as connection:
        ids = connection.scalars(running).all()
        over = [key for key in ids if lifecycle.is_over(load(connection, key))]
    for key in over:
        with database.write() as connection:
            complete_if_over(connection, load(connection, key, lock=True))

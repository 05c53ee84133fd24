"""Repeat a study: a copy of its set-up, in the same series."""

from typing import Any

from pydantic import BaseModel
from sqlalchemy import Connection

from app import words
from app.errors import Invalid
from app.fields import MAX_NAME, Day, OptionalName
from app.language import _
from app.studies import setup
from app.studies.model import Study
from app.studies.period.days import first_day_of_repeat
from app.studies.series import membership
from app.studies.series.membership import Membership


class Repeat(BaseModel):
    """`series` and `first_site` are for a study that is in no series yet."""

    title: OptionalName = ""
    site: OptionalName = ""
    series: OptionalName = ""
    first_site: OptionalName = ""
    first_day: Day | None = None


def repeat(
    connection: Connection, study: Study, asked: Repeat, owner_id: int | None, who: str
) -> Study:
    site, first_day = asked.site, (study.schedule and asked.first_day) or first_day_of_repeat(study)
    if first_day < study.today:
        problem = _("The first day must be %(day)s or later.", day=words.day(study.today))
        raise Invalid(problem, "first_day")
    if not study.series:
        if not asked.series:
            raise Invalid(_("Give the series a name."), "series")
        membership.keep(connection, study, Membership(series=asked.series, site=asked.first_site))
        site = site or asked.first_site
    named = ", ".join(filter(None, (study.series, site, words.month(first_day))))
    # A follow-up's purpose and size belong to its own goal.
    unplanned: dict[str, Any] = {"purpose": "", "minimum_n": 0} if study.follow_up else {}
    title = asked.title or named[:MAX_NAME]
    changes = {"title": title, "series": study.series, "site": site, **unplanned}
    return setup.copy(connection, study, owner_id, who, first_day=first_day, **changes)

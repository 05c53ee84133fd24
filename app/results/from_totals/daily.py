"""Each day's share of one activity or group."""

import sys

from sqlalchemy import Connection

from app.results import trust
from app.results.categories import Category
from app.results.estimates import figures, goal_of
from app.results.from_totals import sums
from app.studies.model import Study


def daily(
    connection: Connection, study: Study, category: Category
) -> tuple[float | None, list[trust.Day]] | None:
    """As `trust.daily` gives it. None where that needs the columns."""
    if not sums.can_divide(study, "day"):
        return None
    (keyed,) = sums.keyed(study, [category])
    overall = figures([keyed], study.totals, goal_of(study)).rows[0]
    days, ns, counts = [], [], []
    for part in sums.read(connection, study, "day", sys.maxsize):
        day, own = sums.decoded("day", part)
        if day:
            days.append(day)
            ns.append(own.n)
            counts.append(own.counts[keyed.id])
    return overall.share, trust.beside_chance(overall, days, ns, counts)

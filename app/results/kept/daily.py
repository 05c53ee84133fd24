"""Each day's share of one activity or group."""

import json
import sys

from sqlalchemy import Connection

from app.results import parts, trust
from app.results.categories import Category
from app.results.estimates import figures, goal_of
from app.results.kept import sums
from app.studies.model import Study
from app.studies.round_sums import RoundSums


def daily(
    connection: Connection, study: Study, category: Category
) -> tuple[float | None, list[trust.Day]] | None:
    """As `trust.daily` gives it. None where that takes a scan."""
    if not sums.can_divide(study, "day"):
        return None
    (keyed,) = sums.keyed(study, [category])
    overall = figures([keyed], study.totals, goal_of(study)).rows[0]
    days, ns, counts = [], [], []
    for stored, text in sums.read(connection, study, "day", sys.maxsize):
        if day := parts.working_day(stored or None):
            own = RoundSums.from_document(json.loads(text))
            days.append(day)
            ns.append(own.n)
            counts.append(own.counts[keyed.id])
    return overall.share, trust.beside_chance(overall, days, ns, counts)

"""The summary of a file, as an import into a new study would give it. No database."""

from zoneinfo import ZoneInfo

from app.files.observations import Reading, Row
from app.studies.figures import Goal, figures
from app.studies.model import Activity, Source
from app.studies.rows import sort_key
from app.studies.summary import Summary
from app.studies.totals import Sighting, Totals


def source_of(row: Row) -> Source:
    return Source.TALLY if row.tally else Source.IMPORT


def analyse(reading: Reading, goal: Goal, zone: ZoneInfo) -> Summary:
    activities = [
        Activity(number, name, group or "")
        for number, (name, group) in enumerate(reading.activities, 1)
    ]
    rows = sorted(reading.rows, key=lambda r: sort_key(zone, source_of(r), r.observed_at, r.day))
    seen = [Sighting(row.activity + 1, row.count, row.round_key, row.tally) for row in rows]
    totals = Totals.of(seen)
    judged = Totals.of(seen[: -totals.on_open_page]) if totals.on_open_page else totals
    target_met = figures(activities, judged, goal).precise
    live = figures(activities, totals, goal)
    return Summary(live, totals.pages_closed, totals.on_open_page, target_met)

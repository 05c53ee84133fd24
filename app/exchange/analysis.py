"""The summary of a file, as an import into a new study would give it. No database."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from operator import attrgetter
from zoneinfo import ZoneInfo

from pydantic import BaseModel

from app import clock
from app.errors import SnapreadError
from app.exchange.file_totals import CodedTotals
from app.files.candidates.head_counts import looks_like_a_count
from app.files.column_profiles import profile
from app.files.mapping import Mapping
from app.files.observations import Reading, Row, read_observations
from app.files.tables.table import Table
from app.observations.rows import sort_key
from app.results.estimates import Goal, figures
from app.results.progress import Summary
from app.results.week import WorkingWeek
from app.scheduling.working_days import WorkingDays
from app.studies.model import Activity, Source, VerdictOn
from app.studies.sums.head_sums import WHOLE_SITE, HeadSums
from app.studies.totals import Sighting, Totals


class Rule(BaseModel):
    verdict_on: VerdictOn


def source_of(row: Row) -> Source:
    return Source.TALLY if row.tally else Source.IMPORT


def analyse(reading: Reading, goal: Goal, zone: ZoneInfo) -> Summary:
    activities = [
        Activity(number, name, group or "")
        for number, (name, group) in enumerate(reading.activities, 1)
    ]
    without_last, goal = totals_of(reading, zone), as_of_today(goal, zone)
    totals = without_last(0)
    judged = live = figures(activities, totals, goal)
    if totals.on_open_page:
        judged = figures(activities, without_last(totals.on_open_page), goal, lean=True)
    heads = totals.heads if reading.mapping.has.head_count else None
    return Summary(live, totals.pages_closed, totals.on_open_page, judged.precise, judged, heads)


def totals_of(reading: Reading, zone: ZoneInfo) -> Callable[[int], Totals]:
    """Gives the totals without so many of the newest rows."""
    if reading.coded:
        return CodedTotals(reading.coded).without_last
    seen = sorted(sightings(reading, reading.rows, zone), key=attrgetter("order"))
    empty = list(sightings(reading, reading.empty_visits, zone))
    return lambda dropped: Totals.of(seen[: len(seen) - dropped] + empty)


def as_of_today(goal: Goal, zone: ZoneInfo) -> Goal:
    return replace(goal, working_week=WorkingWeek({}, clock.now().astimezone(zone).date()))


def sightings(reading: Reading, rows: Iterable[Row], zone: ZoneInfo) -> Iterator[Sighting]:
    days, heads = WorkingDays(None), reading.mapping.has.head_count
    for row in rows:
        local = row.observed_at and row.observed_at.astimezone(zone)
        order = sort_key(zone, source_of(row), row.observed_at, row.day)
        slot = days.of(local, row.day, row.day_name)
        area = (WHOLE_SITE if row.subject is None else row.subject + 1) if heads else None
        yield Sighting(
            row.activity + 1, row.count, row.round_key, row.tally, None, None, slot, order, area
        )


def heads_if_counted(table: Table, given: Mapping, zone: ZoneInfo) -> HeadSums | None:
    """For a file that was not named a count, but is one with empty visits."""
    if not looks_like_a_count(profile(table)):
        return None
    try:
        reading = read_observations(table, given.model_copy(update={"kind": "count"}), zone)
    except SnapreadError:
        return None
    if not reading.empty_visits:
        return None
    return Totals.of(sightings(reading, reading.rows + reading.empty_visits, zone)).heads

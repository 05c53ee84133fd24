"""One class or activity through a series: each study's own figure, and each site's change."""

from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import NamedTuple

from sqlalchemy import ColumnElement, Connection

from app import words
from app.errors import Conflict, Invalid, NotFound
from app.files.names import fold
from app.language import _
from app.results import parts
from app.results.anonymity.sample import Sample
from app.results.before_after import comparison
from app.results.pictures import Value
from app.results.series import topics
from app.results.series.topics import Topic
from app.stats import before_after
from app.stats.verdict import Verdict
from app.studies import setup
from app.studies.model import Study, VerdictOn
from app.studies.series import lineage, membership
from app.studies.storage import load

CHANGE_CONFIDENCE = 0.95


class Member(NamedTuple):
    """`title` tells it from a study with the same one. `days` are the first and last observed."""

    study: Study
    title: str
    days: tuple[date, date] | None

    @property
    def day(self) -> date:
        """Its place in time."""
        return (
            self.days[0] if self.days else self.study.created_at.astimezone(self.study.zone).date()
        )

    @property
    def period(self) -> str:
        return words.period(*self.days) if self.days else "–"


class Point(NamedTuple):
    """No `value` if the study has no observations, or not this class or activity."""

    member: Member
    value: Value | None = None
    basis: VerdictOn | None = None


class Change(NamedTuple):
    """Only the `ratio`'s cut and its limits mean anything, since no goal was set."""

    before: float
    after: float
    ratio: Verdict | None
    few_days: bool = False


class Site(NamedTuple):
    """Its `points` are those that have a value, oldest first."""

    name: str
    points: list[Point]
    change: Change | None


@dataclass(frozen=True)
class Series:
    """The studies that one person may read, oldest first. Those yet to begin come last."""

    name: str
    members: list[Member]
    topics: list[Topic]

    @cached_property
    def studies(self) -> list[Study]:
        return [one.study for one in self.members]


class Trend(NamedTuple):
    series: Series
    topic: Topic
    points: list[Point]
    sites: list[Site]


def no_such_series() -> NotFound:
    """Someone else's series looks the same as none at all."""
    return NotFound(_("There is no such series among your studies."))


def series_of(connection: Connection, reach: ColumnElement[bool], name: str | None) -> Series:
    listed = membership.members(connection, reach, name)
    if not listed:
        raise no_such_series()
    titles = setup.titles(connection, membership.only(listed))
    members = []
    for one in listed:
        study = load(connection, one.id)
        days = parts.first_and_last_day(Sample(connection, study, lazy=True))
        members.append(Member(study, titles[one.id], days))
    members.sort(key=lambda one: (not one.study.totals.n, one.day, one.days or ()))
    studies, origins = [one.study for one in members], lineage.origins(connection, titles)
    matched = [*topics.of_classes(studies), *topics.of_activities(studies, origins)]
    return Series(listed[0].series, members, matched)


def around(connection: Connection, study: Study, reach: ColumnElement[bool], what: str) -> Trend:
    """In the series of this study. `what` is a topic's key, or empty for the usual one."""
    if not study.series:
        raise Invalid(_("This study is in no series."))
    series = series_of(connection, reach, study.series)
    return trend_of(connection, series, topics.chosen(series.topics, study, what))


def trend_of(connection: Connection, series: Series, topic: Topic) -> Trend:
    points = [_point(connection, one, topic) for one in series.members]
    by_site: dict[str, list[Point]] = {}
    for point in points:
        if point.value:
            by_site.setdefault(fold(point.member.study.site or ""), []).append(point)
    unnamed = _("No site") if any(one.site for one in series.studies) else series.name
    sites = [
        Site(own[-1].member.study.site or unnamed, own, _change(connection, topic, own))
        for __, own in sorted(by_site.items())
    ]
    return Trend(series, topic, points, sites)


def _point(connection: Connection, member: Member, topic: Topic) -> Point:
    study = member.study
    if not (study.totals.n and (category := topic.parts.get(study.id))):
        return Point(member)
    figures = Sample(connection, study, lazy=True).figures([category])
    best = figures.rows[0].best
    value = Value(best.share, (best.lower, best.upper) if best.bounded else None) if best else None
    return Point(member, value, figures.basis)


def _change(connection: Connection, topic: Topic, points: list[Point]) -> Change | None:
    first, last = points[0], points[-1]
    if first is last or not (first.value and last.value):
        return None
    ends = [one.member.study for one in (first, last)]
    try:
        before, after = (
            comparison.side(connection, one, topic.parts[one.id].id_key) for one in ends
        )
    except Conflict:
        # A single round, or a few crew runs, cannot say how sure the change is.
        return Change(first.value.share, last.value.share, None)
    ratio = before_after.judge(before.run, after.run, 0, (1 - CHANGE_CONFIDENCE) / 2, "cut")
    return Change(first.value.share, last.value.share, ratio, before.few_days or after.few_days)

"""Observations as people read them: for the list on screen and for exports."""

from collections.abc import Iterator, Sequence
from datetime import date, datetime, time, timedelta
from threading import Lock
from typing import Annotated, Any, NamedTuple

from cachetools import LRUCache
from pydantic import BaseModel, Field
from sqlalchemy import ColumnElement, Connection, case, func, select, union_all

from app.fields import Id, OptionalName
from app.observations.amending import answers
from app.observations.rows import TALLY_KEY
from app.store.database import AnySelect
from app.store.tables import SHOWN, observations, rounds
from app.studies.model import Status, Study
from app.studies.questions import anonymous
from app.studies.small_cells import hides_subjects, in_small_round, refuse_while_blinding

PER_SCREEN = 100
FIRST_DAY, LAST_DAY = date(1970, 1, 1), date(2200, 1, 1)

_o = observations.c
# A study's revision, and the last `seq` of each of its observers by then.
_observers: LRUCache[tuple[int, datetime, int], tuple[int, dict[str | None, int]]] = LRUCache(200)
_remembering = Lock()


Day = Annotated[date, Field(ge=FIRST_DAY, le=LAST_DAY)]
Wanted = Sequence[ColumnElement[bool]]


class Filters(BaseModel):
    activity: Id | None = None
    subject: Id | None = None
    observer: OptionalName = ""
    first_day: Day | None = None
    last_day: Day | None = None
    status: Status | None = None
    note: OptionalName = ""
    page: int = Field(1, ge=1, le=10**7)


class Listed(NamedTuple):
    """The fields are the columns of observations.csv. Add to the end only."""

    id: str
    observed_at: datetime | date | None
    subject: str | None
    activity: str
    note: str | None
    group: str | None
    count: int  # type: ignore[assignment]  # Hides tuple.count, which nothing needs.
    source: str
    round_id: str | None
    scheduled: bool
    late: bool
    observer: str | None
    rating: int | None
    received_at: datetime
    status: str
    day_name: str | None = None
    pooled: bool = False


def search(connection: Connection, study: Study, filters: Filters) -> tuple[int, list[Listed]]:
    """How many match, and one screen of them, newest first."""
    wanted = [_o.study_id == study.id, SHOWN, *_conditions(study, filters)]
    total = _how_many(connection, study, filters, wanted)
    newest_first = [key.desc() for key in _order(study)]
    screen = _screen(study, filters, wanted)
    seqs = connection.scalars(screen.offset((filters.page - 1) * PER_SCREEN).limit(PER_SCREEN))
    query = _query(study, _o.seq.in_(seqs.all())).order_by(*newest_first)
    return total, list(_listed(connection, study, query))


def one(connection: Connection, study: Study, seq: int) -> Listed:
    return next(_listed(connection, study, _query(study, _o.seq == seq)))


def in_order(connection: Connection, study: Study, *, everything: bool = False) -> Iterator[Listed]:
    """The counted observations in page order, or all that were ever recorded."""
    query = _query(study, (_o.study_id == study.id) & SHOWN).order_by(*_order(study))
    if not everything:
        query = query.where(_o.status == Status.COUNTED)
    return _listed(connection, study, query.execution_options(yield_per=2000))


def answers_in_words(
    connection: Connection, study: Study, found: Sequence[Listed]
) -> dict[str, dict[int, str]]:
    """For one screen of observations, by id and question."""
    if not study.questions:
        return {}
    query = select(_o.id, _o.answers, _o.subject_id, _o.activity_id).where(
        _o.id.in_([one.id for one in found]), _o.study_id == study.id, SHOWN
    )
    veil = anonymous.veil(connection, study)
    return {
        key: answers.worded(study, veil.over(study.answers_of(own, subject, activity), activity))
        for key, own, subject, activity in connection.execute(query)
    }


def observers(connection: Connection, study: Study) -> list[str]:
    """Between two changes of history rows are only added, so only the new ones are read."""
    if study.anonymous:
        return []
    key = study.id, study.created_at, study.history_revision
    with _remembering:
        revision, latest = _observers.get(key, (-1, {}))
    if revision < study.revision:
        own = _o.study_id == study.id
        if latest:
            # An expression, so that no planner goes through all of the study's rows.
            own = (_o.study_id + 0 == study.id) & (_o.seq > max(latest.values()))
        added = select(_o.observer, func.max(_o.seq)).where(own, SHOWN).group_by(_o.observer)
        latest = latest | dict(connection.execute(added).all())
        with _remembering:
            _observers[key] = study.revision, latest
    return sorted(name for name in latest if name is not None)


def _how_many(connection: Connection, study: Study, filters: Filters, wanted: Wanted) -> int:
    """Unless a filter picks among them, the totals tell how many are on the pages."""
    total, statuses = 0, [filters.status] if filters.status else list(Status)
    count = select(func.count()).where(*wanted)
    if Status.COUNTED in statuses and filters == Filters(page=filters.page, status=filters.status):
        statuses.remove(Status.COUNTED)
        tallies = count.where(_o.status == Status.COUNTED, _o.sort_key <= TALLY_KEY)
        total = study.totals.n - study.totals.tallied + connection.execute(tallies).scalar_one()
    return total + connection.execute(count.where(_o.status.in_(statuses))).scalar_one()


def _screen(study: Study, filters: Filters, wanted: Wanted) -> AnySelect:
    """The index has each status in order, so only the newest of each need sorting."""
    screen = select(_o.seq).where(*wanted).order_by(*(key.desc() for key in _order(study)))
    if filters.status:
        return screen.where(_o.status == filters.status)
    if hides_subjects(study):
        return screen
    keyed = screen.add_columns(_o.sort_key).limit(filters.page * PER_SCREEN)
    parts = (keyed.where(_o.status == status).subquery().select() for status in Status)
    newest = union_all(*parts).subquery().c
    return select(newest.seq).order_by(newest.sort_key.desc(), newest.seq.desc())


def _conditions(study: Study, filters: Filters) -> Iterator[ColumnElement[bool]]:
    """Of every filter but the status."""
    for column, value in (
        (_o.activity_id, filters.activity),
        (_o.subject_id, filters.subject),
        (_o.observer, filters.observer),
    ):
        if value:
            yield column == value
    if filters.note:
        yield func.lower(_o.note).contains(filters.note.lower(), autoescape=True)
    if filters.first_day or filters.last_day:
        yield ~in_small_round(study)
    if day := filters.first_day:
        start = datetime.combine(day, time(), study.zone)
        yield (_o.observed_at >= start) | (_o.observed_on >= day)
    if day := filters.last_day:
        end = datetime.combine(day + timedelta(days=1), time(), study.zone)
        yield (_o.observed_at < end) | (_o.observed_on <= day)


def _order(study: Study) -> list[ColumnElement[Any]]:
    """Pooled observations come first, since their neighbours would tell their time."""
    if not hides_subjects(study):
        return [_o.sort_key, _o.seq]
    return [case((in_small_round(study), TALLY_KEY), else_=_o.sort_key), _o.id]


def _query(study: Study, condition: ColumnElement[bool]) -> AnySelect:
    refuse_while_blinding(study)
    its_round = (rounds.c.study_id == _o.study_id) & (rounds.c.id == _o.round_id)
    columns = (
        *(_o.id, _o.observed_at, _o.observed_on, _o.subject_id, _o.activity_id, _o.note),
        *(_o["count"], _o.source, _o.round_id, rounds.c.id.is_not(None), _o.late, _o.observer),
        *(_o.rating, _o.received_at, _o.status, _o.day_name, in_small_round(study)),
    )
    return select(*columns).outerjoin_from(observations, rounds, its_round).where(condition)


def _listed(connection: Connection, study: Study, query: AnySelect) -> Iterator[Listed]:
    zone, subjects = study.zone, study.subject_names
    activities = {one.id: (one.name, one.group or None) for one in study.activities}
    with connection.execute(query) as rows:
        for (
            key,
            instant,
            day,
            subject,
            activity,
            note,
            *middle,
            received_at,
            status,
            named,
            pooled,
        ) in rows:
            name, group = activities[activity]
            when = instant.astimezone(zone) if instant else day
            head = key, when, subjects.get(subject), name, note, group
            tail = received_at.astimezone(zone), status, named, bool(pooled)
            found = Listed._make((*head, *middle, *tail))
            yield _withheld(study, found) if pooled else found


def _withheld(study: Study, one: Listed) -> Listed:
    """`received_at` is never empty, so it holds the time at which the study was made."""
    start = study.created_at.astimezone(study.zone)
    placeless = one._replace(observed_at=None, round_id=None, day_name=None, received_at=start)
    return placeless._replace(scheduled=False, late=False)

"""Observations as people read them: for the list on screen and for exports."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date, datetime, time, timedelta
from typing import Any, NamedTuple

from pydantic import BaseModel, Field
from sqlalchemy import (
    ColumnElement,
    Connection,
    Integer,
    case,
    func,
    select,
    type_coerce,
    union_all,
)

from app import clock
from app.fields import PER_SCREEN, Day, Id, OptionalName
from app.files.writing.blocks import BLOCK_ROWS, Block, Blocks, Cell, Column, Instants, Lookup
from app.observations import lookup
from app.observations.amending import answers
from app.observations.rows import TALLY_KEY
from app.results.anonymity import withheld_answers
from app.results.anonymity.small_cells import hides_subjects, in_small_round
from app.results.anonymity.visible import visible
from app.store.database import AnySelect
from app.store.observation_tables import SHOWN, observations
from app.store.tables import rounds
from app.studies import privacy
from app.studies.model import Status, Study
from app.studies.privacy import refuse_while_blinding
from app.studies.questions.model import Answers, decode

_o = observations.c
# Instants stay whole numbers, and truth values as the driver has them, until they are spelled.
_STORED: dict[str, ColumnElement[Any]] = {
    **{name: _o[name] for name in ("id", "observed_on", "note", "count", "source", "round_id")},
    **{name: _o[name] for name in ("observer", "rating", "status", "day_name")},
    **{name: type_coerce(_o[name], Integer) for name in ("observed_at", "received_at", "late")},
    "subject": _o.subject_id,
    "activity": _o.activity_id,
    "scheduled": type_coerce(rounds.c.id.is_not(None), Integer),
}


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


class Detail(NamedTuple):
    """One observation's screen. `own_answers` are the stored ones that may be corrected."""

    listed: Listed
    activity_id: int
    subject_id: int | None
    delay: int | None
    answers: dict[int, str]
    own_answers: Answers
    # The activity and subject that were recorded, where those have been merged into others.
    originals: Sequence[str] = ()


def search(connection: Connection, study: Study, filters: Filters) -> tuple[int, list[Listed]]:
    """How many match, and one screen of them, newest first."""
    wanted = [_o.study_id == study.id, SHOWN, *_conditions(study, filters)]
    total = _how_many(connection, study, filters, wanted)
    newest_first = [key.desc() for key in _order(study)]
    screen = _screen(study, filters, wanted)
    seqs = connection.scalars(screen.offset((filters.page - 1) * PER_SCREEN).limit(PER_SCREEN))
    query = _query(study, _o.seq.in_(seqs.all())).order_by(*newest_first)
    return total, list(_as_listed(_blocks(connection, study, query)))


def one(connection: Connection, study: Study, seq: int) -> Listed:
    return next(_as_listed(_blocks(connection, study, _query(study, _o.seq == seq))))


def detail(connection: Connection, study: Study, observation_id: str) -> Detail:
    row = lookup.find(connection, study, observation_id)
    listed, shows = one(connection, study, row.seq), visible(study)
    correctable = {question.id for question in privacy.correctable(study)}
    originals = (
        study.merged_activities.get(row.original_activity_id),
        study.merged_subjects.get(row.original_subject_id) if shows.subjects else None,
    )
    return Detail(
        listed,
        row.activity_id,
        row.subject_id if shows.subjects else None,
        row.delay if shows.delays else None,
        answers_in_words(connection, study, [listed]).get(row.id, {}),
        {key: ids for key, ids in decode(row.answers).items() if key in correctable},
        [merged.name for merged in originals if merged],
    )


def in_order(connection: Connection, study: Study, *, everything: bool = False) -> Iterator[Listed]:
    """The counted observations in page order, or all that were ever recorded."""
    return _as_listed(blocks_in_order(connection, study, everything=everything))


def blocks_in_order(
    connection: Connection, study: Study, *further: ColumnElement[Any], everything: bool = False
) -> Iterator[list[Column]]:
    """`in_order` by column: the fields of `Listed`, and then the `further` ones as stored."""
    query = _query(study, (_o.study_id == study.id) & SHOWN).order_by(*_order(study))
    if not everything:
        query = query.where(_o.status == Status.COUNTED)
    query = query.add_columns(*(column.label(None) for column in further))
    return _blocks(connection, study, query.execution_options(yield_per=BLOCK_ROWS))


def answers_in_words(
    connection: Connection, study: Study, found: Sequence[Listed]
) -> dict[str, dict[int, str]]:
    """For one screen of observations, by id and question."""
    if not study.questions:
        return {}
    query = select(_o.id, _o.answers, _o.subject_id, _o.activity_id).where(
        _o.id.in_([one.id for one in found]), _o.study_id == study.id, SHOWN
    )
    veil = withheld_answers.veil(connection, study)
    return {
        key: answers.worded(study, veil.over(study.answers_of(own, subject, activity), activity))
        for key, own, subject, activity in connection.execute(query)
    }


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
    query = select(*_STORED.values(), in_small_round(study))
    return query.outerjoin_from(observations, rounds, its_round).where(condition)


def _as_listed(blocks: Iterable[Block]) -> Iterator[Listed]:
    return map(Listed._make, Blocks(blocks))


def _blocks(connection: Connection, study: Study, query: AnySelect) -> Iterator[list[Column]]:
    groups = {one.id: one.group or None for one in study.activities}
    with connection.execute(query) as result:
        for rows in result.partitions(BLOCK_ROWS):
            columns: list[Sequence[Any]] = list(zip(*rows, strict=True))
            own = dict(zip(_STORED, columns, strict=False))
            pooled, *further = columns[len(own) :]
            if any(pooled):
                own |= _withheld(study, own, pooled)
            yield [
                own["id"],
                Instants(own["observed_at"], study.zone, own["observed_on"]),
                Lookup(own["subject"], study.subject_names.get),
                Lookup(own["activity"], study.activity_names.__getitem__),
                own["note"],
                Lookup(own["activity"], groups.__getitem__),
                *(_few(own[name]) for name in ("count", "source", "round_id")),
                *(Lookup(own[name], bool) for name in ("scheduled", "late")),
                *(_few(own[name]) for name in ("observer", "rating")),
                Instants(own["received_at"], study.zone, own["observed_on"]),
                *(_few(own[name]) for name in ("status", "day_name")),
                Lookup(pooled, bool),
                *further,
            ]


def _few(cells: Sequence[Cell]) -> Lookup:
    return Lookup(cells, lambda cell: cell)


def _withheld(
    study: Study, own: dict[str, Sequence[Any]], pooled: Sequence[bool]
) -> dict[str, Sequence[Any]]:
    """`received_at` is never empty, so it holds the time at which the study was made."""
    placeless = ("observed_at", "observed_on", "round_id", "day_name", "scheduled", "late")
    instead = dict.fromkeys(placeless) | {"received_at": clock.to_micros(study.created_at)}
    return {
        name: [shown if hide else cell for cell, hide in zip(own[name], pooled, strict=True)]
        for name, shown in instead.items()
    }

"""A self-report study's moments and delays. None is listed that is yet to come."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from sqlalchemy import Connection, func, select

from app import clock
from app.results.anonymity.visible import visible
from app.results.self_report import response
from app.store.observation_tables import SHOWN, observations
from app.store.tables import rounds
from app.studies.model import Status, Study

_o, _r = observations.c, rounds.c
MOMENT_COLUMNS = ("round_id", "due_at", "subject", "outcome", "delay")


def lists_moments(study: Study) -> bool:
    """Two lists of who has answered, beside two of the answers, would tell who gave which."""
    return study.has.moments and visible(study).delays


def moments(connection: Connection, study: Study) -> Iterator[Sequence[Any]]:
    if not lists_moments(study):
        return
    its_answer = _o.round_id == _r.id, _o.study_id == _r.study_id, _o.status == Status.COUNTED
    delay = select(func.min(_o.delay)).where(*its_answer, SHOWN).scalar_subquery()
    now = clock.now()
    query = (
        select(_r.id, _r.due_at, _r.subject_id, _r.outcome, delay)
        .where(response.drawn(study))
        .order_by(_r.due_at, _r.id)
    )
    for key, due_at, person, outcome, seconds in connection.execute(query).all():
        is_open = study.status == "collecting" and due_at > study.open_since(now)
        state = outcome or ("open" if is_open else "unanswered")
        yield key, due_at.astimezone(study.zone), study.subject_names.get(person), state, seconds


def delays_of(connection: Connection, study: Study, ids: Iterable[str]) -> dict[str, int | None]:
    """In seconds, by observation. In an anonymous study a delay would point at its moment."""
    if not lists_moments(study):
        return {}
    # With the study in the query, a planner might scan all of its rows for each chunk.
    query = select(_o.study_id, _o.id, _o.delay).where(_o.id.in_(list(ids)), SHOWN)
    return {key: delay for owner, key, delay in connection.execute(query) if owner == study.id}

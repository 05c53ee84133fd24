"""How each person of the roster is doing with their moments."""

from datetime import datetime
from typing import NamedTuple

from sqlalchemy import Connection, func, select

from app import clock
from app.observations.self_report import delivery, links
from app.store.tables import rounds
from app.studies.model import MomentOutcome, Study, Subject

_r = rounds.c


class Standing(NamedTuple):
    """Of the moments that have come `due`, those `owed` were delivered and are open."""

    person: Subject
    link_made_at: datetime | None
    due: int = 0
    answered: int = 0
    invalid: int = 0
    owed: int = 0
    undelivered: int = 0


def standings(connection: Connection, study: Study) -> list[Standing]:
    """In the roster's order, with those who have left last."""
    now, count = clock.now(), func.count()
    in_window, undelivered = _r.due_at > study.open_since(now), delivery.undelivered(study)
    query = (
        select(
            _r.subject_id,
            count,
            count.filter(_r.outcome == MomentOutcome.ANSWERED),
            count.filter(_r.outcome.in_([MomentOutcome.ABSENT, MomentOutcome.LEFT])),
            count.filter(_r.outcome.is_(None), in_window, ~undelivered),
            count.filter(undelivered),
        )
        .where(_r.study_id == study.id, _r.due_at <= now, ~_r.cancelled)
        .group_by(_r.subject_id)
    )
    counts = {key: numbers for key, *numbers in connection.execute(query).all()}
    made = links.made_at(connection, study)
    people = sorted(study.subjects, key=lambda one: one.retired)
    found = [Standing(one, made.get(one.id), *counts.get(one.id, ())) for one in people]
    asking = study.status == "collecting"
    return [one if asking and not one.person.retired else one._replace(owed=0) for one in found]

"""The links of a self-report study: to one moment, and to a person's private page.

Only a digest of each secret is stored, so a link can be shown once and never again.
"""

from collections.abc import Collection
from datetime import datetime
from typing import NamedTuple

from sqlalchemy import Connection, delete, insert, select

from app import clock
from app.access.credentials import digest, new_secret
from app.store.database import chunks
from app.store.tables import moment_links, private_links
from app.studies.model import Study, Subject


class MomentLink(NamedTuple):
    study_id: int
    round_id: str


class PrivateLink(NamedTuple):
    study_id: int
    subject_id: int
    made_at: datetime


_m, _p = moment_links.c, private_links.c


def issue_for_moment(connection: Connection, study: Study, round_id: str) -> str:
    """The secret of `/answer/{secret}`. Links that were issued before stay valid."""
    secret = new_secret()
    connection.execute(
        insert(moment_links).values(digest=digest(secret), study_id=study.id, round_id=round_id)
    )
    return secret


def issue_for_people(
    connection: Connection, study: Study, subject_ids: Collection[int]
) -> dict[int, str]:
    """Each person's secret of `/me/{secret}`. Their earlier link ends."""
    end_for_people(connection, subject_ids)
    made, now = {key: new_secret() for key in subject_ids}, clock.now()
    rows = [
        {"subject_id": key, "study_id": study.id, "digest": digest(secret), "made_at": now}
        for key, secret in made.items()
    ]
    if rows:
        connection.execute(insert(private_links), rows)
    return made


def end_for_people(connection: Connection, subject_ids: Collection[int]) -> None:
    for chunk in chunks(subject_ids):
        connection.execute(delete(private_links).where(_p.subject_id.in_(chunk)))


def moment_of(connection: Connection, secret: str) -> MomentLink | None:
    query = select(_m.study_id, _m.round_id).where(_m.digest == digest(secret))
    row = connection.execute(query).first()
    return MomentLink(*row) if row else None


def person_of(connection: Connection, secret: str) -> PrivateLink | None:
    query = select(_p.study_id, _p.subject_id, _p.made_at).where(_p.digest == digest(secret))
    row = connection.execute(query).first()
    return PrivateLink(*row) if row else None


def made_at(connection: Connection, study: Study) -> dict[int, datetime]:
    """When each person's private link was made, if it still works."""
    query = select(_p.subject_id, _p.made_at).where(_p.study_id == study.id)
    made = {row.subject_id: row.made_at for row in connection.execute(query)}
    return {
        one.id: made[one.id]
        for one in study.subjects
        if one.id in made and holds(one, made[one.id])
    }


def holds(person: Subject, made: datetime) -> bool:
    """Leaving ends a link for good, even if the person comes back."""
    since, now = clock.to_micros(made), clock.to_micros(clock.now())
    left = any(end and since <= end <= now for _start, end in person.spells or ())
    return not (person.retired or left)

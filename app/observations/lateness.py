"""A round is late if it was begun late. How long the walk then takes makes no look late."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime

from sqlalchemy import Connection, select

from app.observations.anonymity.duplicate_looks import Step
from app.observations.pilot import Look
from app.store.database import chunks
from app.store.observation_tables import SHOWN, SHOWN_VISITS, observations, visits
from app.studies.model import Status

_IN_USE = (Status.COUNTED, Status.HELD, Status.PILOT)
_o, _v = observations.c, visits.c


def excuse_long_walks(
    connection: Connection,
    steps: Sequence[Step],
    beside: Iterable[Look],
    due: Mapping[tuple[int, str | None], datetime],
) -> None:
    """Clears `late` on new rows whose round had a look in time: stored, among them or `beside`."""
    late = [one for one in steps if one.row["late"] and one.study.has.observers]
    if not late:
        return
    studies = {one.study.id: one.study for one in late}
    in_time = {(one.study.id, one.row["round_id"]) for one in steps if not one.row["late"]}
    visited = [(study.id, str(round_id), at) for study, round_id, at in beside]
    for chunk in chunks({one.row["round_id"] for one in late}):
        tapped = select(_o.study_id, _o.round_id).where(
            _o.round_id.in_(chunk), _o.status.in_(_IN_USE), ~_o.late, SHOWN
        )
        in_time.update(map(tuple, connection.execute(tapped)))
        passed = select(_v.study_id, _v.round_id, _v.observed_at).where(
            _v.round_id.in_(chunk), _v.status.in_(_IN_USE), SHOWN_VISITS
        )
        visited += map(tuple, connection.execute(passed))
    for study_id, round_id, at in visited:
        due_at = due.get((study_id, round_id))
        if study_id in studies and at and due_at and at <= due_at + studies[study_id].window:
            in_time.add((study_id, round_id))
    for one in late:
        one.row["late"] = (one.study.id, one.row["round_id"]) not in in_time

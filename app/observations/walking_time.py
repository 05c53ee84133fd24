"""An answer window that leaves time for the walk."""

from math import ceil
from statistics import median
from typing import NamedTuple

from sqlalchemy import Connection, func, select

from app import clock
from app.store.observation_tables import SHOWN, observations
from app.store.tables import rounds
from app.studies.model import Source, Status, Study

_LATEST_ROUNDS = 30
_FEWEST_WALKS = 3
# A guess, until walks have been timed.
_MINUTES_AN_AREA = 2
_MARGIN = 1.25
_STEP_MINUTES = 5
_LONGEST_MINUTES = 240

_o = observations.c


class Proposal(NamedTuple):
    """In minutes. `walk` is None if it was guessed from the number of areas."""

    window: int
    walk: int | None


def longer_window(connection: Connection, study: Study) -> Proposal | None:
    """None if the study's window is long enough."""
    if not study.has.observers or study.status == "completed":
        return None
    walks = _timed_walks(connection, study)
    timed = ceil(median(walks)) if len(walks) >= _FEWEST_WALKS else None
    guess = _MINUTES_AN_AREA * len(study.active_subjects) if study.has.areas else 0
    walk = guess if timed is None else timed
    window = min(_LONGEST_MINUTES, _STEP_MINUTES * ceil(walk * _MARGIN / _STEP_MINUTES))
    return Proposal(window, timed) if min(walk, window) > study.window_minutes else None


def _timed_walks(connection: Connection, study: Study) -> list[float]:
    """Minutes from the first tap to the last, in each of the latest rounds."""
    latest = select(rounds.c.id).where(rounds.c.study_id == study.id, rounds.c.due_at < clock.now())
    keys = connection.scalars(latest.order_by(rounds.c.due_at.desc()).limit(_LATEST_ROUNDS)).all()
    # The study is checked afterwards, so that no planner is tempted to scan it.
    spans = (
        select(_o.study_id, func.min(_o.observed_at), func.max(_o.observed_at))
        .where(_o.round_id.in_(keys), _o.status == Status.COUNTED, _o.source == Source.TAP, SHOWN)
        .group_by(_o.study_id, _o.round_id)
    )
    return [
        (last - first).total_seconds() / 60
        for study_id, first, last in connection.execute(spans)
        if study_id == study.id and first
    ]

"""Keep `rounds.outcome` equal to what a moment's observations and skips say."""

from collections.abc import Iterable

from sqlalchemy import Connection, case, exists, update

from app.store.database import chunks
from app.store.observation_tables import SHOWN, SHOWN_VISITS, observations, visits
from app.store.tables import rounds
from app.studies.model import MomentOutcome, Status, Study

_o, _v, _r = observations.c, visits.c, rounds.c
_ANSWERED = exists().where(
    _o.round_id == _r.id, _o.study_id == _r.study_id, _o.status == Status.COUNTED, SHOWN
)
_SKIPPED = exists().where(
    _v.round_id == _r.id,
    _v.study_id == _r.study_id,
    _v.status == Status.COUNTED,
    _v.skipped.is_not(None),
    SHOWN_VISITS,
)
# An answer outweighs a skip, whichever came first: it is in n, so it must be in the response.
_OUTCOME = case(
    (_ANSWERED, MomentOutcome.ANSWERED.value),
    (_r.outcome == MomentOutcome.LEFT.value, MomentOutcome.LEFT.value),
    (_SKIPPED, MomentOutcome.ABSENT.value),
)


def settle(connection: Connection, study: Study, round_ids: Iterable[str | None]) -> None:
    """After any write to these rounds. `answer_batches` marks an anonymous study's moments."""
    if not study.has.moments or study.anonymous:
        return
    own = update(rounds).where(_r.study_id == study.id, _r.subject_id.is_not(None))
    for chunk in chunks({key for key in round_ids if key}):
        connection.execute(own.where(_r.id.in_(chunk)).values(outcome=_OUTCOME))


def set_aside(connection: Connection, study: Study) -> None:
    """With the pilot, whose answers and skips count no longer."""
    given = _r.outcome.in_([MomentOutcome.ANSWERED, MomentOutcome.ABSENT])
    connection.execute(update(rounds).where(_r.study_id == study.id, given).values(outcome=None))

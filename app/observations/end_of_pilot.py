"""Keep a pilot, or set it aside."""

from sqlalchemy import Connection, delete, update

from app import clock
from app.errors import Conflict
from app.language import _
from app.observations import counting, visits
from app.observations.anonymity import answer_batches
from app.observations.self_report import outcomes
from app.store.observation_tables import observations
from app.store.tables import activities, covered_rounds, rounds
from app.studies import events
from app.studies.model import Status, Study
from app.studies.storage import save


def end_pilot(connection: Connection, study: Study, *, keep: bool, who: str) -> None:
    """Setting it aside starts n again from zero. The pilot's observations stay on record."""
    if not study.pilot:
        raise Conflict(_("This study is not in a pilot."))
    kind = "kept_pilot" if keep else "set_pilot_aside"
    events.record(connection, study.id, who, kind, n=study.totals.n)
    if keep:
        save(connection, study, pilot=False)
        return
    answer_batches.discard(connection, study)
    now = clock.now()
    in_use = observations.c.status.in_([Status.COUNTED, Status.SECOND_LOOK])
    connection.execute(
        update(observations)
        .where(observations.c.study_id == study.id, in_use)
        .values(status=Status.PILOT)
    )
    connection.execute(
        update(rounds)
        .where(rounds.c.study_id == study.id, rounds.c.due_at <= now)
        .values(cancelled=True)
    )
    visits.set_aside(connection, study)
    outcomes.set_aside(connection, study)
    connection.execute(delete(covered_rounds).where(covered_rounds.c.study_id == study.id))
    # What was added during the pilot is there from the start of the study proper.
    connection.execute(
        update(activities).where(activities.c.study_id == study.id).values(added_at_n=0)
    )
    save(connection, study, pilot=False, pilot_ended_at=now)
    counting.recount(connection, study)

"""Pause, complete and reopen a study."""

from sqlalchemy import Connection, exists, update

from app import clock
from app.store.observation_tables import observations
from app.store.tables import rounds
from app.studies import events
from app.studies.model import Study, StudyStatus, save


def set_status(connection: Connection, study: Study, status: StudyStatus, who: str) -> None:
    """Rounds that fall while a study is not collecting are cancelled, not missed."""
    if status == study.status:
        return
    collecting, now = status == "collecting", clock.now()
    affected = rounds.c.due_at > now
    # A moment that has come due stays drawn. Its window may be days, and cancelling only the
    # unanswered would flatter the response rate.
    if study.status == "collecting" and study.has.rounds:
        # A round that is due just now can no longer be answered either.
        answered = exists().where(
            observations.c.study_id == study.id, observations.c.round_id == rounds.c.id
        )
        affected = (rounds.c.due_at > now - study.window) & ~answered & rounds.c.outcome.is_(None)
    connection.execute(
        update(rounds)
        .where(rounds.c.study_id == study.id, affected)
        .values(cancelled=not collecting)
    )
    kind = {"paused": "resumed", "completed": "reopened"}[study.status] if collecting else status
    save(connection, study, status=status)
    events.record(connection, study.id, who, kind, n=study.totals.n)

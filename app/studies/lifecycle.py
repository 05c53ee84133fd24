"""Pause, complete and reopen a study."""

from datetime import date

from sqlalchemy import Connection, exists, update

from app import clock
from app.store.observation_tables import observations
from app.store.tables import rounds
from app.studies import events
from app.studies.model import Study, StudyStatus
from app.studies.period.days import days_of
from app.studies.storage import save


def set_status(connection: Connection, study: Study, status: StudyStatus, who: str) -> None:
    """Rounds that fall while a study is not collecting are cancelled, not missed.

    A study that is reopened after its last day has none from then on. One that collected until its
    period was over still counts the taps that were waiting.
    """
    if status == study.status:
        return
    if study.status == "completed" and is_over(study):
        store_last_day(connection, study, None, who)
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
    days = days_of(study) if (study.status, status) == ("collecting", "completed") else None
    save(
        connection, study, status=status, period_ended=bool(days and (days.over or is_over(study)))
    )
    events.record(connection, study.id, who, kind, n=study.totals.n)


def is_over(study: Study) -> bool:
    return study.ends_at is not None and study.ends_at <= clock.now()


def store_last_day(connection: Connection, study: Study, day: date | None, who: str) -> None:
    """And log it, since a reader should know if the end was moved after the figures were seen."""
    days = {"old_day": study.ends_on, "day": day}
    kind = "dropped_last_day" if not day else "moved_last_day" if study.ends_on else "set_last_day"
    facts = {name: one.isoformat() for name, one in days.items() if one}
    events.record(connection, study.id, who, kind, n=study.totals.n, **facts)
    save(connection, study, history=False, ends_on=day)

"""What became of each day's moments. Those still to come are left out."""

from collections import Counter, defaultdict
from datetime import date, datetime, time, timedelta

from sqlalchemy import Connection, select

from app import clock
from app.store.tables import rounds
from app.studies.model import MomentOutcome, Study


def of_week(connection: Connection, study: Study, monday: date) -> dict[date, Counter[str]]:
    """Each day counts `drawn`, and the `answered`, `invalid`, `open` and `unanswered` of them."""
    start, now = datetime.combine(monday, time(), study.zone), clock.now()
    query = select(rounds.c.due_at, rounds.c.outcome).where(
        rounds.c.study_id == study.id,
        rounds.c.due_at >= start,
        rounds.c.due_at < start + timedelta(weeks=1),
        rounds.c.due_at <= now,
        ~rounds.c.cancelled,
    )
    days: dict[date, Counter[str]] = defaultdict(Counter)
    for due_at, outcome in connection.execute(query.order_by(rounds.c.due_at)):
        if outcome:
            state = "answered" if outcome == MomentOutcome.ANSWERED else "invalid"
        else:
            is_open = study.status == "collecting" and due_at > study.open_since(now)
            state = "open" if is_open else "unanswered"
        days[due_at.astimezone(study.zone).date()].update(("drawn", state))
    return dict(days)

"""When a person's address changes, whoever reads the old one must not answer for them."""

from sqlalchemy import Connection, delete, select, update

from app import clock
from app.store.tables import mails, moment_links, private_links, rounds
from app.studies.model import Study, Subject

_r = rounds.c


def end_old_links(connection: Connection, study: Study, before: Subject, email: str | None) -> None:
    """Their open moments are mailed anew. A private link may have been mailed by hand."""
    if not before.email or before.email.lower() == (email or "").lower():
        return
    own = select(_r.id).where(_r.study_id == study.id, _r.subject_id == before.id)
    mailed = moment_links.c.study_id == study.id, moment_links.c.round_id.in_(own)
    connection.execute(delete(moment_links).where(*mailed))
    connection.execute(delete(private_links).where(private_links.c.subject_id == before.id))
    owed = own.where(_r.outcome.is_(None), _r.due_at > study.open_since(clock.now()))
    connection.execute(
        update(mails)
        .where(mails.c.study_id == study.id, mails.c.round_id.in_(owed))
        .values(step=None, confirmed=False, holder=None, not_before=None, failures=0)
    )

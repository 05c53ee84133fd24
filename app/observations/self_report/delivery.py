"""Moments that their person was never told of, through no fault of their own."""

from sqlalchemy import ColumnElement, exists, false, select

from app.store.tables import mails, private_links, rounds, subjects
from app.studies.model import Study

_r = rounds.c


def undelivered(study: Study) -> ColumnElement[bool]:
    """For a query of `rounds`: no answer came, and a mail was needed but none left.

    An outage leaves no row in `mails`. So a mail is taken to be needed by everyone with an
    address, except those with a private page in a study that has never tried to mail.
    """
    if study.simulated:
        return false()
    m, s = mails.alias().c, subjects.alias().c
    any_mail = select(m.round_id).where(m.study_id == study.id)
    own_mail = any_mail.where(m.round_id == _r.id).correlate(rounds)
    with_page = select(private_links.c.subject_id).where(private_links.c.study_id == study.id)
    by_mail = select(s.id).where(s.study_id == study.id, s.email != "")
    by_mail = by_mail.where(exists(any_mail) | s.id.not_in(with_page))
    needed = exists(own_mail) | _r.subject_id.in_(by_mail)
    return _r.outcome.is_(None) & needed & ~exists(own_mail.where(m.step.is_not(None)))

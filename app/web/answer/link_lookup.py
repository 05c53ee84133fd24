"""What a link opens. One that opens nothing says why, and nothing of its study or person."""

from collections.abc import Callable
from typing import NamedTuple

from sqlalchemy import Connection

from app import clock
from app.errors import NotFound
from app.language import _
from app.observations.self_report import links, moments
from app.observations.self_report.moments import Moment
from app.studies.model import MomentOutcome, Study
from app.studies.storage import load_many


class Closed(NotFound):
    status = 410


class NotCounted(Closed):
    """An answer came too late."""


class Opened(NamedTuple):
    study: Study
    moment: Moment


# Takes a connection, and whether an answer is being sent, for which the study is locked.
Opener = Callable[[Connection, bool], Opened]


def mailed(secret: str) -> Opener:
    def opener(connection: Connection, lock: bool) -> Opened:
        if (link := links.moment_of(connection, secret)) is None:
            raise _unknown()
        study = _study(connection, link.study_id, lock)
        return _opened(study, moments.find(connection, study, link.round_id), lock)

    return opener


def listed(secret: str, round_id: str) -> Opener:
    def opener(connection: Connection, lock: bool) -> Opened:
        study, subject_id = person(connection, secret, lock)
        moment = moments.find(connection, study, round_id) if round_id.isprintable() else None
        own = moment if moment and moment.subject_id == subject_id else None
        return _opened(study, own, lock)

    return opener


def person(connection: Connection, secret: str, lock: bool = False) -> tuple[Study, int]:
    if link := links.person_of(connection, secret):
        study = _study(connection, link.study_id, lock)
        holder = next((one for one in study.subjects if one.id == link.subject_id), None)
        if holder and links.holds(holder, link.made_at):
            return study, holder.id
    raise _unknown()


def recipient(connection: Connection, secret: str, lock: bool = False) -> tuple[Study, int]:
    """The person that a link was mailed to, even once its moment has closed."""
    if link := links.moment_of(connection, secret):
        study = _study(connection, link.study_id, lock)
        moment = moments.find(connection, study, link.round_id)
        if moment and moment.due_at <= clock.now():
            return study, moment.subject_id
    raise _unknown()


def _study(connection: Connection, study_id: int, lock: bool) -> Study:
    return load_many(connection, {study_id}, lock=lock)[study_id]


def _opened(study: Study, moment: Moment | None, sending: bool) -> Opened:
    # A moment that is still to come must look like one that does not exist.
    if moment is None or moment.due_at > clock.now():
        raise _unknown()
    if moments.is_open(study, moment):
        return Opened(study, moment)
    if moment.cancelled or moment.outcome == MomentOutcome.LEFT:
        raise Closed(_("This moment was cancelled. You need not answer it."))
    if study.status == "collecting":
        said = [_("The time to answer is over.")]
    else:
        said = [_("The study is not taking answers at present.")]
    if sending:
        said.append(_("What you just sent was not counted."))
    if moment.outcome:
        said.append(_("The answer that you gave in time counts."))
    elif not sending:
        said.append(_("No answer is counted for this moment."))
    raise (NotCounted if sending else Closed)(" ".join(said))


def _unknown() -> NotFound:
    return NotFound(_("This link was withdrawn, is used up or is incomplete. Ask for a new one."))

"""What a person says about one of their moments, from a mailed link or their private page."""

from dataclasses import dataclass, field
from typing import Any
from uuid import uuid4

from sqlalchemy import Connection, select

from app import clock
from app.errors import Conflict, Invalid
from app.language import _
from app.observations import correction_words, corrections, counting, recording, visits
from app.observations.anonymity import answer_batches
from app.observations.recording import NewObservation, Origin, Outcome
from app.observations.self_report import moments, rules
from app.observations.self_report.moments import Moment
from app.store.database import AnyRow
from app.store.observation_tables import SHOWN, SHOWN_VISITS, observations
from app.store.observation_tables import visits as visited
from app.store.tables import rounds
from app.studies.model import MomentOutcome, Source, Status, Study
from app.studies.questions.answers import Answer, objection
from app.studies.questions.model import Answers, decode, encode

# How many of a person's answers are searched for those that are kept until changed.
REMEMBERED = 200

_o, _v, _r = observations.c, visited.c, rounds.c


@dataclass(frozen=True)
class Reply:
    """All that is said of a moment. With no activity, the person was not at work."""

    activity_id: int | None
    answers: Answers = field(default_factory=dict)


def answer(
    connection: Connection, study: Study, moment: Moment, reply: Reply, receipt: str = ""
) -> str:
    """Make `reply` what the moment says. Saying the same again changes nothing.

    The study must be locked. `receipt` is a random secret that only the person's page holds, and
    is the same for both halves of a double tap. Returns the receipt for the page to carry on.
    """
    if not moments.is_open(study, moment):
        raise Conflict(_("This moment can no longer be answered."))
    _check(study, reply)
    if study.anonymous:
        receipt = receipt or answer_batches.new_receipt()
        _answer_sealed(connection, study, moment, reply, receipt)
    else:
        _answer_by_name(connection, study, moment, reply)
    return receipt


def given(connection: Connection, study: Study, moment: Moment, receipt: str = "") -> Reply | None:
    """None if the moment is unanswered, or if its answer cannot be found without a receipt."""
    if study.anonymous:
        found = answer_batches.find(connection, study, moment, receipt)
        return Reply(found.activity_id, decode(found.answers)) if found else None
    if moment.outcome == MomentOutcome.ABSENT:
        return Reply(None)
    for row in _observations(connection, study, moment):
        if row.status == Status.COUNTED:
            return Reply(row.activity_id, decode(row.answers))
    return None


def remembered(connection: Connection, study: Study, moment: Moment) -> Answers:
    """The person's latest answer to each question that is kept until changed."""
    kept = {one.id: one for one in study.active_questions if one.asked == "until_changed"}
    if not kept or study.anonymous:
        return {}
    latest = (
        select(_o.answers)
        .join_from(rounds, observations, (_o.round_id == _r.id) & (_o.study_id == _r.study_id))
        .where(_r.subject_id == moment.subject_id, _o.answers.is_not(None), SHOWN)
        .where(_o.status.in_([Status.COUNTED, Status.PILOT]))
        .order_by(_r.due_at.desc())
        .limit(REMEMBERED)
    )
    found: dict[int, tuple[int, ...]] = {}
    for stored in connection.scalars(latest).all():
        found = dict(decode(stored)) | found
    return {
        key: ids
        for key, ids in found.items()
        if key in kept and set(ids) <= {choice.id for choice in kept[key].active_choices}
    }


def _check(study: Study, reply: Reply) -> None:
    if reply.activity_id is None:
        return
    if reply.activity_id not in study.activity_names:
        raise Invalid(_("Choose one of the study's activities."), "activity")
    if problem := objection(study, _as_sent(reply), None):
        raise Invalid(problem, "choice")


def _as_sent(reply: Reply) -> list[Answer]:
    return [Answer(question_id=key, choice_ids=list(ids)) for key, ids in reply.answers.items()]


def _answer_sealed(
    connection: Connection, study: Study, moment: Moment, reply: Reply, receipt: str
) -> None:
    kept = answer_batches.to_keep(study, reply.activity_id, reply.answers)
    # It may have been read before the study was locked.
    moment = moments.find(connection, study, moment.id) or moment
    answered = moment.outcome == MomentOutcome.ANSWERED
    if answered and not answer_batches.change(connection, study, moment, receipt, kept):
        raise Conflict(
            _(
                "This moment has been answered. The study is anonymous, so the answer can be "
                "changed only on the page where it was given."
            )
        )
    if not answered:
        answer_batches.seal(
            connection, study, moment, kept, rules.delay(moment, clock.now()), receipt
        )


def _answer_by_name(connection: Connection, study: Study, moment: Moment, reply: Reply) -> None:
    rows, skips = _observations(connection, study, moment), _skips(connection, study, moment)
    sent: dict[str, Any] = {"id": uuid4(), "round_id": moment.id, "observed_at": clock.now()}
    origin = Origin(Source.SELF)
    if reply.activity_id is None:
        for row in rows:
            if row.status != Status.VOIDED:
                _correct(connection, study, moment, row, {"status": Status.VOIDED}, "void")
        if not skips:
            skip = visits.NewVisit(**sent, skipped="")
            _require(visits.record(connection, [(study, skip, origin)]))
        return
    for skip_row in skips:
        visits.undo(connection, study, skip_row)
    if rows:
        counted = (row for row in rows if row.status == Status.COUNTED)
        _change(connection, study, moment, next(counted, rows[0]), reply)
    else:
        new = NewObservation(**sent, activity_id=reply.activity_id, answers=_as_sent(reply))
        _require(recording.record(connection, [(study, new, origin)]))


def _change(
    connection: Connection, study: Study, moment: Moment, row: AnyRow, reply: Reply
) -> None:
    if row.status != Status.COUNTED:
        _correct(connection, study, moment, row, {"status": Status.COUNTED}, "restore")
    wanted = {"activity_id": reply.activity_id, "answers": encode(reply.answers)}
    values = {name: value for name, value in wanted.items() if getattr(row, name) != value}
    if "activity_id" in values or not decode(row.answers).items() <= reply.answers.items():
        _correct(connection, study, moment, row, values, "change")
    elif values:
        # Answering the next question corrects nothing.
        counting.amend(connection, study, row, values)


def _correct(
    connection: Connection,
    study: Study,
    moment: Moment,
    row: AnyRow,
    values: dict[str, Any],
    kind: str,
) -> None:
    who = study.subject_names[moment.subject_id]
    corrections.apply(connection, study, row, values, kind, who, correction_words.OWN_CHANGE)


def _require(outcomes: list[Outcome]) -> None:
    if outcomes[0].status != "recorded":
        raise Conflict(outcomes[0].reason or "")


def _observations(connection: Connection, study: Study, moment: Moment) -> list[AnyRow]:
    query = select(observations).where(_o.round_id == moment.id, _o.study_id == study.id, SHOWN)
    return list(connection.execute(query.order_by(_o.seq)))


def _skips(connection: Connection, study: Study, moment: Moment) -> list[AnyRow]:
    query = select(visited).where(_v.round_id == moment.id, _v.study_id == study.id, SHOWN_VISITS)
    return list(connection.execute(query.where(_v.status == Status.COUNTED)))

"""Record observations exactly once. Tablets, the API and paper forms all come through here."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from typing import Any, Literal
from uuid import UUID

from pydantic import AwareDatetime, BaseModel
from sqlalchemy import Connection, bindparam, select

from app import clock, language, words
from app.access.credentials import Absence
from app.fields import MAX_TEXT, is_storable
from app.files.limits import MAX_RATING
from app.language import _
from app.observations import counting, lateness, pilot
from app.observations.anonymity import answer_batches, intake
from app.observations.anonymity.duplicate_looks import Step, Walks
from app.observations.anonymity.stored_rows import new_row, stored_id
from app.observations.self_report import moments, rules
from app.observations.self_report.moments import Moment
from app.store.database import AnySelect
from app.store.observation_tables import observations
from app.studies.model import Source, Status, Study
from app.studies.questions import answers
from app.studies.questions.answers import Answer
from app.studies.questions.model import decode

MAX_AT_ONCE = 1000
MAX_AHEAD = timedelta(days=1)

_o = observations.c
_KNOWN = select(_o.study_id, _o.id, _o.fingerprint, _o.status).where(
    _o.id.in_(bindparam("keys", expanding=True))
)


class NewObservation(BaseModel):
    id: UUID
    activity_id: int
    observed_at: AwareDatetime
    subject_id: int | None = None
    round_id: UUID | None = None
    note: str | None = None
    rating: int | None = None
    answers: list[Answer] | None = None
    run_id: UUID | None = None


@dataclass(frozen=True)
class Origin:
    """Senders share a transaction, so each carries the language in which to answer them."""

    source: Source
    observer: str | None = None
    device_id: int | None = None
    import_id: int | None = None
    language: str = field(default_factory=language.current, compare=False)
    absence: Absence | None = None

    def was_removed(self, observed_at: datetime) -> bool:
        """A time in the future comes from a clock that jumped, and stands for now."""
        return self.absence is not None and self.absence.covers(min(observed_at, clock.now()))


class Outcome(BaseModel):
    id: str
    status: Literal["recorded", "duplicate", "conflict", "rejected"]
    reason: str | None = None
    held: bool | None = None
    pilot: bool | None = None


def record(
    connection: Connection,
    items: Sequence[tuple[Study, NewObservation, Origin]],
    beside: Sequence[pilot.Look] = (),
    walks: Walks | None = None,
) -> list[Outcome]:
    """The studies must be locked. An outcome may be sent on only after the caller's commit.

    `beside` are the visits that came with them, since a round can begin with one.
    """
    items = [(study, _in_its_run(study, item), origin) for study, item, origin in items]
    now, studies = clock.now(), {study.id: study for study, _item, _origin in items}
    known = _lookup(connection, _KNOWN, {stored_id(s, str(one.id)) for s, one, _origin in items})
    hidden = counting.hidden_among(
        connection, [(at, str(key)) for at, key in known if at in studies]
    )
    known = {key: stored for key, stored in known.items() if key not in hidden}
    round_ids = {
        str(item.round_id) for study, item, _origin in items if item.round_id and study.plan
    }
    due = counting.due_times(connection, round_ids)
    began = pilot.round_starts(
        connection,
        [*beside, *((study, item.round_id, item.observed_at) for study, item, _origin in items)],
    )
    asked = moments.named(connection, [(study, item.round_id) for study, item, _origin in items])
    starts = intake.round_times((s, one.round_id, one.observed_at) for s, one, _origin in items)
    steps, outcomes = [], []
    for study, item, origin in items:
        key, fingerprint = str(item.id), _fingerprint(item)
        own_id = stored_id(study, key)
        if (study.id, own_id) in known:
            stored, stored_status = known[study.id, own_id]
            with language.speaking(origin.language):
                outcomes.append(_resent(study, key, stored, stored_status, fingerprint))
            continue
        moment = asked.get((study.id, str(item.round_id)))
        if _objection(study, item, origin, now, moment):
            with language.speaking(origin.language):
                reason = _objection(study, item, origin, now, moment)
            outcomes.append(Outcome(id=key, status="rejected", reason=reason))
            continue
        if moment and (outcome := _batched(connection, study, item, origin, moment)):
            outcomes.append(outcome)
            continue
        observed_at = starts.get((study.id, item.round_id), item.observed_at)
        if origin.source is Source.TAP:
            # A tap cannot come from the future: the clock jumped, and the tap is still good.
            observed_at = min(observed_at, now)
        subject_id, delay = item.subject_id, None
        if moment:
            subject_id, observed_at = moment.subject_id, moment.due_at
            delay = rules.delay(moment, item.observed_at)
        waits = not study.was_collecting(item.observed_at) and origin.source is not Source.PAPER
        waits |= origin.was_removed(item.observed_at)
        round_id = str(item.round_id) if item.round_id else None
        observed_at, status = placed(
            study, observed_at, began.get((study.id, str(round_id))), waits
        )
        row = new_row(
            study,
            id=own_id,
            activity_id=item.activity_id,
            subject_id=subject_id,
            round_id=round_id,
            observed_at=observed_at,
            due_at=due.get((study.id, round_id)),
            received_at=now,
            status=status,
            note=item.note,
            rating=item.rating,
            answers=answers.stored(item.answers),
            fingerprint=fingerprint,
            source=origin.source,
            observer=origin.observer,
            device_id=origin.device_id,
            import_id=origin.import_id,
            delay=delay,
        )
        if delay:
            row["late"] = delay > study.window.total_seconds()
        steps.append(Step(study, row, study.subject_for(subject_id), origin.device_id))
        known[study.id, own_id] = fingerprint, status
        outcomes.append(taken(study, key, status, origin.language))
    if steps:
        lateness.excuse_long_walks(connection, steps, beside, due)
        counting.displace(connection, hidden & known.keys())
        walks = walks or Walks()
        rows = intake.observations_to_store(connection, steps, walks)
        counting.add(connection, studies.values(), rows, due)
        walks.mix(connection, steps)
    return outcomes


def placed(
    study: Study, observed_at: datetime, began: datetime | None, waits: bool
) -> tuple[datetime, Status]:
    """The time and status to store. The pilot's are not held: accepting could not count them."""
    if not pilot.belongs(study, observed_at, began):
        return observed_at, Status.HELD if waits else Status.COUNTED
    return intake.time_in_pilot(study, observed_at, began), Status.PILOT


def taken(study: Study, key: str, status: str, spoken: str = language.ENGLISH) -> Outcome:
    if status not in (Status.PILOT, Status.HELD):
        return Outcome(id=key, status="recorded")
    with language.speaking(spoken):
        if status == Status.HELD:
            return held(study, key)
        return Outcome(id=key, status="recorded", reason=_(pilot.REASON), pilot=True)


def objection_to_look(
    study: Study, subject_id: int | None, observed_at: datetime, origin: Origin, now: datetime
) -> str | None:
    if subject_id is not None and study.subject_for(subject_id) not in study.subject_names:
        return _("This subject does not belong to the study.")
    if observed_at < clock.EPOCH:
        return _("The time of the observation is before 1970. Check the device's clock.")
    if observed_at > now + MAX_AHEAD and origin.source is not Source.TAP:
        return _("The time of the observation is more than a day in the future.")
    return None


def objection_to_details(note: str | None, rating: int | None) -> str | None:
    if note and len(note) > MAX_TEXT:
        return _("The note is longer than %(most)s characters.", most=words.number(MAX_TEXT))
    if note and not is_storable(note):
        return _("The note holds a control character.")
    if rating is not None and not 1 <= rating <= MAX_RATING:
        return _("The pace rating must be from 1 to %(most)s; 100 is normal.", most=MAX_RATING)
    return None


def _in_its_run(study: Study, item: NewObservation) -> NewObservation:
    """A run is stored in place of a round. Its rounds need no id: their times tell them apart."""
    return item.model_copy(update={"round_id": item.run_id}) if study.has.runs else item


def _objection(
    study: Study, item: NewObservation, origin: Origin, now: datetime, moment: Moment | None
) -> str | None:
    if study.activity_for(item.activity_id) not in study.activity_names:
        return _("This activity does not belong to the study.")
    if study.has.runs and not item.run_id:
        return _("In a crew study each observation needs a run_id: one UUID for the whole run.")
    if item.run_id and not study.has.runs:
        return _("Only a crew study has runs. Leave out the run_id.")
    objection = rules.objection(study, moment, item.subject_id, now) or objection_to_look(
        study, item.subject_id, item.observed_at, origin, now
    )
    if item.answers and not objection:
        activity_id = None if origin.source is Source.TAP else study.activity_for(item.activity_id)
        objection = answers.objection(study, item.answers, activity_id)
    return objection or objection_to_details(item.note, item.rating)


def _batched(
    connection: Connection, study: Study, item: NewObservation, origin: Origin, moment: Moment
) -> Outcome | None:
    """None if the answer is to be stored with its moment, like any other observation."""
    given, delay = decode(answers.stored(item.answers)), rules.delay(moment, item.observed_at)
    with language.speaking(origin.language):
        found = answer_batches.offer(connection, study, moment, item.activity_id, given, delay)
    return Outcome(id=str(item.id), status=found[0], reason=found[1]) if found else None


def _resent(study: Study, key: str, stored: str | None, status: str, sent: str) -> Outcome:
    if not intake.is_resend(study, stored, sent):
        reason = _("Another observation already has this id.")
        return Outcome(id=key, status="conflict", reason=reason)
    if status == Status.PILOT:
        return Outcome(id=key, status="duplicate", reason=_(pilot.REASON), pilot=True)
    return Outcome(id=key, status="duplicate")


def held(study: Study, key: str) -> Outcome:
    if study.status == "collecting":
        reason = _("You were removed from the study. This counts once a manager accepts it.")
    elif study.status == "paused":
        reason = _("The study is paused. This counts once a manager accepts it.")
    else:
        reason = _("The study is completed. This counts once a manager accepts it.")
    return Outcome(id=key, status="recorded", reason=reason, held=True)


def _fingerprint(item: NewObservation) -> str:
    """Of the content as first sent, so that a resend still matches after a correction."""
    instant = clock.to_micros(item.observed_at)
    rest = ascii((instant, item.subject_id, str(item.round_id), item.note or "", item.rating))
    rest += answers.stored(item.answers) or ""
    return f"{item.activity_id}/{hashlib.blake2b(rest.encode(), digest_size=8).hexdigest()}"


def _lookup(
    connection: Connection, query: AnySelect, keys: set[str]
) -> dict[tuple[int, str | None], Any]:
    return {
        (study_id, key): values
        for chunk in counting.chunks(keys)
        for study_id, key, *values in connection.execute(query, {"keys": chunk}).all()
    }

"""The one place where an observation becomes a row, less what its study may not store."""

import hashlib
import secrets
from collections.abc import Mapping
from datetime import date, datetime
from typing import Any
from uuid import UUID

from app.observations import pilot
from app.observations.anonymity import subject_answers
from app.observations.rows import TALLY_KEY, WHOLE_ROUND, look_of, sort_key
from app.store.database import AnyRow
from app.studies.model import Source, Status, Study

# How far an anonymous study moves a sort key, at random.
SCRAMBLE = 1_000_000
# In a self-report study each of these could be matched with a moment, which names its person.
_APART_FROM_ITS_MOMENT: dict[str, Any] = {
    **dict.fromkeys(("subject_id", "round_id", "look", "delay")),
    **dict.fromkeys(("observed_at", "observed_on", "day_name", "shift_at")),
    "late": False,
}


def new_row(
    study: Study,
    *,
    id: str,
    activity_id: int,
    source: Source,
    received_at: datetime,
    status: Status = Status.COUNTED,
    observed_at: datetime | None = None,
    observed_on: date | None = None,
    due_at: datetime | None = None,
    round_id: str | None = None,
    subject_id: int | None = None,
    count: int = 1,
    observer: str | None = None,
    device_id: int | None = None,
    note: str | None = None,
    rating: int | None = None,
    fingerprint: str | None = None,
    import_id: int | None = None,
    day_name: str | None = None,
    shift_at: datetime | None = None,
    answers: str | None = None,
    delay: int | None = None,
    minute_of_day: int | None = None,
) -> dict[str, Any]:
    """`due_at` is given for a scheduled round."""
    look = look_of(
        source, round_id, subject_id if study.has.areas else study.subject_for(subject_id)
    )
    # With no subjects a tablet taps once a round. A program or paper may hold several people.
    if source == Source.TAP and round_id and subject_id is None and observed_at:
        had_subjects = study.active_subjects and study.subjects_at(due_at or observed_at)
        look = None if had_subjects else WHOLE_ROUND
    # A run looks at each member again and again, so no look is a second one.
    if study.has.runs:
        look = None
    row = {
        "study_id": study.id,
        "id": id,
        **after_merges(study, {"activity_id": activity_id, "subject_id": subject_id}),
        "round_id": round_id,
        "look": look,
        "observed_at": observed_at,
        "observed_on": observed_on,
        "sort_key": sort_key(study.zone, source, observed_at, observed_on),
        "received_at": received_at,
        "status": status.value,
        "source": source.value,
        "count": count,
        "late": bool(due_at and observed_at and observed_at > due_at + study.window),
        "observer": observer or None,
        "device_id": device_id,
        "note": note or None,
        "rating": rating,
        "fingerprint": fingerprint,
        "import_id": import_id,
        "day_name": day_name,
        "shift_at": shift_at,
        "answers": answers,
        "delay": delay,
        "minute_of_day": minute_of_day,
    }
    return row | blinded(study, row, due_at) if study.anonymous else row


def after_merges(study: Study, values: Mapping[str, Any]) -> dict[str, Any]:
    """The activity and subject among `values` as they count now, each with its original."""
    found: dict[str, Any] = {}
    for name, now in ("activity_id", study.activity_for), ("subject_id", study.subject_for):
        if name in values:
            found[name] = now(given := values[name])
            found[f"original_{name}"] = None if found[name] == given else given
    return found


def blinded(study: Study, row: Mapping[str, Any], due_at: datetime | None) -> dict[str, Any]:
    """What an anonymous study stores in place of all that could point at a subject.

    The time becomes the round's (or the hour's), and the order within it is scrambled. `look`
    becomes a random key, which `duplicate_looks` may replace.
    """
    apart = _APART_FROM_ITS_MOMENT if study.seals_answers else {}
    row = {**row, **apart}
    moment = row["observed_at"] and blinded_time(study, row["observed_at"], due_at)
    order = sort_key(study.zone, row["source"], moment, row["observed_on"])
    scramble = secrets.randbelow(SCRAMBLE)
    order += -scramble if order == TALLY_KEY else scramble
    return {
        **apart,
        "subject_id": None,
        "original_subject_id": None,
        "look": row["look"] and _seat_for(row["look"]),
        "observed_at": moment,
        "minute_of_day": None,
        "sort_key": order,
        "received_at": moment or _start_of_hour(study, row["received_at"]),
        "observer": None,
        "device_id": None,
        "note": None,
        "fingerprint": row["fingerprint"] and public_part(row["fingerprint"]),
        "answers": subject_answers.to_store(
            study, row["answers"], row["subject_id"], row["activity_id"], moment
        ),
    }


def blinded_time(study: Study, observed_at: datetime, due_at: datetime | None) -> datetime:
    return due_at or _start_of_hour(study, observed_at)


def blinded_visit(study: Study, row: Mapping[str, Any], due_at: datetime | None) -> dict[str, Any]:
    """Who was skipped would tell whose the round's observations are, and so could a reason."""
    return {
        "subject_id": None,
        "original_subject_id": None,
        "look": _seat_for(row["look"]),
        "observed_at": blinded_time(study, row["observed_at"], due_at),
        "skipped": row["skipped"] and "",
        "observer": None,
        "device_id": None,
        "fingerprint": public_part(row["fingerprint"]),
    }


def subjects_of(study: Study, looks: set[str]) -> set[int] | None:
    """The subjects that stored `look` values stand for, or None where those are random."""
    return None if study.anonymous else {int(one) for one in looks - {WHOLE_ROUND}}


def precedence(study: Study, row: AnyRow) -> tuple[int, int]:
    """A sort key for duplicate looks. With no exact times, the one that counts stays first."""
    return row.status != Status.COUNTED if study.anonymous else row.sort_key, row.seq


def new_seat() -> str:
    """A random key that stands in for a subject within one round."""
    return secrets.token_hex(8)


def stored_id(study: Study, key: str) -> str:
    """Any id but a random one may count up or hold the time, so an anonymous study hashes it."""
    return veiled(key) if study.anonymous and UUID(key).version != 4 else key


def veiled(key: str) -> str:
    """An anonymous study's id for an imported row: the same each time, and in no order."""
    digest = hashlib.sha256(f"veiled/{key}".encode()).digest()
    return str(UUID(bytes=digest[:16], version=4))


def public_part(fingerprint: str) -> str:
    """The part that says nothing of subject or time, so a resend cannot be used to ask."""
    return fingerprint.partition("/")[0]


def _seat_for(look: str) -> str:
    return look if look == WHOLE_ROUND else new_seat()


def _start_of_hour(study: Study, instant: datetime) -> datetime:
    hour = instant.astimezone(study.zone).replace(minute=0, second=0, microsecond=0)
    return pilot.on_its_side(study, hour, instant)

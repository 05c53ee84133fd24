"""New observations and visits that arrive together: their shared time, order and resends."""

from collections.abc import Iterable, Sequence
from datetime import datetime
from typing import Any
from uuid import UUID

from sqlalchemy import Connection

from app import clock
from app.observations import counting
from app.observations.anonymity.duplicate_looks import Step, Walks, shuffled
from app.observations.anonymity.stored_rows import blinded_visit, public_part
from app.studies.model import Study


def round_times(
    looks: Iterable[tuple[Study, UUID | None, datetime]],
) -> dict[tuple[int, UUID | None], datetime]:
    """One time for an anonymous round. Late taps would be known as its last ones."""
    starts: dict[tuple[int, UUID | None], datetime] = {}
    for study, round_id, at in looks:
        if study.anonymous and round_id and at >= clock.EPOCH:
            starts[study.id, round_id] = min(starts.get((study.id, round_id), at), at)
    return starts


def time_in_pilot(study: Study, observed_at: datetime, round_began: datetime | None) -> datetime:
    """A time after the pilot's end would mark the last subjects of an anonymous round."""
    return min(observed_at, round_began) if round_began and study.anonymous else observed_at


def is_resend(study: Study, stored: str | None, sent: str) -> bool:
    """Compares two fingerprints, as far as the study stores them."""
    if stored and study.anonymous:
        return public_part(stored) == public_part(sent)
    return stored == sent


def observations_to_store(
    connection: Connection, steps: Sequence[Step], walks: Walks
) -> list[dict[str, Any]]:
    """The rows of `new_row`, in the order in which to insert them."""
    walks.seat(connection, steps)
    named = [step.row for step in steps if not step.study.anonymous]
    return named + shuffled([step.row for step in steps if step.study.anonymous])


def visits_to_store(
    connection: Connection, steps: Sequence[Step], walks: Walks
) -> list[dict[str, Any]]:
    """The rows less what their studies may not store, in the order in which to insert them."""
    anonymous = [step for step in steps if step.study.anonymous]
    due = counting.due_times(connection, {step.row["round_id"] for step in anonymous})
    for study, row, *_ in anonymous:
        row |= blinded_visit(study, row, due.get((study.id, row["round_id"])))
    walks.seat(connection, steps)
    return shuffled([step.row for step in steps])

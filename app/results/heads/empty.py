"""The visits that found nobody, which no column of observations holds."""

from datetime import datetime
from typing import NamedTuple

from sqlalchemy import Connection

from app.observations import counting
from app.scheduling.working_days import Slot
from app.studies.model import Study
from app.studies.sums.head_sums import WHOLE_SITE


class EmptyVisit(NamedTuple):
    """`at` is in the study's time zone, and `slot` is by that time or its round's."""

    round_id: str
    area: int
    at: datetime | None
    slot: Slot


def read(connection: Connection, study: Study) -> list[EmptyVisit]:
    """In order of time within each round."""
    rounds, found = counting.empty_visits(connection, study), []
    due = counting.all_due_times(connection, study) if rounds else {}
    for round_id, own in rounds.items():
        for row in sorted(own, key=lambda row: row.sort_key):
            at, day = counting.when_visited(row, study.zone)
            slot = counting.slot_of(study, due.get((study.id, round_id)), at, day)
            found.append(EmptyVisit(round_id, row.subject_id or WHOLE_SITE, at, slot))
    return found

"""Take what tablets and API clients send, many requests to a transaction."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from itertools import islice

from sqlalchemy import Connection

from app.observations import tablet_entries as entries
from app.observations.recording import Origin, Outcome
from app.observations.study_cache import Remembered
from app.store.database import Database
from app.store.shared_transaction import SharedTransaction
from app.studies import devices
from app.studies.devices import Contact
from app.studies.model import Study
from app.studies.storage import load_many


@dataclass(frozen=True)
class Delivery:
    study_id: int
    origin: Origin
    entries: Sequence[entries.Entry]
    contact: Contact | None = None


@dataclass(frozen=True)
class Receipt:
    study: Study
    outcomes: list[Outcome]


Intake = SharedTransaction[Delivery, Receipt]


def intake_for(database: Database) -> Intake:
    remembered = Remembered(database)
    return SharedTransaction(remembered.write, partial(take, remembered=remembered))


def take(
    connection: Connection, deliveries: Sequence[Delivery], remembered: Remembered | None = None
) -> list[Receipt]:
    ids = {one.study_id for one in deliveries}
    if remembered:
        studies = remembered.lock(connection, ids, {d.study_id for d in deliveries if d.entries})
    else:
        studies = load_many(connection, ids, lock=True)
    sent = [(studies[one.study_id], e, one.origin) for one in deliveries for e in one.entries]
    outcomes = iter(entries.apply(connection, sent))
    devices.note_contacts(connection, [one.contact for one in deliveries if one.contact])
    return [
        Receipt(studies[one.study_id], list(islice(outcomes, len(one.entries))))
        for one in deliveries
    ]

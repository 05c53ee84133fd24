"""Take what tablets and API clients send, many requests to a transaction."""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from itertools import islice

from sqlalchemy import Connection

from app.store.shared_commit import SharedCommit
from app.studies import devices, entries
from app.studies.devices import Contact
from app.studies.figures import figures_of
from app.studies.model import Study, load
from app.studies.recording import Origin, Outcome
from app.studies.totals import PAGE_SIZE

_REMEMBERED = 1000
_required: dict[Hashable, int] = {}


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

    @property
    def required_n(self) -> int:
        """As of this page's first receipt: a tablet shows progress, and need not be exact."""
        study = self.study
        key = study.id, study.created_at, study.history_revision, study.totals.pages_closed
        if key not in _required or study.totals.n < PAGE_SIZE:
            if len(_required) > _REMEMBERED:
                _required.clear()
            _required[key] = figures_of(study).required_n
        return _required[key]


Intake = SharedCommit[Delivery, Receipt]


def take(connection: Connection, deliveries: Sequence[Delivery]) -> list[Receipt]:
    by_study: defaultdict[int, list[int]] = defaultdict(list)
    for place, delivery in enumerate(deliveries):
        by_study[delivery.study_id].append(place)
    receipts = {}
    # Servers that lock studies in the same order cannot deadlock.
    for study_id, places in sorted(by_study.items()):
        study = load(connection, study_id, lock=True)
        own = [deliveries[place] for place in places]
        sent = [(entry, delivery.origin) for delivery in own for entry in delivery.entries]
        outcomes = iter(entries.apply(connection, study, sent))
        devices.note_contacts(connection, [one.contact for one in own if one.contact])
        for place, delivery in zip(places, own, strict=True):
            receipts[place] = Receipt(study, list(islice(outcomes, len(delivery.entries))))
    return [receipts[place] for place in range(len(deliveries))]

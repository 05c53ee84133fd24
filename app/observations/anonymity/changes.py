"""What a correction, an undo or a tablet's late addition may write to a stored row."""

from collections.abc import Mapping
from typing import Any

from app.observations.anonymity.stored_rows import after_merges
from app.store.database import AnyRow
from app.studies.model import Status, Study

UNDO = "undo"
# A reason for a skip can name a subject as well as a note can.
_PERSONAL = ("subject_id", "note", "skipped")


def storable(study: Study, values: Mapping[str, Any]) -> dict[str, Any]:
    """The columns of `values` that the study stores."""
    dropped = _PERSONAL if study.anonymous else ()
    return {name: value for name, value in values.items() if name not in dropped}


def stores_whose_look(study: Study) -> bool:
    """If not, a look moved to another time, or named as another's rival, would stand out."""
    return not study.anonymous


def may_amend(study: Study, row: AnyRow, observer: str | None, device_id: int | None) -> bool:
    """An anonymous study stores no observer. There, knowing the tap's random id has to do."""
    return study.anonymous or device_id in (None, row.device_id) or row.observer == observer


def history_row(study: Study, row: AnyRow, correction: dict[str, Any]) -> dict[str, Any]:
    """Who undid a tap, and when, would tell which subject the observer had reached."""
    if study.anonymous and correction["kind"] == UNDO:
        return correction | {"made_at": row.received_at, "made_by": ""}
    return correction


def new_values(study: Study, row: AnyRow, values: dict[str, Any]) -> dict[str, Any]:
    """An anonymous row is restored as a duplicate: it counts only if no other has its seat."""
    values = values | after_merges(study, values)
    if study.anonymous and row.look and values.get("status") == Status.COUNTED:
        return values | {"status": Status.SECOND_LOOK}
    return values

"""The ids and names that a study stores of an imported file."""

from collections.abc import Iterator
from itertools import count
from typing import Any
from uuid import uuid4

from app.observations.anonymity.duplicate_looks import chance
from app.observations.anonymity.stored_rows import veiled
from app.studies.events import A_FILE
from app.studies.model import Study


def new_ids(study: Study) -> Iterator[str]:
    """Ids in sequence keep the index's cost in line with the rows, but give their order away."""
    stem = str(uuid4())[:-6]
    return (str(uuid4()) if study.anonymous else f"{stem}{number:06x}" for number in count())


def id_from_file(study: Study, key: str) -> str:
    """A row's or round's id. The file itself would say whose an unhashed one is."""
    return veiled(key) if study.anonymous else key


def file_name(study: Study, name: str) -> str:
    """A file may be named after its subject."""
    return A_FILE if study.anonymous else name


def subject_row(study: Study, row: dict[str, Any]) -> dict[str, Any]:
    """Which file brought a subject would tell whose that file's rows are."""
    return row | {"import_id": None} if study.anonymous else row


def names_to_keep(study: Study, names: dict[str, dict[str, int]]) -> dict[str, dict[str, int]]:
    """As in `subject_row`, nothing says whom a file was about."""
    return names | {"subjects": {}} if study.anonymous else names


def keeps_places(study: Study) -> bool:
    """Whether stored rows have their subject, exact time and order in the file."""
    return not study.anonymous


def order_rows(study: Study | None, rows: list[Any], *, new_is_anonymous: bool) -> None:
    """They are stored in this order, and a file often lists one subject after another."""
    if new_is_anonymous or (study and study.anonymous):
        chance.shuffle(rows)

"""The order in which a study lists its activities and subjects."""

from collections.abc import Sequence
from typing import Literal

from sqlalchemy import Connection, bindparam, update

from app.store.tables import activities, subjects
from app.studies.model import Study
from app.studies.storage import save


def reorder(
    connection: Connection,
    study: Study,
    which: Literal["activities", "subjects"],
    ids: Sequence[int],
) -> None:
    """Any that `ids` lacks, such as one that a colleague has just added, come last."""
    table = activities if which == "activities" else subjects
    own = dict.fromkeys(one.id for one in getattr(study, which))
    ordered = dict.fromkeys(key for key in ids if key in own) | own
    if rows := [{"key": key, "position": place} for place, key in enumerate(ordered)]:
        connection.execute(update(table).where(table.c.id == bindparam("key")), rows)
        save(connection, study)

"""Which activities are copies of one another, whatever they are called now."""

from collections.abc import Iterable

from sqlalchemy import Connection, func, select, update

from app.store.tables import activities
from app.studies.model import Study


def origins(connection: Connection, study_ids: Iterable[int]) -> dict[int, int]:
    """For each activity's id, that of the first in its line of copies."""
    origin = func.coalesce(activities.c.origin_id, activities.c.id)
    found = select(activities.c.id, origin).where(activities.c.study_id.in_(list(study_ids)))
    return dict(connection.execute(found).all())


def record(connection: Connection, study: Study, twin: Study) -> None:
    """For a copy that was just made, and so still has the same names."""
    first = origins(connection, [study.id])
    by_name = {one.name: first[one.id] for one in study.active_activities}
    for copy in twin.activities:
        own = update(activities).where(activities.c.id == copy.id)
        connection.execute(own.values(origin_id=by_name.get(copy.name)))

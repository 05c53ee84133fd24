"""The rounds that a tablet let pass, but that someone else observed."""

from collections.abc import Iterable

from sqlalchemy import Connection

from app.observations import rounds
from app.studies import devices
from app.studies.model import Study


def observed_instead(
    connection: Connection, study: Study, device_id: int, round_ids: Iterable[str]
) -> list[str]:
    """A colleague with other subjects has not done this device's part."""
    begun = [one for one in rounds.named(connection, study, round_ids) if one.seen]
    if not begun:
        return []
    part = set(devices.find(connection, study, device_id).subject_ids or ())

    def covers_part(one: rounds.Round) -> bool:
        if not part or one.seen + one.skipped >= one.expected:
            return True
        own = part & study.subjects_at(one.due_at)
        return one.unseen is not None and bool(own - one.unseen)

    return [one.id for one in begun if covers_part(one)]

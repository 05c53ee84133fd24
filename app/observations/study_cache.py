"""The studies that a server's last taps went to, as those taps left them."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager
from copy import copy

from cachetools import LRUCache
from sqlalchemy import Connection, bindparam, select

from app.store.database import Database
from app.store.tables import studies
from app.studies.model import Study
from app.studies.storage import load_many

_MOST_STUDIES = 100
# Servers that lock studies in the same order cannot deadlock.
_REVISIONS = (
    select(studies.c.id, studies.c.revision)
    .where(studies.c.id.in_(bindparam("ids", expanding=True)))
    .order_by(studies.c.id)
    .with_for_update(key_share=True)
)


class Remembered:
    """For one thread. Any other change, by any server, moves a study's revision past ours."""

    def __init__(self, database: Database) -> None:
        self._database = database
        self._studies: LRUCache[int, Study] = LRUCache(_MOST_STUDIES)

    @contextmanager
    def write(self) -> Iterator[Connection]:
        try:
            with self._database.write() as connection:
                yield connection
        except BaseException:
            # Someone else may now reach the revisions that were not committed.
            self._studies.clear()
            raise

    def lock(
        self, connection: Connection, ids: set[int], changing: Collection[int]
    ) -> dict[int, Study]:
        """Those that are `changing` are copies, since earlier replies may still read them."""
        found = {
            study_id: _copied(known) if study_id in changing else known
            for study_id, revision in connection.execute(_REVISIONS, {"ids": list(ids)}).all()
            if (known := self._studies.get(study_id)) and known.revision == revision
        }
        if unknown := ids - found.keys():
            for study in load_many(connection, unknown).values():
                # These need each round whole: to find anonymous duplicates, or for a recount.
                if not (study.anonymous or study.totals.outdated or study.touched is not None):
                    study.open_rounds = {}
                found[study.id] = study
        self._studies.update(found)
        return found


def _copied(study: Study) -> Study:
    twin = copy(study)
    twin.totals = study.totals.copy()
    return twin

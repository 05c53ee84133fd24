"""The names of those who have observed in a study, for filters."""

from datetime import datetime
from threading import Lock

from cachetools import LRUCache
from sqlalchemy import Connection, bindparam, func, select

from app.store.observation_tables import SHOWN, observations
from app.store.tables import imports
from app.studies.model import Study

_o = observations.c
_MADE_AND_UNDONE = select(func.count(), func.count(imports.c.undone_at)).where(
    imports.c.study_id == bindparam("study")
)
_LAST_SEQS = select(_o.observer, func.max(_o.seq)).where(SHOWN).group_by(_o.observer)
_OF_ALL = _LAST_SEQS.where(_o.study_id == bindparam("study"))
# An expression, so that no planner goes through all of the study's rows.
_OF_NEW = _LAST_SEQS.where(_o.study_id + 0 == bindparam("study"), _o.seq > bindparam("seq"))

# A study's revision, and the last `seq` of each of its observers by then.
_cache: LRUCache[tuple[int, datetime, int], tuple[int, dict[str | None, int]]] = LRUCache(200)
_lock = Lock()


def observers(connection: Connection, study: Study) -> list[str]:
    """Until an import is made or undone, rows are only added, so only the new ones are read."""
    if study.anonymous:
        return []
    own = {"study": study.id}
    key = study.id, study.created_at, sum(connection.execute(_MADE_AND_UNDONE, own).one())
    with _lock:
        revision, latest = _cache.get(key, (-1, {}))
    if revision < study.revision:
        query, values = (_OF_NEW, own | {"seq": max(latest.values())}) if latest else (_OF_ALL, own)
        latest = latest | dict(connection.execute(query, values).all())
        with _lock:
            _cache[key] = study.revision, latest
    return sorted(name for name in latest if name is not None)

"""Each process's cache of studies' columns. After the first read it fetches only what changed."""

from collections import Counter
from collections.abc import Hashable
from functools import cache
from threading import Lock
from typing import NamedTuple

from cachetools import LRUCache
from sqlalchemy import Connection

from app.results.columns import reading
from app.results.columns.table import Table
from app.settings import Settings
from app.store.database import is_snapshot
from app.studies.model import Study
from app.studies.sums.array_sums import NO_ROUND

# With more new rows than this, reading everything by column is about as quick.
_MOST_NEW = 20_000


class _Entry(NamedTuple):
    table: Table
    revision: int
    basis: Hashable


_lock = Lock()


@cache
def _entries() -> LRUCache[Hashable, _Entry]:
    return LRUCache(Settings().cache_mb * 2**20, lambda entry: entry.table.size + 1)


def table_of(connection: Connection, study: Study, *, reshuffled: bool) -> Table:
    """The counted observations, as this connection sees them.

    `reshuffled` says that a new row has its neighbours stored again, under other `seq`s.
    """
    revision, top_seq = reading.state(connection, study)
    if revision != study.revision or not is_snapshot(connection):
        return Table.of(reading.everything(connection, study))
    key, basis = (connection.engine.url, study.id), _basis(study)
    with _lock:
        known = _entries().get(key)
    table = None
    if known and known.basis == basis and known.revision <= revision:
        same = known.revision == revision
        table = known.table if same else _updated(connection, study, known, top_seq, reshuffled)
    if table is None or not _agrees_with_totals(table, study):
        table = Table.of(reading.everything(connection, study))
    _store(key, _Entry(table, revision, basis))
    return table


def _basis(study: Study) -> Hashable:
    """Changes with the set-up, a restore, and any change of rows that the edit log leaves out."""
    unlogged = study.history_revision - study.totals.edits.history_steps
    return study.created_at, study.setup_revision, unlogged


def _store(key: Hashable, entry: _Entry) -> None:
    with _lock:
        entries = _entries()
        known = entries.pop(key, None)
        # A reader with an older snapshot does not set the cache back.
        if known and known.basis == entry.basis and known.revision > entry.revision:
            entry = known
        if entries.getsizeof(entry) <= entries.maxsize:
            entries[key] = entry


def _updated(
    connection: Connection, study: Study, known: _Entry, top_seq: int, reshuffled: bool
) -> Table | None:
    """None if everything must be read.

    Rows are inserted under the study's lock, so later ones have higher `seq`s. Their rounds are
    read whole, since a new look can displace an earlier one.
    """
    table, edited = known.table, study.totals.edits.after(known.revision)
    last = _last_safe_seq(table) if reshuffled else max(table.base.last_seq, table.recent.last_seq)
    # The search for new rows passes over those of all other studies.
    if edited is None or last is None or top_seq - last > _MOST_NEW + 10 * len(table):
        return None
    added = reading.added_after(connection, study, last, _MOST_NEW)
    keys = {*edited, *(round_id or seq for seq, round_id in added)}
    round_ids = {key for key in keys if isinstance(key, str)}
    seqs = {key for key in keys if isinstance(key, int)}
    if len(added) == _MOST_NEW or (reshuffled and seqs):
        return None
    if not keys:
        return table
    return table.replacing(round_ids, seqs, reading.some(connection, study, round_ids, seqs))


def _last_safe_seq(table: Table) -> int | None:
    """A `seq` that all reshuffled rows will lie above.

    SQLite hands out the `seq`s of the table's last rows again once those are deleted. So the last
    round may come back anywhere above the round before it.
    """
    seqs, rounds = table.seqs(), table.rounds()
    if not len(table) or (last := rounds[seqs.argmax()]) == NO_ROUND:
        return None
    return int(seqs[rounds != last].max(initial=0))


def _agrees_with_totals(table: Table, study: Study) -> bool:
    """A cheap guard against a write that the cache was not told of."""
    stored = Counter({key: count for key, count in study.totals.counts.items() if key >= 0})
    return Counter(table.base.counts) + Counter(table.recent.counts) == stored

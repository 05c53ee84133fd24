"""A short log of changes to stored observations, so that a cache re-reads only those rows."""

from collections.abc import Iterable
from typing import NamedTuple

MOST_ENTRIES = 50

# A round's id, or the `seq` of an observation that has no round.
Key = str | int


class EditLog(NamedTuple):
    """Stored with the totals. New rows are not logged, since their `seq` gives them away.

    Each entry has the study's revision before the edit. None is missing from revision `since` on.
    The log accounts for `history_steps` of the study's `history_revision`: any other step, such as
    an import, invalidates a cache as a whole.
    """

    entries: tuple[tuple[Key, int], ...] = ()
    since: int = 0
    history_steps: int = 0

    def noting(self, keys: Iterable[Key], revision: int, *, history: bool) -> "EditLog":
        new = dict.fromkeys(keys, revision)
        entries = [*((key, at) for key, at in self.entries if key not in new), *new.items()]
        since = max([self.since, *(at + 1 for _, at in entries[:-MOST_ENTRIES])])
        kept = tuple((key, at) for key, at in entries if at >= since)
        return EditLog(kept, since, self.history_steps + history)

    def after(self, revision: int) -> list[Key] | None:
        """What was edited since the study had this revision. None if the log no longer tells."""
        if revision < self.since:
            return None
        return [key for key, at in self.entries if at >= revision]

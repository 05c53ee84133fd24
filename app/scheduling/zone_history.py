"""A time zone made of several, each for its own stretch of time.

To `datetime`, a change of zone is then one more change of the clocks. So whatever converts with
it gives a past instant the time of day that it had then.
"""

from bisect import bisect_right
from datetime import UTC, datetime, timedelta
from functools import lru_cache
from typing import Any
from zoneinfo import ZoneInfo

# Each zone's name, and the instant at which the next one took over.
_Earlier = tuple[tuple[str, datetime], ...]


class _JoinedZone(ZoneInfo):
    """Its `key` is that of the present zone."""

    earlier: _Earlier
    zones: list[ZoneInfo]
    ends: list[datetime]

    def fromutc(self, utc: datetime, /) -> datetime:
        instant = utc.replace(tzinfo=UTC)
        at = bisect_right(self.ends, instant)
        local = instant.astimezone(self.zones[at])
        repeated = self._shown_by(local)[0] < at
        return local.replace(tzinfo=self, fold=int(repeated or local.fold))

    def utcoffset(self, local: datetime | None, /) -> timedelta | None:
        return self._in_own_zone(local).utcoffset() if local else None

    def dst(self, local: datetime | None, /) -> timedelta | None:
        return self._in_own_zone(local).dst() if local else None

    def tzname(self, local: datetime | None, /) -> str | None:
        return self._in_own_zone(local).tzname() if local else None

    def __reduce__(self) -> tuple[Any, ...]:
        return joined_zone, (self.key, self.earlier)

    def _in_own_zone(self, local: datetime) -> datetime:
        return local.replace(tzinfo=self.zones[self._shown_by(local)[-local.fold]])

    def _shown_by(self, local: datetime) -> list[int]:
        """The zones whose clocks showed this reading. For a skipped one, the two around it."""
        # Where among the stretches the reading falls, if it is read in each zone.
        falls = [bisect_right(self.ends, local.replace(tzinfo=zone)) for zone in self.zones]
        if shown := [at for at, found in enumerate(falls) if found == at]:
            return shown
        after = next(at for at, found in enumerate(falls) if found < at)
        return [after - 1, after]


@lru_cache(maxsize=200)
def joined_zone(name: str, earlier: _Earlier) -> ZoneInfo:
    if not earlier:
        return ZoneInfo(name)
    zone = _JoinedZone.no_cache(name)
    zone.earlier, zone.ends = earlier, [end for _, end in earlier]
    zone.zones = [*(ZoneInfo(key) for key, _ in earlier), ZoneInfo(name)]
    return zone

"""Let the dashboards of a busy study share a refresh."""

import asyncio
import time
from collections.abc import Awaitable, Callable
from typing import NamedTuple
from weakref import WeakValueDictionary

from cachetools import TTLCache
from starlette.concurrency import run_in_threadpool

from app import language
from app.http import workers

# With a poll every second, a tap is still on screen within two.
SHARED_SECONDS = 0.7
CHART_SECONDS = 30
_KEPT_SECONDS = 30
# If any dashboard has changed this recently, taps are taken to be coming in.
_BUSY_SECONDS = 3


class _Made(NamedTuple):
    at: float
    version: str
    html: str


class Refreshes:
    """Versions sort as text. One is worked out at a time, which leaves time for taps."""

    def __init__(self) -> None:
        self._made: TTLCache[str, _Made] = TTLCache(1000, _KEPT_SECONDS)
        # When a version was last found to be the latest, by key and version.
        self._checked: TTLCache[tuple[str, str], float] = TTLCache(1000, _KEPT_SECONDS)
        self._charts: dict[int, tuple[float, str]] = {}
        # Dashboards leave a worker free for someone who is waiting for a page.
        self.drawing = asyncio.Lock()
        self._same: WeakValueDictionary[str, asyncio.Lock] = WeakValueDictionary()
        self._turns = asyncio.Lock()
        self._busy_until = 0.0

    async def newer(
        self,
        key: str,
        seen: str,
        make: Callable[[], tuple[str, str] | None],
        in_worker: Callable[[], Awaitable[tuple[str, str] | None]] | None = None,
    ) -> str | None:
        """`make` gives a version and its HTML, or None if `seen` is still the latest.

        `in_worker` does the same, and leaves this process to the taps that are coming in.
        """
        key, arrived = f"{language.current()} {key}", time.monotonic()
        oldest = arrived - SHARED_SECONDS
        if html := self._shared(key, seen, oldest):
            return html
        async with self._same.setdefault(key, asyncio.Lock()):
            if html := self._shared(key, seen, oldest):
                return html
            if self._checked.get((key, seen), arrived) > arrived:
                return None
            async with self._turns:
                started = time.monotonic()
                if in_worker and started < self._busy_until and workers.have_room():
                    fresh = await in_worker()
                else:
                    fresh = await run_in_threadpool(make)
                if fresh:
                    self._busy_until = time.monotonic() + _BUSY_SECONDS
        if fresh is None:
            self._checked[key, seen] = started
            return None
        self._made[key] = _Made(started, *fresh)
        return fresh[1]

    def paced(self, study_id: int, chart: str) -> str:
        """The version of a study's chart to show: `chart`, unless the last one is still young."""
        if not self.young_chart(study_id) and self._charts.get(study_id, (0, ""))[1] != chart:
            self._charts[study_id] = time.monotonic(), chart
        return self._charts[study_id][1]

    def young_chart(self, study_id: int) -> str | None:
        since, shown = self._charts.get(study_id, (0, None))
        return shown if time.monotonic() - since < CHART_SECONDS else None

    def _shared(self, key: str, seen: str, oldest: float) -> str | None:
        """Age is judged from a request's arrival, so a queue that builds up clears in one pass."""
        made = self._made.get(key)
        return made.html if made and seen and made.version > seen and made.at > oldest else None

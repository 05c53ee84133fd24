"""Let the dashboards of a busy study share a refresh."""

import asyncio
import time
from collections.abc import Callable
from typing import NamedTuple
from weakref import WeakValueDictionary

from cachetools import TTLCache
from starlette.concurrency import run_in_threadpool

from app import language

# With a poll every second, a tap is still on screen within two.
SHARED_SECONDS = 0.7
CHART_SECONDS = 30
_KEPT_SECONDS = 30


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

    async def newer(
        self, key: str, seen: str, make: Callable[[], tuple[str, str] | None]
    ) -> str | None:
        """`make` gives a version and its HTML, or None if `seen` is still the latest."""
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
                started, fresh = time.monotonic(), await run_in_threadpool(make)
        if fresh is None:
            self._checked[key, seen] = started
            return None
        self._made[key] = _Made(started, *fresh)
        return fresh[1]

    def paced(self, study_id: int, chart: str) -> str:
        """The version of a study's chart to show: `chart`, unless the last one is still young."""
        since, shown = self._charts.get(study_id, (-CHART_SECONDS, ""))
        if shown != chart and time.monotonic() - since >= CHART_SECONDS:
            self._charts[study_id] = time.monotonic(), chart
        return self._charts[study_id][1]

    def _shared(self, key: str, seen: str, oldest: float) -> str | None:
        """Age is judged from a request's arrival, so a queue that builds up clears in one pass."""
        made = self._made.get(key)
        return made.html if made and seen and made.version > seen and made.at > oldest else None

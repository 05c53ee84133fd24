"""Dashboards that queue behind each other share the finding that nothing has changed."""

import asyncio
from itertools import count
from types import SimpleNamespace

from app.http import dashboard_cache
from tests.support.loops import in_own_thread


def test_a_check_answers_the_polls_that_came_before_it_began(monkeypatch):
    monkeypatch.setattr(dashboard_cache, "time", SimpleNamespace(monotonic=count().__next__))
    checks = []

    async def polls():
        shared = dashboard_cache.Refreshes()

        def poll():
            return shared.newer("/live", "7", lambda: checks.append("unchanged"))

        assert await asyncio.gather(*(poll() for _ in range(5))) == [None] * 5
        # The first check was under way when the other four came.
        assert len(checks) == 2
        assert await shared.newer("/live", "7", lambda: ("8", "A new tap")) == "A new tap"

    in_own_thread(asyncio.run, polls())

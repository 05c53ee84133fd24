"""While taps come in, a worker process makes the dashboards."""

import re

import pytest

from app.http import dashboard_cache, workers
from app.web.dashboard import routes


@pytest.fixture
def only_in_a_worker(monkeypatch):
    """From the call on, a refresh that this process made would fail."""
    monkeypatch.setattr(dashboard_cache, "SHARED_SECONDS", 0)
    monkeypatch.setattr(dashboard_cache, "_BUSY_SECONDS", 10**6)

    def begin():
        monkeypatch.setattr(workers, "are_warm", lambda: True)
        monkeypatch.setattr(routes, "_context", None)

    return begin


def test_a_worker_makes_the_same_dashboard_and_wall_in_the_readers_language(
    site, study, manager, only_in_a_worker
):
    study.record(Working=34, Waiting=17)
    readers = {study.url: manager, f"/wall/{study.id}": site.viewer(study)}

    def refreshed():
        return [
            reader.http.get(f"{home}/live", headers={"Accept-Language": code}).text
            for home, reader in readers.items()
            for code in ("en", "de")
        ]

    here = refreshed()
    assert len(set(here)) == 4 and "66.7%" in here[0]
    only_in_a_worker()
    assert refreshed() == here


def test_a_worker_sees_each_new_tap_and_holds_the_chart_back(study, manager, only_in_a_worker):
    def next_after(response):
        return manager.get(re.findall(r'hx-get="([^"]+/live[^"]*)"', response.text)[0])

    study.record(Working=50)
    shown = manager.get(f"{study.url}/live")
    only_in_a_worker()
    assert next_after(shown).status_code == 204
    study.record(Working=50)
    shown = next_after(shown)
    assert "100 observations" in shown.text and "limits.svg?v=1-" in shown.text


def test_a_dashboard_does_not_queue_behind_long_work(study, manager, monkeypatch):
    monkeypatch.setattr(workers, "are_warm", lambda: True)
    monkeypatch.setattr(workers, "_waiting", workers.MAX_WAITING)
    for n in (1, 2):
        study.record(Working=1)
        assert f"{n} of about" in manager.get(f"{study.url}/live").text

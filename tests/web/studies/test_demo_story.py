"""The main demo has something to find."""

from datetime import UTC, datetime

import pytest

from app import clock


# The first shift starts at 08:00 by day, and otherwise four hours before the demo is made.
@pytest.mark.parametrize(("hour", "planted"), [(10, "09:00–10:00"), (2, "23:00–24:00")])
def test_the_planted_hour_is_the_demos_first_finding(site, monkeypatch, hour, planted):
    monkeypatch.setattr(clock, "now", lambda: datetime(2090, 3, 6, hour, 20, tzinfo=UTC))
    manager = site.account("new")
    demo = manager.study_at(manager.submit("/demo").headers["HX-Redirect"])
    found = manager.http.get(f"{demo.api}/findings").json()["findings"]
    assert (found[0]["by"], found[0]["part"]) == ("hour", planted)
    assert "The largest loss is “Waiting”" in manager.read(demo.url)

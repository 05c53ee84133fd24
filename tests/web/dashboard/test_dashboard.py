import re
from datetime import UTC, datetime, timedelta

import pytest

from app.http import dashboard_cache
from tests.support.site import EVERY_DAY, START, ApiStudy


def poll_of(response):
    return re.findall(r'hx-get="([^"]+/live[^"]*)"', response.text)[0]


def test_the_first_sentence_says_how_far_along_the_study_is(study, manager):
    assert "No observations yet. At most 404 are needed." in manager.read(
        ApiStudy(manager.http).url
    )
    # Two subjects at the planned correlation of 0.1: 404 × 1.1.
    assert "No observations yet. The plan is for about 444." in manager.read(study.url)
    study.record(Working=146, Waiting=54)
    said = manager.read(study.url)
    assert "200 of about 347 observations" in said and "more pages" not in said
    # SciPy's binomtest(54, 200) gives 0.20977 to 0.33717. Limits are rounded outwards.
    assert "at ±6.8 points" in said and "Waiting 54 27.0% 20.9% to 33.8% 147 The" in said
    assert "Waiting 27.0% 20.9% to 33.8% 20.9% to 33.8% 347 303" in said.split("How is this")[1]


def test_a_refresh_is_204_until_something_changes(study, manager):
    poll = poll_of(manager.get(study.url))
    assert manager.get(poll).status_code == 204
    study.record(Working=1)
    fresh = manager.get(poll)
    assert "1 of about" in fresh.text and manager.get(poll_of(fresh)).status_code == 204


def test_a_chart_that_was_held_back_catches_up_with_no_further_tap(study, manager, monkeypatch):
    monkeypatch.setattr(dashboard_cache, "SHARED_SECONDS", 0)
    monkeypatch.setattr(dashboard_cache, "CHART_SECONDS", 10**6)
    response = manager.get(study.url)
    for _ in range(2):
        study.record(Working=50)
        response = manager.get(poll_of(response))
    assert "limits.svg?v=1-" in response.text and "100 observations" in response.text
    assert manager.get(poll_of(response)).status_code == 204
    monkeypatch.setattr(dashboard_cache, "CHART_SECONDS", 0)
    assert "limits.svg?v=2-" in manager.get(poll_of(response)).text


def test_a_wall_screen_can_look_until_its_link_is_revoked(site, study, manager):
    study.set_status("paused")
    study.record(Working=1)
    viewer = site.viewer(study)
    page = viewer.get(f"/wall/{study.id}")
    assert "Share of time" in page.text and "<form" not in page.text
    manager.submit(
        re.findall(
            r"/studies/\d+/observers/\d+/revoke", manager.get(f"{study.url}/observers").text
        )[0]
    )
    assert viewer.send("GET", poll_of(page)).status_code == 401


def test_clustering_is_said_plainly(study, manager):
    study.record_rounds("Waiting", "Working", [0, 1, 7, 2, 9, 3, 0, 6, 1, 1], 10)
    said = manager.read(study.url)
    assert "your 100 observations are worth about 16 independent ones" in said
    table, working = said.split("How is this worked out?")
    assert "10.1% to 57.7%" in table and "21.2% to 40.0%" not in table
    assert "21.2% to 40.0% 10.1% to 57.7%" in working


def test_a_target_met_within_one_day_or_with_hours_unseen_is_flagged(manager):
    study = ApiStudy(manager.http, half_width=0.1)
    study.schedule(1, 1, shifts=[{"weekdays": EVERY_DAY, "start": "08:00", "end": "11:00"}])
    study.record(Working=49)
    assert "from one day" not in manager.read(study.url)
    study.record(Working=1)
    said = manager.read(study.url)
    assert "All observations are from one day" in said and "hours from 09:00, 10:00" in said
    study.send([study.tap("Working", at=START + timedelta(days=1, hours=k)) for k in (1, 2)])
    assert not re.search("from one day|Nothing was observed", manager.read(study.url))


def test_the_forecast_goes_by_the_real_pace_and_extends_the_schedule_in_one_click(manager):
    study = ApiStudy(manager.http, half_width=0.1)
    rounds = study.schedule(-2, -1)
    study.send([study.tap("Working", at=due, round_id=key) for key, due in rounds[::2]])
    page = manager.get(study.url).text
    assert "12 of the last 24 rounds were missed" in page or "11 of the last 23" in page
    # 38 more to the end of the page, at one in two rounds: 76 rounds, or 6⅓ days of 12.
    (last_day,) = re.findall(r'name="last_day" value="(\S+)"', page)
    days = (datetime.fromisoformat(last_day).date() - datetime.now(UTC).date()).days
    assert days in (6, 7)
    manager.submit(f"{study.url}/schedule/extend", last_day=last_day)
    assert study.rows("schedule")[-1]["due_at"].startswith(last_day)


@pytest.mark.parametrize(
    ("counts", "expected"),
    [
        ([(3, 50)], "Stop. The plan ended at stage 1. The share is 6.0%"),
        ([(7, 50), (1, 20)], "Go on. Stage 2 ends in 30 more observations."),
        (
            [(7, 50), (5, 50), (9, 9)],
            "is 13.1% (unbiased), with the plan's own 95% limits of 6.5% to 20.9%",
        ),
    ],
)
def test_a_staged_study_says_stop_or_go_on(study, manager, counts, expected):
    plan = {"sizes": "50, 100", "gates": "5-15", "confidence": "95"}
    manager.submit(f"{study.url}/staged-plan", plan, activity=study.activities["Waiting"])
    for seen, n in counts:
        study.record(Waiting=seen, Working=n - seen)
    assert expected in manager.read(study.url)


def test_a_page_shows_its_ticks_and_running_figures(study, manager):
    assert "Its figures come after 50 more observations" in manager.read(f"{study.url}/pages")
    study.record(Working=53)
    said = manager.read(f"{study.url}/pages")
    assert said.count("✓") == 50
    assert "Go on. After 50 observations, the plain limits ask for about 72" in said
    assert (
        "Running count 50 0 Total 50 50 Share 100.0% 0.0% Lower limit 92.8% 0.0% "
        "Upper limit 100.0% 7.2%" in said
    )
    assert manager.read(f"{study.url}/pages", page=2).count("✓") == 3


def test_charts_download_as_svg_and_png(study, manager):
    study.record(Working=40, Waiting=20)
    for address in ("limits.{}?", "pareto.{}?", "stability.{}?what=activity:working"):
        for kind, start in (("svg", b"<?xml"), ("png", b"\x89PNG")):
            response = manager.get(f"{study.url}/{address.format(kind)}&download")
            assert response.content.startswith(start)
            assert f'.{kind}"' in response.headers["content-disposition"]

"""The dashboard's verdict, finish date and field, at a clock that stands where it is put."""

import re
from datetime import UTC, datetime

import pytest

from app import clock
from app.http import dashboard_cache
from tests.support.site import ApiStudy, words

pytestmark = pytest.mark.parametrize("database_url", ["sqlite"], indirect=True)

DAYS = {"weekdays": [1, 2, 3, 4, 5], "start": "08:00", "end": "16:00"}
NIGHTS = {"weekdays": [1, 2, 3, 4, 5], "start": "22:00", "end": "06:00"}


def march(day, hour=0, minute=0):
    """The 2nd is a Monday."""
    return datetime(2026, 3, day, hour, minute, tzinfo=UTC)


@pytest.fixture(autouse=True)
def at(manager, monkeypatch):
    def set_clock(now):
        monkeypatch.setattr(clock, "now", lambda: now)

    monkeypatch.setattr(dashboard_cache, "SHARED_SECONDS", 0)
    set_clock(march(2))
    return set_clock


def scheduled(manager, last=31, shifts=(DAYS,), rounds=50, plan=(), **details):
    study = ApiStudy(manager.http, **{"half_width": 0.1} | details)
    days = {"first_day": "2026-03-02", "last_day": f"2026-03-{last:02}"}
    study.rounds = study.schedule(
        shifts=list(shifts), rounds_per_shift=rounds, **days, **dict(plan)
    )
    return study


def observe(study, start, end):
    """One look in each round, and every tenth is Waiting."""
    due = [(key, when) for key, when in study.rounds if start <= when < end]
    names = ["Waiting" if k % 10 == 0 else "Working" for k in range(len(due))]
    study.send([study.tap(n, at=w, round_id=k) for n, (k, w) in zip(names, due, strict=True)])


def poll_of(response):
    return re.findall(r'hx-get="([^"]+/live[^"]*)"', response.text)[0]


def test_a_single_round_has_limits_and_rests_on_the_plan(manager):
    study = ApiStudy(manager.http, subjects=[f"S{k}" for k in range(11)])
    study.record_rounds("Waiting", "Working", [0], 11)
    # One round is one trial: 1 − 0.025. The plan is 404 × (1 + 10 × 0.1).
    assert "Waiting 0 0.0% 0.0% to 97.5% 797" in manager.read(study.url)
    assert "11 of about 808 observations" in manager.read("/")


def test_the_first_taps_do_not_move_the_finish_date(manager, at):
    study = scheduled(manager, half_width=0.05)
    # 404 fill 9 pages, and 450 rounds take 9 working days.
    assert "At most 404 are needed. The study should be done by 12 March 2026" in manager.read(
        study.url
    )
    at(march(2, 10))
    observe(study, march(2), study.rounds[3][1])
    # The rounds missed so far push the last one into the next day, and set no pace.
    assert "3 of about 404 observations. The study should be done by 13 March 2026" in manager.read(
        study.url
    )


def test_the_finish_date_counts_a_short_shift_for_its_part(manager):
    evening = {"weekdays": [1, 2, 3, 4, 5], "start": "18:00", "end": "22:00"}
    study = scheduled(manager, 2, (DAYS, evening), 40, {"by_length": True}, half_width=0.05)
    # 450 rounds at 40 + 20 a day end on the eighth working day.
    assert "done by 11 March 2026 if the schedule is extended" in manager.read(study.url)


def test_a_typical_week_waits_for_five_whole_days(manager, at):
    study = scheduled(manager, verdict_on="typical", half_width=0.2)
    at(march(3, 17))
    observe(study, march(2), march(4))
    page = manager.get(study.url)
    progress = "100 observations and 2 of at least 5 whole days."
    assert f"{progress} The study will be done no sooner than 6 March 2026" in words(page)
    assert "not for a typical week" in page.text
    at(march(6, 16) - clock.MICROSECOND)
    observe(study, march(4), march(7))
    page = manager.get(study.url)
    assert "4 of at least 5" in page.text and manager.get(poll_of(page)).status_code == 204
    at(march(6, 16))
    fresh = manager.get(poll_of(page)).text
    assert "The result speaks for a typical week" in fresh


def test_an_unseen_shift_is_named(manager, at):
    study = scheduled(manager, shifts=(DAYS, NIGHTS), verdict_on="cautious", half_width=0.2)
    at(march(2, 17))
    observe(study, march(2), march(2, 17))
    said = manager.read(study.url)
    assert "The shift 22:00–06:00 has not been observed yet" in said and "Target met" not in said


def test_a_trial_tap_is_not_blamed_for_a_shift_that_has_not_begun(manager, at):
    study = scheduled(manager, verdict_on="cautious")
    at(march(2, 7))
    study.send([study.tap("Working", at=march(2, 6))])
    assert "has not been observed" not in manager.read(study.url)
    at(march(2, 9))
    assert "The shift 08:00–16:00 has not been observed yet" in manager.read(study.url)


def test_what_a_typical_week_leaves_out_is_reported(manager, at):
    study = scheduled(manager, verdict_on="typical")
    at(march(3))
    study.send([study.tap("Working", at=march(2, hour)) for hour in (9, 19, 20)])
    assert "leaves out 2 rounds outside working time. That is 2 observations." in manager.read(
        study.url
    )


def test_one_click_goes_on_from_a_completed_study_to_a_typical_week(manager, at):
    study = scheduled(manager, last=3, verdict_on="cautious")
    at(march(4))
    observe(study, march(2), march(4))
    study.set_status("completed")
    at(march(16))
    said = manager.read(study.url)
    assert "speaks for the days observed. Other days may differ" in said
    assert "at least 3 more working days" in said
    for _ in range(2):
        manager.submit(f"{study.url}/verdict", verdict_on="typical", go_on="yes")
    stored = manager.http.get(study.api).json()
    assert (stored["verdict_on"], stored["status"]) == ("typical", "collecting")
    days = {row["due_at"][8:10] for row in study.rows("schedule")}
    assert {"16", "17", "18"} <= days and not {"04", "13"} & days
    assert "done no sooner than 18 March 2026" in manager.read(study.url)


def test_a_verdict_that_the_cautious_limits_overturn_says_so(site, manager):
    study = ApiStudy(manager.http)
    study.record_rounds("Waiting", "Working", [0, 0], 50)
    study.record(Working=1)
    said = manager.read(study.url)
    assert "Target met" in said and "By the cautious limits, the target is not met" in said
    assert "<form" not in site.viewer(study).get(f"/wall/{study.id}").text
    manager.submit(f"{study.url}/verdict", verdict_on="cautious")
    assert not re.search("Target met|By the cautious limits", manager.read(study.url))
    alone = ApiStudy(manager.http)
    alone.record(Working=101)
    assert "By the cautious limits" not in manager.read(alone.url)


def test_the_field_follows_the_clock_with_no_tap(site, manager, at):
    study = scheduled(manager, rounds=4, plan={"min_gap_minutes": 20})
    first, second, third = (due for _, due in study.rounds[:3])
    at(first)
    observe(study, march(2), second)
    page = manager.get(study.url)
    assert f"Last tap Today, {first:%H:%M} Next round Today, {second:%H:%M}" in words(page)
    assert f"{second:%H:%M}" not in site.viewer(study).read(f"/wall/{study.id}")
    at(second.replace(microsecond=1))
    page = manager.get(poll_of(page))
    assert f"Due since {second:%H:%M} Rounds missed today None" in words(page)
    at(third.replace(microsecond=0) - clock.MICROSECOND)
    assert "Rounds missed today 1 of 2" in words(manager.get(poll_of(page)))


def test_a_tablet_is_quiet_in_working_time_or_while_it_holds_taps(site, manager, at):
    study = scheduled(manager, rounds=1)
    observer = site.observer(study)
    at(march(2, 9))
    observer.deliver()
    page = manager.get(study.url)
    assert "Gone quiet" not in page.text
    at(march(2, 9, 11))
    page = manager.get(poll_of(page))
    assert "Gone quiet Observer A Last heard: Today, 09:00" in words(page)
    assert "Observer A" not in site.viewer(study).read(f"/wall/{study.id}")
    observer.deliver()
    assert "Tablets 1 joined" in words(manager.get(poll_of(page)))
    at(march(2, 18))
    assert "Gone quiet" not in manager.read(study.url)
    observer.deliver(waiting=7)
    at(march(2, 19))
    assert "Taps waiting then: 7" in manager.read(study.url)

"""A change of working time or time zone acts from now on (docs/methods.md, a typical week)."""

import pickle
from datetime import UTC, date, datetime, time, timedelta
from zoneinfo import ZoneInfo

import pytest

from app import clock
from app.observations import recounting
from app.scheduling.zone_history import joined_zone
from tests.support.changes import (
    MONDAY,
    figures,
    observe,
    put_schedule,
    schedule_form,
    settings_form,
    shift,
)
from tests.support.forms import Forms
from tests.support.site import ApiStudy

TWO_SHIFTS = [shift("06:00", "14:00"), shift("14:00", "18:00")]
NEXT_MONDAY = MONDAY + timedelta(14)


@pytest.fixture
def database_url(new_database_url):
    """`test_random_changes` takes these steps on PostgreSQL too."""
    return new_database_url("sqlite", migrated=True)


@pytest.fixture
def set_clock(monkeypatch):
    def at(day, hour=20):
        monkeypatch.setattr(clock, "now", lambda: datetime.combine(day, time(hour), UTC))

    at(MONDAY + timedelta(9))
    return at


@pytest.fixture
def running(set_clock, manager):
    """Eight days observed. Of two subjects, none waits in the morning and one after it."""
    study = ApiStudy(manager.http, subjects=("Press", "Lathe"), verdict_on="typical")
    rounds = put_schedule(study, MONDAY, TWO_SHIFTS)
    observe(study, rounds, lambda at, subject: at.hour >= 14 and subject == "Press")
    return study


def waiting(study):
    return study.summary()["activities"][1]["typical"]["share"]


def test_other_shifts_from_next_monday_move_no_figure_and_leave_this_week(running, site):
    before, rounds = figures(site, running), running.rows("schedule")
    assert (waiting(running), before["hours"]) == (pytest.approx(20 / 60 / 2), 120)
    put_schedule(running, NEXT_MONDAY, [shift("08:00", "12:00")])
    assert figures(site, running) == before
    earlier = [one for one in rounds if one["due_at"] < str(NEXT_MONDAY)]
    assert running.rows("schedule")[: len(earlier)] == earlier


def test_a_shift_has_its_mean_hours_over_the_days_observed(running, site, set_clock, manager):
    rounds = put_schedule(running, NEXT_MONDAY, [shift("06:00", "14:00"), shift("22:00", "04:00")])
    said = "The working time changed, so that is a mean"
    assert said not in manager.read(f"{running.url}/worth")
    set_clock(NEXT_MONDAY + timedelta(2), 5)
    observe(running, [one for one in rounds if one[1].date() >= NEXT_MONDAY], lambda *_: False)
    assert said in manager.read(f"{running.url}/worth")
    # Eight days of 40 + 20 hours, and two of 40 + 30.
    hours = 40 + 20 * 0.8 + 30 * 0.2
    assert waiting(running) == pytest.approx(20 * 0.8 / hours / 2)
    assert figures(site, running)["hours"] == pytest.approx(2 * hours)


def test_the_form_changes_shifts_from_tomorrow_and_the_report_says_so(running, site, manager):
    before = figures(site, running)
    form = schedule_form(manager, running) | {"shift.1.start": "07:00"}
    manager.submit(f"{running.url}/schedule", form)
    manager.submit(f"{running.url}/schedule", schedule_form(manager, running))
    assert figures(site, running) == before
    report = manager.read(f"{running.url}/report")
    assert report.count("Changed the working time from 2026-03-12 on") == 1


@pytest.mark.parametrize("most_at_once", [5000, 10])
def test_wrong_from_the_start_says_what_moves_asks_and_logs(
    running, site, manager, monkeypatch, most_at_once
):
    monkeypatch.setattr(recounting, "MOST_AT_ONCE", most_at_once)
    before, url = figures(site, running), f"{running.url}/schedule"
    form = schedule_form(manager, running) | {"shift.2.end": "22:00", "holds": "from_start"}
    asked = manager.refusal(url, form)
    assert "Hours a week: from 120 to 160." in asked
    assert "“Waiting” in a typical week: from 16.7% to 25.0%." in asked
    assert figures(site, running) == before
    manager.submit(url, form, move_figures="yes")
    assert waiting(running) == pytest.approx(0.25)
    assert {one["shift"] for one in running.rows("schedule")} == {"06:00–14:00", "14:00–22:00"}
    assert "Hours a week: from 120 to 160." in manager.read(f"{running.url}/report")


def test_a_change_that_is_taken_back_leaves_the_rounds_as_they_were(running):
    rounds = running.rows("schedule")
    put_schedule(running, NEXT_MONDAY, [shift("08:00", "12:00")])
    put_schedule(running, NEXT_MONDAY, TWO_SHIFTS)
    assert running.rows("schedule") == rounds


def test_a_new_time_zone_leaves_the_past_unless_it_was_wrong_from_the_start(running, site, manager):
    before, url = figures(site, running), f"{running.url}/settings"
    manager.submit(url, settings_form(manager, running), timezone="Asia/Tokyo")
    assert figures(site, running) == before
    assert "from UTC to Asia/Tokyo" in manager.read(f"{running.url}/report")
    asked = manager.refusal(url, settings_form(manager, running), zone_from_start="on")
    assert "left out of the typical week: from 0 to" in asked


@pytest.mark.parametrize(
    "names", [("Asia/Tokyo", "Europe/Berlin"), ("Europe/Berlin", "Asia/Tokyo")]
)
def test_a_joined_zone_reads_each_instant_in_the_zone_of_its_time(names):
    change = datetime(2026, 10, 25, 9, tzinfo=UTC)
    zone = pickle.loads(pickle.dumps(joined_zone(names[1], ((names[0], change),))))
    for instant in (change + timedelta(minutes=30 * step) for step in range(-50, 50)):
        local = instant.astimezone(zone)
        assert (
            local.isoformat() == instant.astimezone(ZoneInfo(names[instant >= change])).isoformat()
        )
        assert local.astimezone(UTC) == instant


def test_an_observer_keeps_a_shift_whose_time_is_edited(running, site, manager):
    observer, url = site.observer(running), f"{running.url}/schedule"
    page = manager.get(f"{running.url}/observers").text
    action = next(one for _, one, fields in Forms(page).forms if "shifts" in fields)
    manager.submit(action, subjects=list(running.subjects.values()), shifts="06:00–14:00")
    manager.submit(url, schedule_form(manager, running) | {"shift.1.start": "07:00"})
    rounds = observer.deliver()["briefing"]["rounds"]
    hours = [datetime.fromtimestamp(at / 1000, UTC).hour for _, at in rounds]
    assert len(hours) > 10
    assert max(hours) < 14


def test_a_stale_form_keeps_a_colleagues_days_off_and_shifts(running, manager):
    stale, url = schedule_form(manager, running), f"{running.url}/schedule"
    manager.submit(url, stale | {"days_off": "2026-03-16 to 2026-03-18", "shift.2.end": "19:00"})
    manager.submit(url, stale | {"days_off": "2026-03-20"})
    form = schedule_form(manager, running)
    assert (form["days_off"], form["shift.2.end"]) == (
        "2026-03-16 – 2026-03-18, 2026-03-20",
        "19:00",
    )
    days = {date.fromisoformat(one["due_at"][:10]).day for one in running.rows("schedule")}
    assert days & {16, 17, 18, 19, 20} == {19}


def test_an_observed_day_is_taken_off_only_after_a_question(running, manager):
    form, url = schedule_form(manager, running), f"{running.url}/schedule"
    assert "Days observed: from 8 to 6." in manager.refusal(url, form, days_off="3.3.2026-4.3.2026")
    assert "run backwards" in manager.refusal(url, form, days_off="2026-03-20 - 2026-03-18")

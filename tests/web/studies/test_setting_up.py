import re
from datetime import UTC, datetime, timedelta

import pytest

from app import clock
from tests.support.site import EVERY_DAY, PRECISION, ApiStudy, words

FORM = PRECISION | {
    "title": "Line 1",
    "timezone": "Europe/Berlin",
    "pasted_activities": 'Working | Value | Hands on the part\nRüsten; "groß"\tSupport\n\n',
    "pasted_subjects": "Press\nLathe\nSaw",
    "scheduled": "on",
    "method": "stratified",
    "first_day": "2090-01-02",
    "rounds_per_shift": "30",
    "shift.1.weekdays": [1, 2, 3, 4, 5],
    "shift.1.start": "08:00",
    "shift.1.end": "16:00",
    "shift.1.breaks": "12:00-12:30",
}


def activity_form(study, **changes):
    form = {}
    for name, key in study.activities.items():
        row = {"id": key, "name": name} | changes.get(name, {})
        form |= {f"activity.{key}.{field}": value for field, value in row.items()}
    return form


def test_the_page_says_what_a_study_costs(calculator):
    # A share of 20% needs 290 to 299. At worst 404 × (1 + 2 × 0.5) end on page 17, and with a tenth
    # of the rounds missed they take 315 rounds of 3, at 30 a day.
    said = words(calculator.submit("/studies/new/cost", FORM))
    assert said == "About 290 to 850 observations; 4 to 11 working days."


def test_one_form_makes_a_study_with_its_schedule(manager):
    study = manager.study_at(manager.submit("/studies", FORM).headers["HX-Redirect"])
    made = [(one["name"], one["group"], one["definition"]) for one in study.made["activities"]]
    assert made == [("Working", "Value", "Hands on the part"), ('Rüsten; "groß"', "Support", "")]
    assert list(study.subjects) == ["Press", "Lathe", "Saw"]
    times = [row["due_at"][11:16] for row in study.rows("schedule")]
    assert len(times) == 150
    assert all("08:00" <= at < "12:00" or "12:30" <= at < "16:00" for at in times)
    assert "Next, invite an observer" in manager.read(study.url)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"min_gap_minutes": "60"}, "not fit"),
        ({"shift.1.breaks": "noon"}, "like 12:00-12:30"),
        ({"shift.1.weekdays": []}, "Tick at least one day"),
        ({"half_width": "0.1%"}, "over two years"),
        ({"half_width": "0.2"}, "could mean 20% or 0.2%"),
        ({"pasted_activities": "Only one"}, "at least two"),
    ],
)
def test_a_form_that_cannot_work_says_why_and_makes_nothing(calculator, change, cause):
    assert cause in calculator.refusal("/studies", FORM | change)
    assert calculator.http.get("/api/v1/studies").json() == []


def test_the_demo_is_labelled_and_has_a_week_of_data_and_a_round_due(manager):
    study = manager.study_at(manager.submit("/demo", timezone="Asia/Tokyo").headers["HX-Redirect"])
    assert "Simulated data" in manager.read(study.url)
    assert len({row["observed_at"][:10] for row in study.rows()}) >= 7
    assert "due" in {row["outcome"] for row in study.rows("schedule")}


def test_no_other_round_is_open_beside_the_one_that_the_demo_offers(manager, monkeypatch):
    def rounds_of_a_demo_made_at(now):
        monkeypatch.setattr(clock, "now", lambda: now)
        study = manager.study_at(manager.submit("/demo", timezone="UTC").headers["HX-Redirect"])
        return [datetime.fromisoformat(row["due_at"]) for row in study.rows("schedule")]

    morning = datetime(2026, 3, 4, 10, tzinfo=UTC)
    drawn = min(due for due in rounds_of_a_demo_made_at(morning) if due > morning)
    now = drawn + timedelta(minutes=3)
    near = [due for due in rounds_of_a_demo_made_at(now) if abs(due - now) < timedelta(minutes=15)]
    assert near == [now]


def test_an_activity_added_mid_study_is_flagged(study, manager):
    study.record(Working=30)
    manager.submit(f"{study.url}/activities", activity_form(study) | {"activity.new1.name": "Away"})
    assert "“Away” could not be chosen in the first 30 observations" in manager.read(study.url)


def test_a_retired_activity_keeps_its_observations_and_takes_late_taps(manager, site):
    study = ApiStudy(manager.http, ["A", "B", "C"])
    study.record(A=2)
    manager.submit(
        f"{study.url}/activities", activity_form(study, A={"name": "Old", "retired": "on"})
    )
    reply = site.observer(study).deliver(study.tap("A"))
    assert [one["name"] for one in reply["briefing"]["activities"]] == ["B", "C"]
    assert study.counts() == {"Old": 3, "B": 0, "C": 0}


def test_a_change_of_target_is_applied_and_goes_on_record(study, manager):
    study.record(Working=50)
    manager.submit(f"{study.url}/settings", title="New", half_width="10%", confidence="0,99")
    assert study.summary()["required_n"] == 51
    assert "from ±5 points at 95% to ±10 points at 99%, after 50" in manager.read(
        f"{study.url}/report"
    )


def test_strict_stopping_is_explained_with_the_studys_own_coverage(calculator):
    said = calculator.read("/strict-stopping", half_width="10", confidence="95")
    assert "as seldom as 94.1%" in said and "computes them at 96%" in said


@pytest.mark.parametrize(("decision", "n"), [("keep", 51), ("set_aside", 0)])
def test_a_pilot_is_kept_or_set_aside_with_its_stragglers(manager, decision, n):
    study = ApiStudy(manager.http, pilot=True)
    study.record(Working=50)
    assert "The pilot's page is full" in manager.read(study.url)
    manager.submit(f"{study.url}/pilot", decision=decision)
    study.record(Waiting=1)
    assert (study.summary()["n"], len(study.rows("all-observations"))) == (n, 51)


def test_a_copy_has_the_set_up_and_no_observations(study, manager):
    study.schedule()
    study.record(Working=3)
    twin = manager.study_at(manager.submit(f"{study.url}/copy").headers["HX-Redirect"])
    assert (twin.counts(), list(twin.subjects)) == (
        {"Working": 0, "Waiting": 0},
        ["Press", "Lathe"],
    )
    assert "upcoming" in {row["outcome"] for row in twin.rows("schedule")}


def test_a_study_is_paused_completed_and_reopened(study, manager):
    for status, button in (("paused", "Resume"), ("completed", "Reopen"), ("collecting", "Pause")):
        manager.submit(f"{study.url}/status", status=status)
        assert f" {button} " in manager.read(study.url)


def test_deleting_needs_the_title_and_ends_its_devices(study, manager, site):
    observer = site.observer(study)
    observer.deliver(study.tap("Working"))
    assert "type its title" in manager.refusal(f"{study.url}/delete", confirm="yes")
    manager.submit(f"{study.url}/delete", confirm="Line 1")
    assert manager.get(study.url).status_code == 404
    assert observer.get(f"/observe/{study.id}").status_code == 401


def test_an_administrator_hands_a_study_over(study, manager, administrator):
    administrator.submit(f"{study.url}/owner", owner=administrator.user_id)
    assert manager.get(study.url).status_code == 404


def test_the_schedule_page_saves_what_it_shows_and_redraws_on_request(study, manager):
    before = study.schedule(1, 2, method="repeated_systematic", repeats=3)
    form = {
        "method": "repeated_systematic",
        "repeats": 3,
        "first_day": before[0][1].date(),
        "last_day": before[-1][1].date(),
        "rounds_per_shift": 12,
        "seed": 1,
    } | {"shift.1.weekdays": EVERY_DAY, "shift.1.start": "00:00", "shift.1.end": "00:00"}
    ids = [key for key, _ in before]
    manager.submit(f"{study.url}/schedule", form)
    assert [row["round_id"] for row in study.rows("schedule")] == ids
    manager.submit(f"{study.url}/schedule", form, redraw="yes")
    assert [row["round_id"] for row in study.rows("schedule")] != ids
    assert re.search("in step with a work cycle", manager.read(f"{study.url}/trust"))

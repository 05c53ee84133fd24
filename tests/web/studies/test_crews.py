"""A different crew in each shift. Expected values are counted by hand from the set-up."""

import re
from collections import Counter
from datetime import UTC, date, datetime, timedelta
from itertools import pairwise

import pytest

from app import clock
from app.observations import paper, rounds
from app.results.hours.person_hours import from_totals
from app.results.self_report import at_work
from app.store import tables
from app.studies import devices, events
from app.studies.storage import load
from tests.support.site import ApiStudy

MONDAY = datetime(2026, 3, 2, tzinfo=UTC)
EARLY, LATE = "06:00–14:00", "14:00–22:00"
CREWS = {"A1": ["06:00"], "A2": ["06:00"], "A3": ["06:00"], "B1": ["14:00"], "B2": ["14:00"]}


@pytest.fixture
def travel(monkeypatch):
    def to(days, hours=0):
        monkeypatch.setattr(clock, "now", lambda: MONDAY + timedelta(days, hours=hours))

    to(0)
    return to


def made(manager, crews=CREWS, **details):
    listed = [{"name": name, "shifts": shifts} for name, shifts in crews.items()]
    body = {"title": "Line", "activities": [{"name": "Working"}, {"name": "Waiting"}]}
    reply = manager.http.post("/api/v1/studies", json=body | {"subjects": listed} | details)
    assert reply.status_code == 201, reply.text
    return ApiStudy.existing(manager.http, reply.json()["id"])


def schedule(study, hours=(("06:00", "14:00"), ("14:00", "22:00")), **changes):
    shifts = [{"weekdays": [1, 2, 3, 4, 5], "start": start, "end": end} for start, end in hours]
    plan = {"first_day": "2026-03-02", "last_day": "2026-03-13", "rounds_per_shift": 3}
    return study.schedule(**plan | {"shifts": shifts} | changes)


def stored(site, study, read):
    with site.database.read() as connection:
        return read(connection, load(connection, study.id))


def walk(study, due, until):
    study.send(
        [
            study.tap("Working", name, at, round_id=key)
            for key, at in due
            for name, shifts in CREWS.items()
            if at < MONDAY + timedelta(until) and shifts == ["06:00" if at.hour < 14 else "14:00"]
        ]
    )


def tick(manager, study, send="submit", starts="06:00 14:00", **shifts):
    fields = {"starts": starts}
    for name, ticked in shifts.items():
        row = f"subject.{study.subjects[name]}"
        fields |= {f"{row}.id": study.subjects[name], f"{row}.shifts": ticked, f"{row}.was": "?"}
    return getattr(manager, send)(f"{study.url}/subjects/shifts", fields)


def moments_of(study):
    names = {key: name for name, key in study.subjects.items()}
    listed = study.http.get(f"{study.api}/schedule").json()["rounds"]
    return [(names[one["subject_id"]], datetime.fromisoformat(one["due_at"])) for one in listed]


def test_the_api_gives_shifts_back_and_a_copy_has_them(travel, manager):
    study = made(manager, {"A": ["14:00", "6:00"], "B": [], "C": None})
    twin = manager.study_at(manager.submit(f"{study.url}/copy").headers["HX-Redirect"])
    for one in study, twin:
        assert [s["shifts"] for s in one.made["subjects"]] == [["06:00", "14:00"], None, None]


def test_rounds_hold_their_own_crew_and_a_change_leaves_the_past_alone(travel, site, manager):
    study = made(manager)
    due = schedule(study)
    travel(2)
    walk(study, due, until=2)
    assert stored(site, study, lambda _, s: from_totals(s)).hours == 40 * 3 + 40 * 2
    tick(manager, study, A1=["14:00"])
    response = rounds.response(stored(site, study, rounds.past))
    assert (response.done, response.expected, response.rate) == (12, 6 * 3 + 6 * 2, 1)
    ahead = stored(site, study, lambda c, s: rounds.between(c, s, date(2026, 3, 4), 1))
    assert [one.expected for one in ahead] == [2, 2, 2, 3, 3, 3]
    log = stored(site, study, lambda c, s: events.events_of(c, s.id))
    assert log[-1].text == "Put “A1” in the shift from 14:00, after 30 observations."


def test_tablets_and_paper_list_the_crew_of_each_round(travel, site, manager):
    study = made(manager)
    schedule(study)
    site.observer(study)
    told = stored(site, study, lambda c, s: devices.briefing(c, s, devices.joined(c, s)[0].id))
    ids = list(study.subjects.values())
    for _key, at in told["rounds"]:
        place = [place for since, place in told["crews"]["changes"] if since <= at][-1]
        assert told["crews"]["lists"][place] == (ids[:3] if at // 3_600_000 % 24 < 14 else ids[3:])
    (sheet,) = stored(site, study, lambda c, s: paper.sheets(c, s, MONDAY.date(), 1))
    assert all((line.due_at.hour < 14) == line.subject.name.startswith("A") for line in sheet)


def test_a_shift_with_nobody_is_warned_of_and_misses_no_round(travel, site, manager):
    study = made(manager, {"A1": ["06:00"], "N1": ["22:00"]})
    schedule(study)
    travel(1)
    assert {one.shift for one in stored(site, study, rounds.past)} == {EARLY}
    page = manager.read(study.url)
    assert f"Nobody is in the shift {LATE}" in page and "“N1” is in none of" in page


def test_a_crew_stays_with_a_shift_whose_start_moves(travel, site, manager):
    study = made(manager)
    schedule(study)
    travel(2)
    schedule(study, (("07:00", "15:00"), ("15:00", "23:00")), first_day="2026-03-09")
    tick(manager, study, starts="07:00 15:00", A1=["15:00"])
    sizes = stored(site, study, lambda c, s: rounds.between(c, s, MONDAY.date(), 14))
    assert {(one.due_at.day > 3, one.shift[:2], one.expected) for one in sizes} == {
        *((False, "06", 3), (False, "14", 2)),
        *((True, "06", 2), (True, "14", 3), (True, "07", 2), (True, "15", 3)),
    }


def test_shifts_are_out_of_sight_while_there_is_one(travel, manager):
    study = made(manager, {"A1": None})
    schedule(study, [("06:00", "14:00")])
    assert "Who is in which shift" not in manager.read(f"{study.url}/settings")
    schedule(study)
    assert "Who is in which shift" in manager.read(f"{study.url}/settings")
    assert "at least one shift for “A1”" in tick(manager, study, "refusal", A1=[])
    assert "have changed" in tick(manager, study, "refusal", starts="06:00", A1=["06:00"])


def test_an_anonymous_study_has_no_crew_of_one_or_two(travel, manager):
    study = made(manager, CREWS | {"B3": ["14:00"]}, anonymous=True)
    schedule(study)
    assert "at least 3 subjects" in tick(manager, study, "refusal", A1=["14:00"])
    named = made(manager)
    refusal = manager.refusal(f"{named.url}/anonymous", confirm="Line")
    assert "at least 3 subjects" in refusal


def test_a_subject_on_no_observers_list_is_warned_of_and_logged(travel, site, manager):
    study = made(manager, {"A1": None, "A2": None})
    site.observer(study)
    (device,) = stored(site, study, devices.joined)
    study.send([study.tap("Working", "A1", MONDAY)])
    manager.submit(f"{study.url}/observers/{device.id}/part", subjects=study.subjects["A1"])
    manager.submit(f"{study.url}/subjects", pasted_subjects="New")
    for screen in "", "/observers", "/settings":
        assert "“A2”, “New” are on no observer's list" in manager.read(study.url + screen)
    assert "Added “New” to the study, after 1 observation." in manager.read(f"{study.url}/report")


def test_an_anonymous_report_names_nobody_who_left(travel, manager):
    study = made(manager, dict.fromkeys(("Press", "Lathe", "Saw", "Mill")), anonymous=True)
    study.send([study.tap("Working", "Press", MONDAY)])
    row = f"subject.{study.subjects['Mill']}"
    fields = {f"{row}.id": study.subjects["Mill"], f"{row}.name": "Mill", f"{row}.retired": "on"}
    manager.submit(f"{study.url}/subjects", fields)
    report = manager.read(f"{study.url}/report")
    assert "Retired (name withheld)" in report and not re.search(r"\bMill\b", report)


def test_people_are_asked_in_their_own_shift_and_equally_often(travel, site, manager):
    study = made(manager, kind="self_report")
    schedule(study, rounds_per_shift=90)
    asked = moments_of(study)
    assert all((at.hour < 14) == name.startswith("A") for name, at in asked)
    counts = Counter(name for name, _at in asked)
    # The larger crew shares 90 moments in each of 10 shifts. The standard deviation is 14.
    assert counts["A1"] + counts["A2"] + counts["A3"] == 900
    assert all(abs(count - 300) < 50 for count in counts.values())
    rows = stored(site, study, lambda c, _: c.execute(tables.rounds.select()).all())
    loaded, days = stored(site, study, lambda _, s: s), (date.min, date.max)
    assert [at_work.people(loaded, rows, one, days, None) for one in (EARLY, LATE)] == [3, 2]


def test_a_change_of_shift_moves_only_that_persons_coming_moments(travel, manager):
    study = made(manager, kind="self_report")
    schedule(study, rounds_per_shift=12, person_gap_minutes=60)
    before = moments_of(study)
    travel(1, hours=14)
    tick(manager, study, B1=["06:00"])
    after = moments_of(study)
    new = [at for name, at in after if name == "B1" and at > clock.now()]
    assert len(new) > 20 and all(at.hour < 14 for at in new)
    kept = [[m for m in one if m[0] != "B1" or m[1] <= clock.now()] for one in (before, after)]
    assert kept[0] == kept[1]
    for person in CREWS:
        own = [at for name, at in after if name == person]
        assert min(b - a for a, b in pairwise(own)) >= timedelta(hours=1)


def test_crews_that_are_set_before_the_first_moment_get_all_the_moments(travel, manager):
    study = made(manager, {"A1": None, "B1": None}, kind="self_report")
    schedule(study)
    tick(manager, study, A1=["06:00"], B1=["14:00"])
    assert Counter((name, at.hour < 14) for name, at in moments_of(study)) == {
        ("A1", True): 30,
        ("B1", False): 30,
    }


def test_an_area_of_one_shift_adds_no_hours_to_the_other(travel, manager):
    study = made(manager, {"Hall": None, "Canteen": ["06:00"]}, kind="count")
    due = schedule(study)
    travel(2)
    looks = [
        study.tap("Working", area, at, round_id=key)
        for key, at in due[:12]
        for area in ["Hall", *["Canteen"] * 4 * (at.hour < 14)]
    ]
    study.send(looks)
    # Five people for 40 hours, and one for the other 40.
    assert "240 person-hours" in manager.read(f"{study.url}/time")

"""The files are read as plain text by RFC 5545, not with the library that wrote them."""

import re
from datetime import UTC, datetime, timedelta

from tests.support.site import EVERY_DAY, ApiStudy

SHIFTS = [
    {"weekdays": EVERY_DAY, "start": "00:00", "end": "12:00"},
    {"weekdays": EVERY_DAY, "start": "12:00", "end": "00:00"},
]


def events(response):
    assert response.headers["content-type"].startswith("text/calendar")
    unfolded = response.text.replace("\r\n ", "")
    return [one.split("\r\n") for one in re.findall("BEGIN:VEVENT(.*?)END:VEVENT", unfolded, re.S)]


def test_the_file_has_a_week_of_the_observers_own_rounds_with_alarms(site, manager):
    title = "Line 1; A, B \\ END:VCALENDAR"
    study = ApiStudy(manager.http, title=title, warning_seconds=90)
    rounds = study.schedule(first=0, last=12, shifts=SHIFTS, rounds_per_shift=2)
    observer = site.observer(study)
    part = re.search(r"/studies/\d+/observers/\d+/part", manager.get(f"{study.url}/observers").text)
    manager.submit(part[0], shifts="12:00–00:00")
    before = datetime.now(UTC)
    found = events(observer.get(observer.deliver()["briefing"]["calendar"]))
    after, week = datetime.now(UTC), timedelta(days=7)

    due = {f"UID:{key}": at for key, at in rounds if at.hour >= 12}
    given = {next(line for line in one if line.startswith("UID:")): one for one in found}
    assert {key for key, at in due.items() if after < at <= before + week} <= set(given)
    for key, lines in given.items():
        assert before < due[key] <= after + week
        assert f"DTSTART:{due[key]:%Y%m%dT%H%M%SZ}" in lines
        assert r"SUMMARY:Round: Line 1\; A\, B \\ END:VCALENDAR" in lines
        assert [one for one in lines if "TRIGGER" in one] == ["TRIGGER:-PT1M30S"]


def test_the_manager_can_switch_it_off_and_a_copy_keeps_that(site, study, manager):
    study.schedule()
    observer = site.observer(study)
    briefing = observer.deliver()["briefing"]
    assert "knows the random moments" in manager.read(f"{study.url}/settings")
    manager.submit(f"{study.url}/calendar", calendar="off")
    assert observer.deliver(version=briefing["version"])["briefing"]["calendar"] is None
    refused = observer.get(briefing["calendar"])
    assert refused.status_code == 403 and "switched calendar files off" in refused.text
    twin = manager.study_at(manager.submit(f"{study.url}/copy").headers["HX-Redirect"])
    assert site.observer(twin).deliver()["briefing"]["calendar"] is None
    manager.submit(f"{study.url}/calendar", calendar="on")
    assert events(observer.get(briefing["calendar"]))


def test_nothing_is_offered_with_no_round_to_come(site, study, manager):
    observer = site.observer(study)
    assert observer.deliver()["briefing"]["calendar"] is None
    assert "Calendar" not in manager.read(f"{study.url}/settings")
    assert "no round in the next 7 days" in observer.get(f"/observe/{study.id}/rounds.ics").text


def by_id(response):
    fields = [dict(line.split(":", 1) for line in one if line) for one in events(response)]
    return {one["UID"]: one for one in fields}


def test_a_new_file_cancels_the_rounds_that_are_gone_and_gives_them_no_alarm(site, study):
    study.schedule(1, 2, seed=1)
    observer, url = site.observer(study), f"/observe/{study.id}/rounds.ics"
    first = by_id(observer.get(url))
    redrawn = {key for key, _at in study.schedule(1, 2, seed=2)}
    # The first of these may never have been imported.
    for _download in range(2):
        second = by_id(observer.get(url))
        assert set(second) == set(first) | redrawn != redrawn
        for key, one in second.items():
            assert (one["STATUS"] == "CONFIRMED") == ("TRIGGER" in one) == (key in redrawn)
    assert all(int(second[key]["SEQUENCE"]) > int(one["SEQUENCE"]) for key, one in first.items())
    study.set_status("completed")
    last = by_id(observer.get(observer.deliver()["briefing"]["calendar"]))
    assert {one["STATUS"] for one in last.values()} == {"CANCELLED"}

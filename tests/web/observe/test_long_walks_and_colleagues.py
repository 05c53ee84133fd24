"""Rounds that outlast their window, rounds that a colleague did, and a device that joins again."""

import re
from datetime import timedelta
from uuid import uuid4

import pytest

from app.access.credentials import Kind
from app.web import cookies
from tests.support.site import ApiStudy, Person

MINUTE = timedelta(minutes=1)
AREAS = ["North", "South", "Roof"]


def walk(study, scheduled, *minutes):
    key, due_at = scheduled
    return [
        study.tap("Working", subject, due_at + minute * MINUTE, round_id=key)
        for subject, minute in zip(study.subjects, minutes, strict=False)
    ]


@pytest.mark.parametrize("together", [True, False])
@pytest.mark.parametrize("details", [{}, {"kind": "count"}])
def test_no_look_is_late_in_a_round_that_was_begun_in_time(site, manager, details, together):
    study = ApiStudy(manager.http, subjects=AREAS, **details)
    prompt, tardy, from_a_skip = study.schedule()[:3]
    skip, *rest = walk(study, from_a_skip, 1, 8, 15)
    entries = [*walk(study, prompt, 4, 9, 14), *walk(study, tardy, 6, 7, 8)]
    entries += [skip | {"kind": "visit", "skipped": ""}, *rest]
    observer = site.observer(study)
    for parcel in [entries] if together else [[one] for one in entries]:
        assert set(observer.statuses(*parcel)) == {"recorded"}
    rows = study.rows()
    assert len(rows) == 8
    assert [one["round_id"] for one in rows if one["late"] == "TRUE"] == [tardy[0]] * 3


def test_a_window_is_proposed_that_fits_the_walk(site, manager):
    study = ApiStudy(manager.http, subjects=AREAS, kind="count")
    scheduled, observer, url = study.schedule(-1), site.observer(study), f"{study.url}/schedule"
    assert "3 areas may take longer than the answer window. 10 minutes" in manager.read(url)
    for one, last in zip(scheduled, (14, 15, 40), strict=False):
        observer.deliver(*walk(study, one, 1, 7, last))
    assert "about 14 minutes, longer than the answer window. 20 minutes" in manager.read(url)
    for one in scheduled[3:7]:
        observer.deliver(*walk(study, one, 1, 2, 3))
    assert "answer window" not in manager.read(url)


def test_a_round_is_not_missed_if_a_colleague_did_this_tablets_part(site, manager):
    study = ApiStudy(manager.http, subjects=AREAS)
    whole, begun, untouched = study.schedule()[:3]
    observer = site.observer(study)
    part = re.search(r"/studies/\d+/observers/\d+/part", manager.get(f"{study.url}/observers").text)
    site.observer(study, "Observer B").deliver(*walk(study, whole, 1, 2, 3), *walk(study, begun, 1))
    missed = [whole[0], begun[0], untouched[0], "no round\x00"]
    assert observer.deliver(missed=missed)["doneByOthers"] == [whole[0], begun[0]]
    manager.submit(part[0], subjects=study.subjects["Roof"], shifts="00:00–00:00")
    assert observer.deliver(missed=missed)["doneByOthers"] == [whole[0]]


def test_a_device_that_joins_again_under_another_name_can_undo_its_own_taps(site, study, manager):
    observer, tap = site.observer(study), study.tap("Working")
    observer.deliver(tap)
    cookie = cookies.for_study(Kind.DEVICE, study.id)
    for name in ("Observer B", "Observer C"):
        page = manager.get(f"{study.url}/observers").text
        device = re.search(r"(/studies/\d+/observers/\d+)/part", page)[1]
        manager.submit(f"{device}/revoke")
        browser = Person(site)
        browser.http.cookies.set(cookie, observer.http.cookies[cookie])
        joined = browser.submit(f"/join/{site.link(study, Kind.JOIN)}", name=name)
        observer.holding(cookie, joined.cookies[cookie])
    undo = {"kind": "undo", "id": str(uuid4()), "target": tap["id"]}
    assert site.observer(study, "Observer D").statuses(undo) == ["rejected"]
    assert observer.statuses(undo) == ["recorded"]
    assert study.summary()["n"] == 0

"""An observer whose device is revoked, and who comes back."""

import json
import re
from datetime import UTC, datetime
from uuid import uuid4

import pytest

from app.access.credentials import Kind
from app.web import cookies
from tests.support.site import Observer, Person


def join(site, study, link, name="Observer A", tablet=None):
    cookie, browser = cookies.for_study(Kind.DEVICE, study.id), Person(site)
    if tablet:
        browser.http.cookies.set(cookie, tablet.secret)
    joined = Observer(site).holding(cookie, browser.submit(link, name=name).cookies[cookie])
    joined.study = study
    return joined


def invite(manager, study, **fields):
    page = manager.submit(f"{study.url}/observers/links", kind="join", **fields)
    return re.findall(r"/join/\w{48}", page.text)[0]


def press(manager, study, action):
    """On the device that joined last."""
    page = manager.get(f"{study.url}/observers").text
    manager.submit(re.findall(rf"{study.url}/observers/\d+/{action}", page)[-1])


def tap(study, activity):
    return study.tap(activity, at=datetime.now(UTC), observer="Observer A")


def held(tablet, *entries):
    return [one.get("held", False) for one in tablet.deliver(*entries)["results"]]


@pytest.fixture
def removed(site, manager, study):
    """Their link, their tablet, and a tap that waits on it from before the removal and after."""
    link = invite(manager, study)
    tablet, before = join(site, study, link), tap(study, "Working")
    press(manager, study, "revoke")
    return link, tablet, before, tap(study, "Waiting")


@pytest.mark.parametrize(("name", "same_tablet"), [("Somebody", True), ("observer a", False)])
def test_taps_after_the_removal_are_held_and_earlier_ones_count(
    site, manager, study, removed, name, same_tablet
):
    link, tablet, before, after = removed
    tablet = join(site, study, link, name, tablet if same_tablet else None)
    assert held(tablet, before, after, tap(study, "Waiting")) == [False, True, True]
    assert study.counts() == {"Working": 1, "Waiting": 0}
    assert "2 observations do not count yet: their observer" in manager.read(study.url)
    assert f"{name} was removed, and has joined" in manager.read(f"{study.url}/observers")
    manager.submit(f"{study.url}/held", decision="accept")
    assert study.counts() == {"Working": 1, "Waiting": 2}


def test_letting_them_back_in_acts_from_now_on(site, manager, study, removed):
    link, tablet, _, after = removed
    tablet = join(site, study, link, tablet=tablet)
    press(manager, study, "readmit")
    assert held(tablet, after, tap(study, "Working")) == [True, False]
    assert "was removed" not in manager.read(f"{study.url}/observers")


def test_a_new_link_is_offered_which_ends_the_old_one(site, manager, study, removed):
    link, tablet, before, after = removed
    colleague = join(site, study, link, "Observer B")
    assert "Replace the link" in manager.read(f"{study.url}/observers")
    new = invite(manager, study, replace="yes")
    assert "Replace the link" not in manager.read(f"{study.url}/observers")
    assert "withdrawn" in Person(site).refusal(link, name="Observer A")
    assert held(colleague, tap(study, "Working")) == [False]
    tablet = join(site, study, new, tablet=tablet)
    assert held(tablet, before, after, tap(study, "Working")) == [False, True, False]


def test_a_second_removal_still_holds_what_was_made_after_the_first(site, manager, study, removed):
    link, tablet, before, after = removed
    tablet, between = join(site, study, link, tablet=tablet), invite(manager, study)
    press(manager, study, "revoke")
    for _ in range(2):
        tablet = join(site, study, between, tablet=tablet)
    assert held(tablet, before, after, tap(study, "Working")) == [False, True, True]


def test_a_skip_after_the_removal_is_held_too(site, manager, study, removed):
    link, tablet, *_ = removed
    skip = {
        "kind": "visit",
        "round_id": str(uuid4()),
        "subject_id": study.subjects["Press"],
        "observed_at": datetime.now(UTC).isoformat(),
        "skipped": "Not there",
    }
    assert held(join(site, study, link, tablet=tablet), skip) == [True]
    manager.submit(f"{study.url}/held", decision="accept")
    assert [row["status"] for row in study.rows("visits")] == ["counted"]


def test_taps_saved_as_a_file_are_held_alike(manager, study, removed):
    entries = [one | {"kind": "tap"} for one in removed[2:]] + [{"kind": "unreadable"}]
    saved = json.dumps({"snapread_taps": 1, "study_id": study.id, "entries": entries})
    answer = manager.send("POST", f"{study.url}/saved-taps", files={"file": ("taps.json", saved)})
    assert "held until you accept them on the dashboard: 1." in answer.text
    assert study.counts() == {"Working": 1, "Waiting": 0}

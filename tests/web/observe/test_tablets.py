"""What the server does for tablets. `tests/browser/` drives the screen itself."""

import json
import re
from datetime import UTC, datetime, timedelta
from uuid import uuid4

import pytest

from app.web import cookies
from tests.support.site import ApiStudy, Person, running_site


def join_link(manager, study):
    page = manager.submit(f"{study.url}/observers/links", kind="join").text
    return re.findall(r'value="(\S+/join/\w+)"', page)[0], page


def test_an_observer_joins_with_a_name_until_the_link_is_revoked(site, study, manager):
    link, page = join_link(manager, study)
    assert "<title>QR code</title>" in page
    joined = Person(site).submit(link, name="Observer A")
    assert joined.headers["HX-Redirect"] == f"/observe/{study.id}"
    manager.submit(re.findall(r"/studies/\d+/observers/\d+/revoke", page)[0])
    assert "withdrawn" in Person(site).refusal(link, name="Observer B")
    cookie = cookies.for_study("device", study.id)
    assert (
        Person(site).holding(cookie, joined.cookies[cookie]).get(f"/observe/{study.id}").is_success
    )


@pytest.mark.parametrize(
    ("settings", "origin", "warned"),
    [
        ({}, "http://127.0.0.1:8000", True),
        ({"lan_urls": ["http://192.168.1.5:8000"]}, "http://192.168.1.5:8000", False),
        ({"public_url": "https://snapread.test/"}, "https://snapread.test", False),
    ],
)
def test_the_code_holds_an_address_that_a_tablet_can_reach(tmp_path, settings, origin, warned):
    with running_site(f"sqlite:///{tmp_path}/a.db", tmp_path, **settings) as site:
        manager = site.account("manager")
        manager.http.base_url = "http://127.0.0.1:8000"
        link, page = join_link(manager, ApiStudy(manager.http))
    assert link.startswith(f"{origin}/join/")
    assert ("--lan" in page) == warned


def test_a_tablet_gets_the_study_once_and_never_a_share(site, study):
    study.schedule()
    study.record(Working=7)
    observer = site.observer(study)
    reply = observer.deliver(nonce="abc")
    assert (reply["nonce"], reply["n"]) == ("abc", 7)
    assert reply["briefing"]["rounds"] and not re.search("share|count", json.dumps(reply))
    again = observer.deliver(version=reply["briefing"]["version"])
    # It is also renewed on the hour.
    assert "briefing" not in again or again["briefing"]["version"] != reply["briefing"]["version"]


def test_undo_note_and_rating_can_be_sent_any_number_of_times(site, study):
    kept, undone = study.tap("Working", "Press"), study.tap("Waiting", "Lathe")
    entries = [
        kept,
        {"kind": "detail", "target": kept["id"], "rating": 110},
        {"kind": "detail", "target": kept["id"], "note": "New part"},
        undone,
        {"kind": "undo", "target": undone["id"]},
    ]
    observer = site.observer(study)
    assert observer.statuses(*entries) == ["recorded"] * 5
    assert observer.statuses(*entries) == ["duplicate"] * 5
    (row,) = study.rows()
    assert (row["observer"], row["rating"], row["note"]) == ("Observer A", "110", "New part")


def test_one_unreadable_or_refused_entry_does_not_block_the_rest(site, study):
    theirs = study.tap("Working")
    site.observer(study, "Observer B").deliver(theirs)
    statuses = site.observer(study).statuses(
        {"kind": "from a later release"},
        {"kind": "undo", "target": theirs["id"]},
        {"kind": "undo", "target": str(uuid4())},
        study.tap("Waiting"),
    )
    assert statuses == ["rejected"] * 3 + ["recorded"]
    assert study.summary()["n"] == 2


def test_a_tap_dated_in_the_future_is_kept_and_its_resend_still_matches(site, study):
    tap, observer = (
        study.tap("Working", at=datetime.now(UTC) + timedelta(days=400)),
        site.observer(study),
    )
    assert observer.statuses(tap) + observer.statuses(tap) == ["recorded", "duplicate"]
    assert datetime.fromisoformat(study.rows()[0]["observed_at"]) <= datetime.now(UTC)


def test_the_manager_sees_each_devices_contact_and_waiting_taps(site, study, manager):
    site.observer(study).deliver(waiting=12, refused=1)
    site.observer(study, "Observer B")
    said = manager.read(f"{study.url}/observers/status")
    assert "Observer A just now 12 1 Observer B never 0 0" in said


def test_observers_split_subjects_and_shifts(site, study, manager):
    shifts = [
        {"weekdays": list(range(1, 8)), "start": a, "end": b}
        for a, b in (("06:00", "14:00"), ("14:00", "22:00"))
    ]
    study.schedule(1, 1, shifts=shifts)
    observer = site.observer(study)
    url = re.findall(
        r"/studies/\d+/observers/\d+/part", manager.get(f"{study.url}/observers").text
    )[0]
    assert "at least one subject" in manager.refusal(url, shifts="14:00–22:00")
    manager.submit(url, subjects=study.subjects["Lathe"], shifts="14:00–22:00")
    briefing = observer.deliver()["briefing"]
    assert [one["name"] for one in briefing["subjects"]] == ["Lathe"]
    hours = [datetime.fromtimestamp(at / 1000, UTC).hour for _, at in briefing["rounds"]]
    assert len(hours) == 12 and min(hours) >= 14


def test_saved_taps_are_taken_in_once_and_only_by_their_own_study(site, study, manager):
    taps = [study.tap("Working") | {"kind": "tap", "observer": "Observer A"} for _ in range(3)]
    site.observer(study).deliver(taps[0])

    def send(to, content):
        return manager.send("POST", f"{to.url}/saved-taps", files={"file": ("taps.json", content)})

    saved = json.dumps({"snapread_taps": 1, "study_id": study.id, "entries": taps})
    assert "Imported 2 entries from a tablet. Already here: 1." in send(study, saved).text
    assert "belong to study" in send(ApiStudy(manager.http), saved).text
    assert "damaged" in send(study, saved[:-5]).text
    assert study.summary()["n"] == 3

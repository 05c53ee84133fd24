"""Nothing that was made after a backup shares its id with anything made after the restore."""

import io
import json
from pathlib import Path

import pytest

from app.fields import MAX_ID
from app.store.id_gaps import far_beyond
from app.store.restore import restore
from app.web import cookies
from tests.support.site import TABS, ApiStudy, Observer, Person, running_site

RELEASED = Path(__file__).parent / "formats" / "0001" / "site.backup"


def add_names(manager, study, activity, subject):
    for kind, name in (("activities", activity), ("subjects", subject)):
        files = {"file": ("list.csv", f"name\n{name}\n".encode())}
        manager.send("POST", f"{study.url}/lists", data={"list": kind}, files=files)
    return ApiStudy.existing(manager.http, study.id)


def again(site, person, study=None):
    """The same browser, at the restored site."""
    if study is None:
        return Person(site, person.token).holding(cookies.SESSION, person.secret)
    tablet = Observer(site).holding(cookies.for_study("device", study.id), person.secret)
    tablet.study = study
    return tablet


def saved_taps(manager, study, study_id, taps):
    entries = [one | {"kind": "tap"} for one in taps]
    file = json.dumps({"snapread_taps": 1, "study_id": study_id, "entries": entries})
    return manager.send("POST", f"{study.url}/saved-taps", files={"file": ("t.json", file)})


@pytest.mark.parametrize("where", ["over the old database", "on another machine"])
def test_what_the_backup_lacks_is_refused_and_the_rest_arrives(
    database_url, new_database_url, tmp_path, where
):
    with running_site(database_url, tmp_path) as site:
        admin = site.account("administrator", is_admin=True)
        kept = ApiStudy(admin.http, subjects=["Press"])
        tablet = site.observer(kept)
        backup = admin.get("/admin/backup").content
        kept = add_names(admin, kept, "Lost activity", "Lost subject")
        version = tablet.deliver()["briefing"]["version"]
        lost = ApiStudy(admin.http)
        lost_tablet = site.observer(lost)
    taps = [kept.tap("Lost activity", "Press"), kept.tap("Working", "Lost subject")]
    url = database_url
    if where == "on another machine":
        url = new_database_url("sqlite" if url.startswith("sqlite") else "postgresql")
    restore(url, io.BytesIO(backup), overwrite=True)

    with running_site(url, tmp_path) as site:
        admin, tablet = again(site, admin), again(site, tablet, kept)
        now = add_names(admin, ApiStudy.existing(admin.http, kept.id), "Other", "Another")
        fresh = ApiStudy(admin.http)
        reply = tablet.deliver(*taps, kept.tap("Working", "Press"), version=version)
        assert [one["status"] for one in reply["results"]] == ["rejected", "rejected", "recorded"]
        assert "Other" in [one["name"] for one in reply["briefing"]["activities"]]
        assert "Refused 1" in saved_taps(admin, now, now.id, taps).text
        assert now.counts() == {"Working": 1, "Waiting": 0, "Other": 0}

        waiting = [lost.tap("Working")]
        # The tablet joins the study that was made after the restore, and keeps its old cookie.
        both = again(site, lost_tablet, lost)
        both.http.cookies.update(site.observer(fresh).http.cookies)
        parcel = {"nonce": "n", "entries": [one | {"kind": "tap"} for one in waiting]}
        assert both.send("POST", f"/observe/{lost.id}/entries", json=parcel).status_code == 401
        assert "restored" in saved_taps(admin, fresh, lost.id, waiting).json()["detail"]
        sent = admin.http.post(f"{lost.api}/observations", json={"observations": waiting})
        assert (sent.status_code, fresh.summary()["n"]) == (404, 0)


def test_two_restores_of_a_released_backup_give_out_different_ids(
    database_url, tmp_path, monkeypatch
):
    # The worst luck: both restores draw the same number.
    monkeypatch.setattr("secrets.randbelow", lambda _: 0)
    made = []
    for _ in range(2):
        with RELEASED.open("rb") as source:
            restore(database_url, source, overwrite=True)
        with running_site(database_url, tmp_path) as site:
            manager = site.account("after the restore")
            study = ApiStudy(manager.http, subjects=["Press"])
            ids = manager.user_id, study.id, study.activities["Working"], study.subjects["Press"]
            made.append(ids)
    assert all(first < second <= MAX_ID for first, second in zip(*made, strict=True))


def test_two_machines_restored_from_one_backup_count_on_from_different_places(
    new_database_url, tmp_path
):
    made = []
    for url in (new_database_url("sqlite"), new_database_url("sqlite")):
        with RELEASED.open("rb") as source:
            restore(url, source)
        with running_site(url, tmp_path) as site:
            study = ApiStudy(site.account("after the restore").http)
            made.append((study.id, study.activities["Working"]))
    assert made[0] != made[1]


def test_every_screen_works_with_the_large_ids(database_url, tmp_path):
    with RELEASED.open("rb") as source:
        restore(database_url, source, overwrite=True)
    with running_site(database_url, tmp_path) as site:
        manager = site.account("after the restore")
        study = ApiStudy(manager.http, subjects=["Press"])
        study.send([study.tap(name, "Press") for name in ("Working", "Waiting") * 30])
        assert study.id > 10**6
        for tab in TABS:
            manager.read(study.url + tab.format(study.activities["Working"]))


def test_500_restores_in_a_row_leave_millions_of_ids(monkeypatch):
    monkeypatch.setattr("secrets.randbelow", lambda limit: limit - 1)
    last = 0
    for _ in range(500):
        last = far_beyond(last)
    assert last < MAX_ID - 5_000_000

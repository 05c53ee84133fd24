import io
import json
import threading
import zipfile

import pytest
from sqlalchemy import select

from app.store.backup import write_backup
from app.store.tables import metadata
from app.web import cookies
from tests.support import stored
from tests.support.site import ApiStudy, Person, running_site
from tests.web.studies.test_merging import YES, undoing

# Each is filled by `stored.fill_history`.
HISTORY = {
    "studies": ["earlier", "report"],
    "subjects": ["shift_history", "merged_into", "withdrew"],
    "activities": ["counts_as", "merged_into"],
    "observations": ["original_activity_id", "original_subject_id"],
    "choices": ["hourly_rate"],
    "imports": ["read_in"],
    **{name: metadata.tables[name].c.keys() for name in ("printings", "viewers", "logos")},
}


def history(site):
    with site.database.read() as connection:
        return {
            (name, column): sorted(repr(one) for one in values if one is not None)
            for name, columns in HISTORY.items()
            for column in columns
            for values in [connection.scalars(select(metadata.tables[name].c[column]))]
        }


def rewritten(content, name, change):
    out = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(out, "w") as new:
        for member in old.namelist():
            new.writestr(member, change(old.read(member)) if member == name else old.read(member))
    return out.getvalue()


@pytest.mark.slow
def test_sqlite_to_postgresql_and_back_gives_identical_exports(
    snapread, new_database_url, tmp_path
):
    url, file = new_database_url("sqlite"), tmp_path / "site.backup"
    with running_site(url, tmp_path) as site:
        manager, observer = stored.fill(site)
        stored.fill_other_kinds(site, manager)
        changed, kept = stored.fill_history(site, manager), history(site)
        assert not [column for column, values in kept.items() if not values]
        original, token = stored.exports(manager.http), manager.token
    for kind in ("postgresql", "sqlite"):
        assert snapread("backup", file, "--database", url)[0] == 0
        url = new_database_url(kind)
        assert "Restored 5 studies" in snapread("restore", file, "--database", url)[1]
        with running_site(url, tmp_path) as site:
            assert stored.exports(Person(site, token).http) == original
            tablet = Person(site).holding(cookies.for_study("device", 1), observer.secret)
            assert tablet.get("/observe/1").status_code == 200
            assert history(site) == kept
    with running_site(url, tmp_path) as site:
        admin = site.account("successor", is_admin=True)
        assert "Buy a cart." in admin.read(f"{changed.url}/report")
        admin.submit(*undoing(changed, "Idle"), **YES)
        assert admin.study_at(changed.url).counts()["Idle"] > 0


def test_a_restored_site_takes_new_studies_and_taps(snapread, site, database_url, tmp_path):
    manager, _ = stored.fill(site)
    (tmp_path / "file").write_bytes(manager.get("/admin/backup").content)
    ApiStudy(manager.http)
    assert "--overwrite" in snapread("restore", tmp_path / "file", "--database", database_url)[2]
    assert len(manager.http.get("/api/v1/studies").json()) == 3
    assert snapread("restore", tmp_path / "file", "--database", database_url, "--overwrite")[0] == 0
    with running_site(database_url, tmp_path) as restored:
        http = Person(restored, manager.token).http
        for study in (ApiStudy.existing(http, 2), ApiStudy(http, ["等待", "B"])):
            assert study.send([study.tap("等待")])[0]["status"] == "recorded"
        assert study.id > 3


def test_a_damaged_or_newer_file_changes_nothing(snapread, site, database_url, tmp_path):
    manager, _ = stored.fill(site)
    good, before = manager.get("/admin/backup").content, stored.exports(manager.http)
    middle = len(good) // 2
    for content, cause in (
        (good[:middle], "damaged"),
        (good[:middle] + bytes(8) + good[middle + 8 :], "damaged"),
        (b"activity\nA", "not a Snapread backup"),
        (rewritten(good, "observations.jsonl", lambda text: text.split(b"\n", 1)[1]), "damaged"),
        (rewritten(good, "subjects.jsonl", lambda text: text.replace(b"[2,", b"[1,")), "damaged"),
        (
            rewritten(
                good,
                "manifest.json",
                lambda text: json.dumps(json.loads(text) | {"format": "9999"}),
            ),
            "newer release",
        ),
    ):
        (tmp_path / "file").write_bytes(content)
        status, _, error = snapread(
            "restore", tmp_path / "file", "--database", database_url, "--overwrite"
        )
        assert status == 1 and cause in error
        assert stored.exports(manager.http) == before


def test_a_backup_made_while_taps_arrive_is_consistent(site, study):
    done = threading.Event()

    def tap():
        while not done.is_set():
            study.record(Working=2)

    tapping = threading.Thread(target=tap)
    tapping.start()
    try:
        for _ in range(15):
            tables = write_backup(site.database, file := io.BytesIO()).tables
            row = json.loads(zipfile.ZipFile(file).read("studies.jsonl"))
            assert (
                row[tables["studies"].columns.index("totals")]["n"] == tables["observations"].rows
            )
    finally:
        done.set()
        tapping.join()


@pytest.mark.parametrize(("content", "status"), [(None, 0), (b"a thesis", 1)])
def test_a_backup_replaces_only_an_earlier_backup(snapread, tmp_path, content, status):
    assert snapread("backup", tmp_path / "file")[0] == 0
    if content:
        (tmp_path / "file").write_bytes(content)
    assert snapread("backup", tmp_path / "file")[0] == status
    assert ((tmp_path / "file").read_bytes() == content) == bool(status)

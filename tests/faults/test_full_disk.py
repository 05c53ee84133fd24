"""A full disk refuses with its cause, keeps what it acknowledged, and needs no restart."""

import json
import subprocess
import tempfile
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from urllib.parse import urlsplit
from uuid import uuid4

import pytest

from app.store.migrate import open_database
from tests.support.availability import unavailable
from tests.support.counts import empty
from tests.support.mail import SENDER, PostOffice, end_waits
from tests.support.respondents import Office
from tests.support.server import Server, wait_for
from tests.support.site import ApiStudy, words

pytestmark = pytest.mark.slow

PLACE = [{"name": "Place", "choices": [{"name": "Hall"}, {"name": "Yard"}]}]


@pytest.fixture
def small_disk():
    folder = Path(tempfile.mkdtemp(prefix="snapread-disk-"))
    mount = f"mount -t tmpfs -o size=24m,mode=700 tmpfs {folder}"
    if subprocess.run(mount, shell=True, capture_output=True, check=False).returncode:
        folder.rmdir()
        unavailable("A disk that can be filled needs the right to mount a tmpfs")
    yield folder
    subprocess.run(["umount", "--lazy", folder], check=True)
    folder.rmdir()


@pytest.fixture(params=["sqlite", "postgresql"])
def url(request, small_disk):
    if request.param == "sqlite":
        return f"sqlite:///{small_disk}/site.db"
    return request.getfixturevalue("new_cluster")().new_database("small", kept_in=small_disk)


@contextmanager
def filled(disk):
    with suppress(OSError), (disk / "ballast").open("wb", buffering=0) as ballast:
        while ballast.write(bytes(4096)):
            pass
    yield
    (disk / "ballast").unlink()


def until_refused(make, post):
    """How many were acknowledged, and those that were not. Files have room left within them."""
    acknowledged = 0
    while (reply := post(batch := [make() for _ in range(100)])).is_success:
        acknowledged += len(batch)
        assert acknowledged < 10_000
    assert reply.status_code == 503 and "disk is full" in reply.json()["detail"]
    return acknowledged, batch


def test_taps_with_answers_and_visits_wait_for_room(url, small_disk, tmp_path):
    with Server(url, tmp_path) as server:
        http = server.client(server.account()[1])
        study = ApiStudy(http, subjects=("Hall", "Yard"), kind="count", questions=PLACE)
        (place,) = study.made["questions"]
        answers = [{"question_id": place["id"], "choice_ids": [place["choices"][0]["id"]]}]

        def tap():
            return study.tap("Working", "Hall", round_id=str(uuid4()), answers=answers)

        def post_visits(visits):
            return http.post(f"{study.api}/visits", json={"visits": visits})

        with filled(small_disk):
            people, taps = until_refused(tap, study.post)
            nobody, visits = until_refused(lambda: empty(study, "Yard", str(uuid4())), post_visits)
            assert study.summary()["n"] == people

        for reply in (study.post(taps), post_visits(visits)):
            assert {one["status"] for one in reply.json()["results"]} == {"recorded"}
        assert [row["one_of:Place"] for row in study.rows() if row["activity"]] == ["Hall"] * (
            people + 100
        )
        summary = study.summary()
        assert (summary["n"], summary["head_count"]["visits"]) == (
            people + 100,
            people + nobody + 200,
        )


def test_an_import_that_fills_the_disk_imports_nothing_and_can_be_tried_again(
    url, small_disk, tmp_path
):
    with Server(url, tmp_path) as server:
        http = server.signed_in()
        study, file = ApiStudy(http), {"file": ("a.csv", b"activity\n" + b"Waiting\n" * 8000)}
        study.record(Working=3)
        preview = http.post("/uploads", files=file).headers["HX-Redirect"]

        def start():
            return json.loads(http.post(preview, data={"study": study.id}).text.splitlines()[-1])

        with filled(small_disk):
            assert "disk is full" in str(start())
            assert study.counts() == {"Working": 3, "Waiting": 0} and len(study.rows()) == 3
        assert "error" not in start()
        assert study.counts() == {"Working": 3, "Waiting": 8000} and len(study.rows()) == 8003


def test_a_respondent_is_told_and_a_mail_goes_once(small_disk, tmp_path):
    url = f"sqlite:///{small_disk}/site.db"
    with PostOffice() as post, closing(open_database(url)) as database:
        settings = {"SNAPREAD_SMTP_URL": post.url, "SNAPREAD_MAIL_FROM": SENDER}
        with Server(url, tmp_path, **settings) as server:
            office = Office(server.client(server.account()[1]), database)
            office.give_address("Desk B", "b@example.org")
            link, phone = office.link(office.moment()), server.client()
            form = {"activity": office.activities["Mail"]}
            post.stalls = {("RCPT", "b@example.org")}
            office.moment("Desk B")
            wait_for(lambda: post.heard)
            with filled(small_disk):
                post.stalls = set()
                wait_for(lambda: "disk is full" in server.log.read_text())
                refused = phone.post(link, data=form)
                assert refused.status_code == 503 and "Saved" not in words(refused)
                assert "try again" in words(refused)
                assert (office.summary()["n"], post.recipients) == (0, [])

            assert phone.post(link, data=form).is_redirect
            end_waits(database)
            wait_for(lambda: post.received)
            mailed = urlsplit(post.link_for("b@example.org")).path
            assert phone.post(mailed, data=form).is_redirect
            assert (office.summary()["n"], post.recipients) == (2, ["b@example.org"])


def test_uploads_workbooks_and_backups_name_a_full_disk(small_disk, tmp_path):
    with Server(f"sqlite:///{tmp_path}/site.db", tmp_path, TMPDIR=str(small_disk)) as server:
        http = server.signed_in(is_admin=True)
        study, file = ApiStudy(http), {"file": ("a.csv", b"activity\n" + b"Waiting\n" * 200_000)}
        requests = (
            lambda: http.get("/admin/backup"),
            lambda: http.get(f"/studies/{study.id}/workbook.xlsx"),
            lambda: http.post("/uploads", files=file),
        )
        assert requests[0]().is_success
        with filled(small_disk):
            for reply in (send() for send in requests):
                assert reply.status_code == 503 and "disk is full" in reply.json()["detail"]
        assert all(send().is_success for send in requests)

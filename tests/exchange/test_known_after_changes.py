"""A file is still known after a change of time zone, or an upgrade. All data are simulated."""

import pytest

from tests.exchange.test_living_workbook import drawn, log, said, started, workbook
from tests.store.test_formats import FORMATS, unpacked
from tests.support.changes import settings_form
from tests.support.site import running_site

FROM_START = {"zone_from_start": "on", "move_figures": "yes"}


@pytest.fixture
def database_url(new_database_url):
    return new_database_url("sqlite", migrated=True)


def move(manager, study, zone, how):
    manager.submit(f"{study.url}/settings", settings_form(manager, study) | how, timezone=zone)


@pytest.mark.parametrize(
    ("how", "fields"), [({}, {}), (FROM_START, {}), (FROM_START, {"anonymous": "on"})]
)
def test_a_workbook_is_known_after_each_change_of_zone(manager, how, fields):
    study = started(manager, workbook(1), **fields)
    for days, zone in ((2, "Asia/Kolkata"), (3, "America/New_York")):
        move(manager, study, zone, how)
        assert f"Left out {30 * (days - 1)}" in manager.import_file(workbook(days), study)["done"]
    assert study.summary()["n"] == 90


def test_times_that_name_their_own_zone_are_known_too(manager):
    looks = [
        f"2026-01-12 {8 + at:02}:00{'Z' * (at % 2)},{one}" for at, one in enumerate(drawn(1, 9))
    ]
    study = started(manager, log(looks[:6], "observed_at,activity"))
    move(manager, study, "Asia/Kolkata", FROM_START)
    shown = said(manager, log(looks, "observed_at,activity"), study)
    assert "New: 3. Already imported: 6. Changed: 0." in shown


def test_a_file_that_release_0003_imported_is_known_when_saved_again(tmp_path):
    saved_again = "date;activity;count\r\n2026-03-01;等待;7\r\n2026-03-02;等待;2\r\n".encode()
    with running_site(f"sqlite:///{unpacked(FORMATS[2], tmp_path)}", tmp_path) as site:
        admin = site.account("successor", is_admin=True)
        for key in (1, 2):
            shown = said(admin, saved_again, admin.study_at(f"/studies/{key}"))
            assert "New: 2. Already imported: 7." in shown

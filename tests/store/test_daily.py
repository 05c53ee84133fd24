"""Daily backups on SQLite."""

import os
import shutil
import zipfile
from datetime import timedelta

import pytest

from app import clock, housekeeping
from app.settings import Settings
from app.store import daily_backups
from app.store.daily_backups import DailyBackups
from tests.support.server import wait_for
from tests.support.site import ApiStudy, running_site

NOTE = "limps since Monday"


@pytest.fixture
def database_url(tmp_path):
    return f"sqlite:///{tmp_path / 'snapread.db'}"


@pytest.fixture
def backups(site):
    return site.app.state.services.backups


@pytest.fixture
def later(monkeypatch):
    def move(**by):
        then = clock.now() + timedelta(**by)
        monkeypatch.setattr(clock, "now", lambda: then)

    return move


@pytest.fixture
def noted(study):
    study.send([study.tap("Working", "Press", note=NOTE)])
    return study


@pytest.fixture
def by_hand(monkeypatch):
    """The server's own thread leaves the backups to the test."""
    tend = DailyBackups.tend
    monkeypatch.setattr(DailyBackups, "tend", lambda *_, **__: None)
    return tend


def files(folder):
    return sorted((folder / "backups").iterdir())


def holds_note(path):
    with zipfile.ZipFile(path) as archive:
        return any(NOTE.encode() in archive.read(name) for name in archive.namelist())


def test_a_server_makes_a_private_backup_that_restores(
    database_url, tmp_path, monkeypatch, snapread
):
    with running_site(database_url, tmp_path) as site:
        ApiStudy(site.account("manager").http).record(Working=3)
    assert not (tmp_path / "backups").exists()
    monkeypatch.setattr(housekeeping, "FIRST_ROUND_SECONDS", 0)
    with running_site(database_url, tmp_path) as site:
        administrator = site.account("administrator", is_admin=True)
        wait_for(lambda: "The latest daily backup was made" in administrator.read("/admin"))
    (made,) = files(tmp_path)
    assert os.name == "nt" or made.stat().st_mode & 0o777 == 0o600
    assert "1 study with 3 records" in snapread("restore", made)[1]


def test_seven_days_are_kept_whatever_the_restarts(site, study, tmp_path, later, by_hand):
    days = []
    for _ in range(9):
        later(days=1)
        days.append(f"{clock.now().astimezone():%Y-%m-%d}")
        for _restart in range(2):
            by_hand(DailyBackups(site.database, Settings(data_dir=tmp_path)))
    assert [path.name[15:25] for path in files(tmp_path)] == days[2:]


def test_no_file_is_deleted_that_this_site_did_not_make(site, study, tmp_path, later, by_hand):
    settings = Settings(data_dir=tmp_path, backups_kept=1)
    backups = DailyBackups(site.database, settings)
    by_hand(backups)
    (own,) = files(tmp_path)
    shutil.copy(own, own.with_name("snapread-daily-2020-01-01-0000.backup"))
    own.with_name("snapread-daily-notes.backup").write_text("not a ZIP")
    with running_site(f"sqlite:///{tmp_path / 'other.db'}", tmp_path) as other:
        other.account("manager")
        by_hand(DailyBackups(other.database, settings))
    others = set(files(tmp_path)) - {own}
    later(days=1)
    by_hand(backups)
    assert len(others) == 3
    assert set(files(tmp_path)) == others | {backups.status().latest.path}
    assert not own.exists()


def test_the_settings_move_or_stop_them(site, study, tmp_path, by_hand):
    by_hand(DailyBackups(site.database, Settings(data_dir=tmp_path, backups_kept=0)))
    moved = Settings(data_dir=tmp_path, backup_dir=tmp_path / "far" / "backups")
    by_hand(DailyBackups(site.database, moved))
    assert (len(files(tmp_path / "far")), (tmp_path / "backups").exists()) == (1, False)


def test_a_failure_is_shown_until_a_backup_succeeds(
    administrator, backups, tmp_path, later, by_hand
):
    (tmp_path / "backups").write_text("in the way")
    by_hand(backups)
    assert "The daily backup failed just now" in administrator.read("/admin")
    german = administrator.http.get("/admin", headers={"Accept-Language": "de"}).text
    assert "Die Ursache: Eine Datei dieses Namens ist im Weg." in german
    (tmp_path / "backups").unlink()
    later(minutes=11)
    by_hand(backups)
    assert "failed" not in administrator.read("/admin")
    assert len(files(tmp_path)) == 1


def test_what_a_kill_leaves_half_way_is_no_backup_and_goes(backups, noted, tmp_path, by_hand):
    left = {}

    def killed():
        left.update({path: path.read_bytes() for path in files(tmp_path)})
        raise SystemExit

    with pytest.raises(SystemExit):
        by_hand(backups, killed)
    ((partial, content),) = left.items()
    partial.write_bytes(content)
    assert backups.status().latest is None
    by_hand(backups)
    assert [holds_note(path) for path in files(tmp_path)] == [True]


def test_the_server_replaces_those_that_anonymity_outdates(manager, backups, noted, tmp_path):
    backups.tend()
    manager.submit(f"{noted.url}/anonymous")
    wait_for(lambda: not backups.status().outdated)
    assert [holds_note(path) for path in files(tmp_path)] == [False]


def test_one_that_is_being_written_then_is_written_again(
    manager, backups, noted, tmp_path, by_hand
):
    waiting = [f"{noted.url}/anonymous"]
    by_hand(backups, lambda: waiting and manager.submit(waiting.pop()))
    assert [holds_note(path) for path in files(tmp_path)] == [False]


def test_an_outdated_one_stays_until_it_can_be_replaced(
    administrator, backups, noted, tmp_path, later, monkeypatch, by_hand
):
    def full(*_):
        raise OSError(28, "No space left on device")

    by_hand(backups)
    administrator.submit(f"{noted.url}/anonymous")
    with monkeypatch.context() as disk:
        disk.setattr(daily_backups, "write_snapshot", full)
        by_hand(backups)
    assert [holds_note(path) for path in files(tmp_path)] == [True]
    page = administrator.read("/admin")
    assert "No space left" in page and "still hold what was erased" in page
    administrator.submit(f"{noted.url}/delete", confirm="Line 1")
    later(minutes=11)
    by_hand(backups)
    assert [holds_note(path) for path in files(tmp_path)] == [False]

"""One process at a time serves or restores a SQLite file."""

import subprocess

import pytest

from app.errors import Conflict
from tests.support.server import ROOT, SNAPREAD, Server, environment, free_port
from tests.support.site import ApiStudy, running_site


@pytest.fixture(scope="module")
def first(tmp_path_factory):
    folder = tmp_path_factory.mktemp("first")
    with Server(f"sqlite:///{folder / 'site.db'}", folder) as running:
        (folder / "link.db").symlink_to("site.db")
        (folder / "linked").symlink_to(folder)
        (folder / "inner").mkdir()
        yield running


@pytest.mark.slow
def test_a_second_server_is_refused_and_the_first_goes_on(first):
    command = [*SNAPREAD, "serve", "--no-browser", "--port", str(free_port())]
    settings = environment(first.folder, SNAPREAD_DATABASE_URL=first.database_url)
    ended = subprocess.run(
        command, env=settings, cwd=ROOT, capture_output=True, text=True, timeout=60, check=False
    )
    assert ended.returncode == 1 and "Snapread is at" not in ended.stdout
    assert ended.stderr.startswith(
        f"Error: Another Snapread is serving or restoring {first.folder / 'site.db'}."
    )
    assert first.client().get("/healthz").is_success


def test_an_application_that_a_program_starts_is_refused_too(first, tmp_path):
    with pytest.raises(Conflict, match="Another"), running_site(first.database_url, tmp_path):
        pass


@pytest.mark.parametrize(
    "spelling", ["link.db", "linked/site.db", "inner/../site.db", "file:site.db?uri=true"]
)
def test_another_spelling_of_the_path_is_the_same_file(spelling, first, snapread, monkeypatch):
    monkeypatch.chdir(first.folder)
    # With two workers, a server that got past the lock would end on another error, and not run.
    options = ("--port", free_port(), "--workers", 2, "--database", f"sqlite:///{spelling}")
    assert "Another Snapread is serving" in snapread("serve", *options)[2]


def test_backup_and_token_work_beside_a_server_and_restore_refuses(first, snapread, tmp_path):
    database, file = ("--database", first.database_url), tmp_path / "site.backup"
    study = ApiStudy(first.client(snapread("token", "create", "script", *database)[1].strip()))
    assert snapread("backup", file, *database)[0] == 0
    study.record(Working=2)
    status, _, errors = snapread("restore", file, "--overwrite", *database)
    assert status == 1 and "Stop it first" in errors
    assert study.counts() == {"Working": 2, "Waiting": 0}


def test_a_killed_server_leaves_no_lock(server, snapread, tmp_path):
    database, file = ("--database", server.database_url), tmp_path / "site.backup"
    snapread("backup", file, *database)
    server.kill()
    assert snapread("restore", file, *database)[0] == 0
    assert server.start().client().get("/healthz").is_success

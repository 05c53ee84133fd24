"""Real databases for every test that asks for one."""

import os
import shutil
import sys
import tempfile
from functools import cache
from pathlib import Path
from uuid import uuid4

import pytest
from hypothesis import HealthCheck, settings

from app import cli
from app import server as wiring
from app.store.migrate import open_database
from tests.support.availability import unavailable
from tests.support.postgresql import Cluster
from tests.support.server import Server
from tests.support.site import ApiStudy, running_site

SHARED_DATA = Path(__file__).parents[2] / "shared" / "data"

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")
Server.may_fork = sys.platform == "linux"
# It changes the application of whichever process imports it.
collect_ignore = ["support/preloaded.py"]
# Most tests are over before they need a worker, so one starts when it is first given work.
wiring._WARM_AFTER_SECONDS = 24 * 3600
# Workers lower their priority, and would starve beside other tests. None can go below this.
if hasattr(os, "nice"):
    os.nice(19)


@pytest.fixture(scope="session")
def new_cluster():
    """Starts a PostgreSQL of the caller's own."""
    started = []

    def start(durable=True):
        folder = Path(tempfile.mkdtemp(prefix="snapread-pg-"))
        try:
            started.append(Cluster(folder, durable))
        except OSError as error:
            shutil.rmtree(folder)
            unavailable(f"PostgreSQL could not be started: {error}")
        return started[-1]

    yield start
    for cluster in started:
        cluster.remove()


@pytest.fixture(scope="session")
def cluster(new_cluster):
    return new_cluster(durable=False)


@pytest.fixture(scope="session")
def migrated_sqlite(tmp_path_factory):
    file = tmp_path_factory.mktemp("migrated") / "site.db"
    open_database(f"sqlite:///{file}").close()
    return file


@pytest.fixture
def new_database_url(request, tmp_path):
    """Makes the URL of a database of either kind: empty, or a copy of one that was migrated."""

    def make(kind, migrated=False):
        name = f"t{uuid4().hex}"
        if kind == "sqlite":
            if migrated:
                shutil.copy(request.getfixturevalue("migrated_sqlite"), tmp_path / f"{name}.db")
            return f"sqlite:///{tmp_path / name}.db"
        cluster = request.getfixturevalue("cluster")
        url = cluster.new_database(name, copy_of=_migrated_in(cluster) if migrated else None)
        request.addfinalizer(lambda: cluster.drop_database(name))
        return url

    return make


@cache
def _migrated_in(cluster):
    open_database(cluster.new_database("migrated")).close()
    return "migrated"


@pytest.fixture(params=["sqlite", "postgresql"])
def database_url(request, new_database_url):
    """Empty, unless another fixture would migrate it before the test begins."""
    opened = not {"site", "database"}.isdisjoint(request.fixturenames)
    return new_database_url(request.param, migrated=opened)


@pytest.fixture
def database(database_url):
    database = open_database(database_url)
    yield database
    database.close()


@pytest.fixture(scope="session")
def shared_file():
    """Other people's real observations, which are not part of the project."""

    def find(name):
        if not (SHARED_DATA / name).exists():
            pytest.skip(f"{name} is not in ../shared/data")
        return SHARED_DATA / name

    return find


@pytest.fixture
def site(database_url, tmp_path):
    with running_site(database_url, tmp_path) as running:
        yield running


@pytest.fixture(scope="module")
def calculator(tmp_path_factory):
    """A manager on a site that is shared, for routes that store nothing."""
    folder = tmp_path_factory.mktemp("site")
    with running_site(f"sqlite:///{folder / 'site.db'}", folder) as site:
        yield site.account("manager")


@pytest.fixture
def manager(site):
    return site.account("manager")


@pytest.fixture
def administrator(site):
    return site.account("administrator", is_admin=True)


@pytest.fixture
def study(manager):
    return ApiStudy(manager.http, subjects=("Press", "Lathe"))


@pytest.fixture
def viewer(site, manager, study):
    """An account that `study` is shared with."""
    person = site.account("viewer")
    manager.submit(f"{study.url}/viewers", username="viewer")
    return person


@pytest.fixture
def server(tmp_path):
    """A real process on SQLite."""
    with Server(f"sqlite:///{tmp_path / 'site.db'}", tmp_path) as running:
        yield running


@pytest.fixture
def snapread(tmp_path, monkeypatch, capsys):
    """Runs a command in this process. Returns its exit status, output and errors."""
    monkeypatch.setenv("SNAPREAD_DATA_DIR", str(tmp_path / "data"))
    monkeypatch.delenv("SNAPREAD_DATABASE_URL", raising=False)

    def run(*arguments):
        monkeypatch.setattr("sys.argv", ["snapread", *map(str, arguments)])
        with pytest.raises(SystemExit) as ended:
            cli.main()
        printed, code = capsys.readouterr(), ended.value.code
        return (1, printed.out, code) if isinstance(code, str) else (code, printed.out, printed.err)

    return run

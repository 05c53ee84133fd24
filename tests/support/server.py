"""A real `snapread serve` process on loopback."""

import os
import re
import socket
import ssl
import subprocess
import sys
import time
from contextlib import closing, suppress
from pathlib import Path

import httpx2
import psutil

from app.access import credentials
from app.access.credentials import Kind
from app.store.migrate import open_database
from app.web import cookies
from tests.support.forking import Forked
from tests.support.site import add_account

ROOT = Path(__file__).parents[2]
SNAPREAD = (sys.executable, "-m", "app")


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def listens(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def wait_for(condition, seconds=60):
    """Only a hang reaches the limit."""
    end = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < end, "it never happened"
        time.sleep(0.03)
    return found


def environment(folder, **settings):
    own = {name: value for name, value in os.environ.items() if not name.startswith("SNAPREAD_")}
    return own | {"SNAPREAD_DATA_DIR": str(folder)} | settings


class Server:
    # Under pytest, a server that differs only in its options and settings is forked.
    may_fork = False

    def __init__(self, url, folder, *options, command=SNAPREAD, cwd=ROOT, **settings):
        self.database_url, self.folder, self.port = url, Path(folder), free_port()
        self.scheme = "https" if "--https" in options else "http"
        self.url = f"{self.scheme}://127.0.0.1:{self.port}"
        self.log = self.folder / f"server-{self.port}.log"
        self.process = None
        self._command = command
        self._arguments = ["serve", "--no-browser", "--port", str(self.port), *map(str, options)]
        self._environment = environment(folder, SNAPREAD_DATABASE_URL=url, **settings)
        self._cwd = cwd
        ordinary = command == SNAPREAD and all(name.startswith("SNAPREAD_") for name in settings)
        # Uvicorn's workers need the standard input that a forked process has closed.
        ordinary = ordinary and cwd == Path.cwd() and "--workers" not in options
        self._forked = self.may_fork and ordinary

    def launch(self):
        with self.log.open("ab") as log:
            if self._forked:
                self.process = Forked(self._arguments, self._environment, self.log)
            else:
                command = [*self._command, *self._arguments]
                self.process = subprocess.Popen(
                    command, env=self._environment, cwd=self._cwd, stdout=log, stderr=log
                )
        return self

    def start(self):
        return self.launch().wait()

    def wait(self):
        def answers():
            assert self.process.poll() is None, self.log.read_text()
            return listens(self.port)

        wait_for(answers)
        return self

    def wait_until_warm(self):
        """Until its worker processes have started, and have nothing left to load."""
        assert not self._forked, "A forked server starts a worker only when it has work for it."
        main = psutil.Process(self.process.pid)
        wait_for(lambda: len(main.children()) > 1)
        wait_for(lambda: not any(child.cpu_percent(0.3) for child in main.children()))

    def kill(self):
        """As `kill -9`. Its own workers go with it."""
        if self.process and self.process.poll() is None:
            family = psutil.Process(self.process.pid).children(recursive=True)
            self.process.kill()
            self.process.wait()
            for child in family:
                with suppress(psutil.NoSuchProcess):
                    child.kill()

    def __enter__(self):
        return self.start()

    def __exit__(self, *_):
        self.kill()

    @property
    def setup_link(self):
        return re.findall(r"\S+/setup/\w+", self.log.read_text())[-1]

    def account(self, name="manager", **options):
        """(session, token)"""
        with closing(open_database(self.database_url)) as database:
            return add_account(database, name, **options)[1:]

    def link(self, study, kind=Kind.JOIN):
        with closing(open_database(self.database_url)) as database, database.write() as connection:
            return credentials.issue(connection, kind, "test", study_id=study.id)

    def client(self, token=None):
        verify = True
        if self.scheme == "https":
            verify = ssl.create_default_context(cafile=self.folder / "certificates/authority.pem")
        headers = {"Authorization": f"Bearer {token}"} if token else {}
        return httpx2.Client(
            base_url=self.url, headers=headers, timeout=60, verify=verify, trust_env=False
        )

    def signed_in(self, **options):
        """A manager's client, for pages and for the API."""
        session, token = self.account(**options)
        http = self.client(token)
        http.cookies.set(cookies.SESSION, session)
        http.headers.update({"HX-Request": "true", "X-CSRF-Token": cookies.csrf_token(session)})
        return http

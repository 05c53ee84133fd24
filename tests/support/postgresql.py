"""The machine's own PostgreSQL and PgBouncer, which the tests start in a folder of their own.

They listen on a socket in that folder alone, so they meet no other server and no other user.
"""

import os
import shutil
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

from tests.support.server import wait_for

_PORT, _POOLER_PORT = 5432, 6432
_SETTINGS = "listen_addresses = ''\nport = {port}\nunix_socket_directories = '{folder}'\n"
_NOT_DURABLE = "fsync = off\nfull_page_writes = off\nsynchronous_commit = off\n"
_POOLER = """
[databases]
* = host={folder} port={port} user=postgres
[pgbouncer]
unix_socket_dir = {folder}
listen_port = {pooler_port}
logfile = {folder}/pgbouncer.log
auth_type = any
pool_mode = transaction
default_pool_size = 4
; Each transaction gets a connection that remembers nothing, so relying on one fails every time.
server_reset_query = DISCARD ALL
server_reset_query_always = 1
"""


def _program(name, package):
    """Debian keeps both off an ordinary user's PATH."""
    versions = sorted(
        Path("/usr/lib/postgresql").glob("[0-9]*/bin"), key=lambda one: -float(one.parent.name)
    )
    places = [os.environ.get("PATH", ""), *map(str, versions), "/usr/sbin"]
    if found := shutil.which(name, path=os.pathsep.join(places)):
        return Path(found).resolve()
    raise FileNotFoundError(
        f"{name} was not found. Install the package {package} (apt-get install {package} on "
        "Debian or Ubuntu), or put its programs on PATH."
    )


def _owner():
    """Neither program runs as root."""
    if not hasattr(os, "geteuid"):
        raise OSError("The tests start PostgreSQL on Linux and macOS only.")
    if os.geteuid():
        return {}
    import pwd

    nobody = pwd.getpwnam("nobody")
    return {"user": nobody.pw_uid, "group": nobody.pw_gid, "extra_groups": []}


class Cluster:
    def __init__(self, folder, durable=True):
        self.folder, self._data, self._owner = folder, folder / "data", _owner()
        self._programs = _program("initdb", "postgresql").parent
        self._hand_over(folder)
        # Under the locale C, PostgreSQL's lower() would know ASCII only.
        locale = "en_US.UTF-8" if sys.platform == "darwin" else "C.UTF-8"
        self._run(
            "initdb", "--username=postgres", "--auth=trust", "--no-sync", f"--locale={locale}"
        )
        with (self._data / "postgresql.conf").open("a") as settings:
            settings.write(_SETTINGS.format(folder=folder, port=_PORT))
            settings.write("" if durable else _NOT_DURABLE)
        self._copies_files = not durable and int((self._data / "PG_VERSION").read_text()) >= 15
        self.start()

    def url(self, name="postgres", port=_PORT):
        return f"postgresql://postgres@/{name}?host={self.folder}&port={port}"

    def new_database(self, name, kept_in=None, copy_of=None):
        statement = f"CREATE DATABASE {name}" + (f" TEMPLATE {copy_of}" if copy_of else "")
        if self._copies_files:
            statement += " STRATEGY FILE_COPY"
        if kept_in:
            self._hand_over(kept_in)
            self.execute(f"CREATE TABLESPACE {name} LOCATION '{kept_in}'")
            statement += f" TABLESPACE {name}"
        self.execute(statement)
        return self.url(name)

    def drop_database(self, name):
        self.execute(f"DROP DATABASE {name} WITH (FORCE)")

    def execute(self, statement):
        import psycopg  # Where it cannot be loaded, the tests on SQLite still run.

        with psycopg.connect(self.url(), autocommit=True) as connection:
            connection.execute(statement)

    def stop(self):
        self._run("pg_ctl", "stop", "--mode=fast")

    def start(self):
        self._run("pg_ctl", "start", f"--log={self.folder / 'postgresql.log'}")

    def remove(self):
        if (self._data / "postmaster.pid").exists():
            self._run("pg_ctl", "stop", "--mode=immediate")
        shutil.rmtree(self.folder, ignore_errors=True)

    @contextmanager
    def pooled(self, name):
        """The URL of a database behind PgBouncer in transaction mode."""
        settings = self.folder / "pgbouncer.ini"
        settings.write_text(
            _POOLER.format(folder=self.folder, port=_PORT, pooler_port=_POOLER_PORT)
        )
        self._hand_over(settings)
        command = [_program("pgbouncer", "pgbouncer"), "--quiet", settings]
        socket = self.folder / f".s.PGSQL.{_POOLER_PORT}"
        with subprocess.Popen(command, cwd=self.folder, **self._owner) as pooler:
            try:
                wait_for(lambda: socket.exists() or pooler.poll() is not None)
                assert pooler.poll() is None, (self.folder / "pgbouncer.log").read_text()
                yield self.url(name, _POOLER_PORT)
            finally:
                pooler.kill()
                socket.unlink(missing_ok=True)

    def _hand_over(self, path):
        if self._owner:
            os.chown(path, self._owner["user"], self._owner["group"])

    def _run(self, name, *arguments):
        command = [self._programs / name, f"--pgdata={self._data}", *arguments]
        ended = subprocess.run(
            command, cwd=self.folder, capture_output=True, text=True, check=False, **self._owner
        )
        if ended.returncode:
            raise OSError(f"{name} failed: {ended.stderr}")

"""Datasette, as the peer: in an environment of its own, with a token, WAL and synced commits."""

import secrets
import sqlite3
import subprocess
import sys
from collections.abc import Iterator
from contextlib import closing, contextmanager
from datetime import datetime
from pathlib import Path
from typing import NamedTuple
from uuid import uuid4

from benchmarks import simulated
from tests.support.server import ROOT, free_port, listens, wait_for

VERSION = "1.0a41"
INSERT = "/peer/observations/-/insert"
SUMMARY = "select activity_id, count(*) from observations where study_id = 1 group by activity_id"
BY_DAY = (
    "select day, activity_id, count(*) from observations where study_id = 1 "
    "group by day, activity_id"
)

_HOME = ROOT / f".venv-datasette-{VERSION}"
# What each job needs and no more: the key that spots a resend, and a covering index to group by.
_SCHEMA = """
PRAGMA journal_mode = WAL;
CREATE TABLE observations (
    id TEXT PRIMARY KEY, study_id INTEGER, activity_id INTEGER, subject_id INTEGER, observed_at TEXT
);
CREATE INDEX by_activity ON observations (study_id, activity_id);
"""
# Only where days are asked for, so that they slow none of the peer's other jobs.
_WITH_DAYS = """
ALTER TABLE observations ADD COLUMN day TEXT;
UPDATE observations SET day = local_day(observed_at);
CREATE INDEX by_day ON observations (study_id, day, activity_id);
"""
_WITH_HOURS = """
ALTER TABLE observations ADD COLUMN hour INTEGER;
UPDATE observations SET hour = local_hour(observed_at);
CREATE INDEX by_hour ON observations (study_id, hour, activity_id);
CREATE INDEX by_subject ON observations (study_id, subject_id, activity_id);
"""


class Peer(NamedTuple):
    port: int
    token: str


def _installed() -> Path:
    program = _HOME / "bin" / "datasette"
    if not program.exists():
        subprocess.run([sys.executable, "-m", "venv", _HOME], check=True)
        install = [_HOME / "bin" / "pip", "install", "--quiet", f"datasette=={VERSION}"]
        subprocess.run([*install, "--disable-pip-version-check"], check=True)
    return program


def local_day(instant: str) -> str:
    return str(datetime.fromisoformat(instant).astimezone(simulated.ZONE).date())


def local_hour(instant: str) -> int:
    return datetime.fromisoformat(instant).astimezone(simulated.ZONE).hour


@contextmanager
def datasette(folder: Path, n: int, *, days: bool = False, hours: bool = False) -> Iterator[Peer]:
    program, file, secret, port = _installed(), folder / "peer.db", secrets.token_hex(), free_port()
    with closing(sqlite3.connect(file)) as connection, connection:
        connection.executescript(_SCHEMA)
        assert connection.execute("PRAGMA synchronous").fetchone() == (2,), "FULL is the default"
        rows = (
            (str(uuid4()), row.activity + 1, row.subject, str(row.observed_at))
            for row in simulated.rows(n)
        )
        connection.executemany("INSERT INTO observations VALUES (?, 1, ?, ?, ?)", rows)
        if days:
            connection.create_function("local_day", 1, local_day)
            connection.executescript(_WITH_DAYS)
        if hours:
            connection.create_function("local_hour", 1, local_hour)
            connection.executescript(_WITH_HOURS)
    make_token = [program, "create-token", "root", "--secret", secret]
    token = subprocess.check_output(make_token, text=True).strip()
    command = [program, "serve", file, "--port", str(port), "--secret", secret]
    for name in ("allow.id", "permissions.insert-row.id"):
        command += ["-s", name, "root"]
    command += ["-s", "sql_time_limit_ms", "60000"]
    if days:
        command += ["-s", "max_returned_rows", "10000"]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        try:
            wait_for(lambda: listens(port))
            yield Peer(port, token)
        finally:
            process.kill()

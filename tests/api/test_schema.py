"""Schemathesis, against our own OpenAPI and a real server."""

import subprocess
import sys

import pytest

from tests.support.server import Server
from tests.support.site import ApiStudy


@pytest.mark.slow
def test_generated_requests_find_no_server_error(database_url, tmp_path):
    with Server(database_url, tmp_path) as server:
        _, token = server.account()
        ApiStudy(server.client(token), subjects=["Press"]).record(Working=40, Waiting=20)
        # Mostly a study that exists, so that requests get past the door.
        settings = '[dictionaries.studies]\nvalues = [1]\n[parameters]\n"path.study_id" = '
        settings += '{ dictionary = "studies", probability = 0.9 }\n'
        (tmp_path / "schemathesis.toml").write_text(settings)
        command = [sys.executable, "-m", "schemathesis.cli", "run", f"{server.url}/openapi.json"]
        command += ["--header", f"Authorization: Bearer {token}", "--checks", "not_a_server_error"]
        command += ["--phases", "coverage,fuzzing", "--max-examples", "15", "--seed", "1"]
        command += ["--suppress-health-check", "all", "--request-timeout", "120"]
        # PostgreSQL refuses more values than SQLite, so it gets the routes that store them.
        command += ["--include-tag" if "postgresql" in database_url else "--exclude-tag", "studies"]
        run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert run.returncode == 0, run.stdout + run.stderr + server.log.read_text()
    assert "Fuzzing" in run.stdout and "Traceback" not in server.log.read_text()

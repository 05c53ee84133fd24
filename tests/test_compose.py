"""What Compose itself makes of docker-compose.yml. `config` needs no engine."""

import os
import shutil
import subprocess
from urllib.parse import quote

import pytest
import yaml

from app.errors import Invalid
from app.mail.smtp_account import from_settings
from app.settings import Settings
from app.store.migrate import open_database
from tests.support.availability import unavailable
from tests.support.server import ROOT

NAMES = [f"SNAPREAD_{name.upper()}" for name in Settings.model_fields]


@pytest.fixture
def services_from(tmp_path):
    """The services, given the lines of `.env`."""
    places = os.pathsep.join([os.environ["PATH"], str(ROOT / ".venv-compose" / "bin")])
    program = shutil.which("docker-compose", path=places)
    if not program:
        unavailable("docker-compose was not found. Install it from Debian or conda-forge.")
    shutil.copy(ROOT / "docker-compose.yml", tmp_path)
    clean = {name: value for name, value in os.environ.items() if name in ("PATH", "SYSTEMROOT")}

    def resolve(lines):
        (tmp_path / ".env").write_text("".join(f"{name}={lines[name]}\n" for name in lines))
        command = [program, "--project-name", "snapread", "config"]
        ended = subprocess.run(
            command, cwd=tmp_path, env=clean, capture_output=True, text=True, check=False
        )
        if ended.returncode:
            raise ValueError(ended.stderr)
        return yaml.safe_load(ended.stdout)["services"]

    return resolve


@pytest.fixture
def environment_from(services_from):
    return lambda lines: services_from(lines)["app"]["environment"]


def test_every_setting_reaches_the_application(environment_from):
    given = {name: f"/own/{name.lower()}" for name in NAMES}
    passed = environment_from(given | {"POSTGRES_PASSWORD": "secret"})
    assert {name: passed.get(name) for name in NAMES} == given
    assert passed["PGPASSWORD"] == "secret"


def test_a_setting_that_is_not_given_keeps_its_default(environment_from, monkeypatch):
    for name in NAMES:
        monkeypatch.delenv(name, raising=False)
    expected = Settings(data_dir="/data", database_url="postgresql://snapread@database/snapread")
    for name, value in environment_from({"POSTGRES_PASSWORD": "secret"}).items():
        monkeypatch.setenv(name, value)
    assert Settings() == expected


@pytest.mark.parametrize("password", ["pa$word${HOME}$$", "p@ss/w:rd?", "#pass #word", 'a\\n"b%40'])
def test_a_password_in_single_quotes_arrives_as_it_is(services_from, password):
    escaped = quote(password, safe="")
    services = services_from(
        {
            "POSTGRES_PASSWORD": f"'{password}'",
            "SNAPREAD_SMTP_URL": f"smtp://study%40example.com:{escaped}@mail.example.com",
        }
    )
    app, database = (services[name]["environment"] for name in ("app", "database"))
    # `config` writes a Compose file, in which a dollar sign is doubled.
    assert app["PGPASSWORD"] == database["POSTGRES_PASSWORD"] == password.replace("$", "$$")
    assert from_settings(Settings(smtp_url=app["SNAPREAD_SMTP_URL"])).password == password


def test_compose_asks_for_the_password(environment_from):
    with pytest.raises(ValueError, match=r"Set POSTGRES_PASSWORD in \.env"):
        environment_from({})


def test_a_bare_at_sign_in_a_database_password_is_named_and_not_repeated():
    with pytest.raises(Invalid, match="write @ as %40") as refusal:
        open_database("postgresql://snapread:top@secret@127.0.0.1/snapread")
    assert "secret" not in refusal.value.message

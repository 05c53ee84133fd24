"""Installed copies, and what can be checked of the containers without an engine."""

import json
import re
import shlex
import shutil
import subprocess
import sys
from importlib import metadata

import pytest
import yaml

from tests.support.server import ROOT, Server
from tests.support.site import ApiStudy

PIP = [sys.executable, "-m", "pip", "--quiet"]
OFFLINE = ["--no-deps", "--no-build-isolation", "--no-index"]
DOCKERFILE = (ROOT / "Dockerfile").read_text().replace("\\\n", "")


def instruction(name):
    return re.findall(rf"^{name} (.*)", DOCKERFILE, re.MULTILINE)[-1]


def wheel_from_the_docker_context(folder):
    for name in re.findall("^!(.*)", (ROOT / ".dockerignore").read_text(), re.MULTILINE):
        (shutil.copytree if (ROOT / name).is_dir() else shutil.copy)(ROOT / name, folder / name)
    subprocess.run([*PIP, "wheel", *OFFLINE, "--wheel-dir", folder, folder], check=True)
    return next(folder.glob("*.whl"))


def git_url(_):
    if not (ROOT / ".git").exists():
        pytest.skip("This is not a git checkout")
    return f"git+{ROOT.as_uri()}"


@pytest.mark.parametrize("source", [wheel_from_the_docker_context, git_url])
@pytest.mark.slow
def test_an_installed_copy_runs_the_main_job_outside_the_checkout(
    source, tmp_path, tmp_path_factory
):
    target, package = tmp_path / "installed", source(tmp_path_factory.mktemp("source"))
    subprocess.run([*PIP, "install", *OFFLINE, "--target", target, package], check=True)
    installed = {
        "command": [target / "bin" / "snapread"],
        "cwd": tmp_path,
        "PYTHONPATH": str(target),
    }
    shipped = {file.name for file in (target / "app" / "locales").iterdir()}
    assert shipped >= {"de.po", "es.po"}
    (target / "app" / "static" / "installed.txt").write_text("yes")
    with Server(f"sqlite:///{tmp_path}/a.db", tmp_path, **installed) as server:
        http = server.signed_in()
        study = ApiStudy(http)
        study.record(Working=40, Waiting=10)
        assert http.get("/static/installed.txt").text == "yes"
        assert "50 of about" in http.get(study.url).text
        assert "</svg>" in http.get(f"{study.url}/limits.svg").text
        assert len(study.rows()) == 50
        for code, label in (("de", "Sprache"), ("es", "Idioma")):
            page = http.get(study.url, headers={"Accept-Language": code}).text
            assert f'aria-label="{label}"' in page
        check = json.loads(instruction("HEALTHCHECK").partition("CMD")[2])
        assert (
            subprocess.call([sys.executable, "-c", check[2].replace("8000", str(server.port))]) == 0
        )


def test_the_image_is_not_root_and_keeps_its_data_in_a_volume():
    assert instruction("USER") == "snapread" and "useradd" in instruction("RUN")
    assert f"SNAPREAD_DATA_DIR={instruction('VOLUME')}" in shlex.split(instruction("ENV"))


def test_compose_holds_no_password():
    services = yaml.safe_load((ROOT / "docker-compose.yml").read_text())["services"]
    settings = services["app"]["environment"] | services["database"]["environment"]
    assert [value[:2] for name, value in settings.items() if "PASSWORD" in name] == ["${", "${"]
    assert not re.search("://[^/]*:[^/]*@", settings["SNAPREAD_DATABASE_URL"])


def test_every_dependency_is_pinned_and_no_index_is_named():
    for name in ("run", "test"):
        lines = (ROOT / "requirements" / f"{name}.txt").read_text().splitlines()
        assert all(re.fullmatch(r"[\w.-]+==[\w.]+( ; [^/]+)?", line) for line in lines)


def test_the_docs_name_every_dependency_under_the_gpl_family_or_the_ofl():
    pinned = re.findall(r"^[\w.-]+", (ROOT / "requirements" / "run.txt").read_text(), re.MULTILINE)
    restricted = {
        name
        for name in pinned
        for found in metadata.distributions(name=name)
        for field in ("License", "License-Expression", "Classifier")
        if re.search(r"GPL|\bOFL\b|\bMPL\b", " ".join(found.metadata.get_all(field, [])))
    }
    section = (ROOT / "docs" / "deployment.md").read_text().partition("## Licences")[2]
    assert "psycopg" in restricted
    assert not [name for name in restricted if f"`{name}`" not in section]

"""What users stored with any release opens whole. `scripts/store-format` adds a release's files."""

import csv
import gzip
import io
import json
import re
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest
from pytest import approx

from app.errors import Conflict
from app.store import migrate
from tests.support.site import Person, running_site

FORMATS = sorted(path for path in (Path(__file__).parent / "formats").iterdir() if path.is_dir())
each_format = pytest.mark.parametrize("folder", FORMATS, ids=lambda folder: folder.name)

ANONYMOUS = "/api/v1/studies/2/"
POOLED = ("observed_at", "received_at", "round_id", "scheduled", "late")
NEXT_MIGRATION = """
import sqlalchemy
from alembic import op
revision, down_revision = "next", "{}"
def upgrade():
    op.add_column("studies", sqlalchemy.Column("added", sqlalchemy.Text))
"""


def cell(text):
    return float(text) if re.fullmatch(r"\d+\.\d+", text) else text


def without_order(path, rows, names):
    """The anonymous study is mixed anew, and its rounds of two are pooled."""
    if path.endswith("observations.csv"):
        names = [name for name in names if name not in POOLED]
    kept = [{name: row[name] for name in names} for row in rows]
    return sorted(kept, key=lambda row: [str(value)[:40] for value in row.values()])


def assert_holds(new, old):
    if isinstance(old, dict):
        for key, value in old.items():
            assert_holds(new[key], value)
    elif isinstance(old, list):
        for pair in zip(new, old, strict=True):
            assert_holds(*pair)
    else:
        assert new == approx(old)


def assert_whole(url, folder, tmp_path):
    """A later release may add columns and fields."""
    stored = json.loads(gzip.decompress((folder / "expected.json.gz").read_bytes()))
    with running_site(url, tmp_path) as site:
        for path, answer in stored.get("answers", {}).items():
            assert_holds(Person(site, stored["token"]).http.get(path).json(), answer)
        for path, text in stored["exports"].items():
            answer = Person(site, stored["token"]).http.get(path).text
            then, now = (list(csv.DictReader(io.StringIO(one))) for one in (text, answer))
            if path.startswith(ANONYMOUS):
                then, now = (
                    without_order(path, rows, list(then[0]) if then else []) for rows in (then, now)
                )
            for old, new in zip(then, now, strict=True):
                assert [cell(new[name]) for name in old] == approx([*map(cell, old.values())])


def unpacked(folder, tmp_path):
    (tmp_path / "old.db").write_bytes(gzip.decompress((folder / "database.gz").read_bytes()))
    return tmp_path / "old.db"


def test_every_format_has_its_stored_files():
    assert [folder.name for folder in FORMATS] == sorted(migrate.known_revisions())


@each_format
def test_a_stored_database_opens_whole(folder, tmp_path):
    assert_whole(f"sqlite:///{unpacked(folder, tmp_path)}", folder, tmp_path)


@each_format
def test_a_stored_backup_opens_whole(folder, snapread, database_url, tmp_path):
    assert snapread("restore", folder / "site.backup", "--database", database_url)[0] == 0
    assert_whole(database_url, folder, tmp_path)


def test_an_upgrade_copies_the_file_first_and_the_older_release_refuses_the_result(
    tmp_path, monkeypatch, snapread
):
    file, latest = unpacked(FORMATS[-1], tmp_path), FORMATS[-1].name
    later = shutil.copytree(migrate.folder("migrations"), tmp_path / "migrations")
    (later / "versions" / "next.py").write_text(NEXT_MIGRATION.format(latest))
    with monkeypatch.context() as newer_release:
        newer_release.setattr(migrate, "folder", lambda _: later)
        assert_whole(f"sqlite:///{file}", FORMATS[-1], tmp_path)
        assert (
            snapread(
                "restore", FORMATS[-1] / "site.backup", "--database", f"sqlite:///{tmp_path}/b.db"
            )[0]
            == 0
        )
    for path, revision in (
        (f"{file}.format-{latest}", latest),
        (file, "next"),
        (tmp_path / "b.db", "next"),
    ):
        with closing(sqlite3.connect(path)) as connection:
            assert connection.execute("SELECT * FROM alembic_version").fetchall() == [(revision,)]

    before = file.read_bytes()
    with pytest.raises(Conflict, match="newer release"):
        migrate.open_database(f"sqlite:///{file}")
    assert file.read_bytes() == before

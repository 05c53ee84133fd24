"""An import that was cut off is mentioned, and can be tried again at once."""

import html
import re

import pytest
from sqlalchemy import update

from app import clock
from app.store import observation_tables, tables
from app.studies import steps
from tests.exchange import test_steps
from tests.exchange.test_steps import COLUMNS, FILE, KilledError, stored

before_steps = test_steps.before_steps
MENTION = "The import of “study.csv” was interrupted. Nothing was imported."


@pytest.fixture
def address(manager, study, before_steps):
    """Of an upload whose import was killed with some rows stored."""

    def die(at):
        if at >= 2:
            raise KilledError

    address = manager.upload(FILE, study)
    before_steps(die)
    with pytest.raises(KilledError):
        manager.submit(address, study=study.id, **COLUMNS)
    before_steps(lambda _: None)
    return address


def fall_silent(site):
    with site.database.write() as connection:
        connection.execute(update(tables.jobs).values(held_until=clock.now() + steps.LEASE / 2))


def test_the_same_upload_is_imported_at_once_and_only_once(site, manager, study, address):
    assert MENTION not in manager.read("/"), "it may still be running"
    assert "Imported 12" in manager.submit(address, study=study.id).text
    assert stored(site, observation_tables.observations) == study.summary()["n"] == 12


def test_it_is_mentioned_with_its_choices_until_the_file_is_imported(site, manager, study, address):
    fall_silent(site)
    pages = ("/", "/uploads", f"{study.url}/files")
    assert all(MENTION in manager.read(page) for page in pages)
    again = html.unescape(re.findall(r'href="(/uploads/\d+[^"]*)', manager.get("/").text)[0])
    assert "round_columns=%3Dround" in again and "csrf" not in again
    assert "Cleaning" in manager.read(again)
    assert manager.import_file(FILE, study)["done"] == "Imported 12 observations."
    assert not any(MENTION in manager.read(page) for page in pages)


def test_neither_a_dismissed_nor_a_refused_import_is_mentioned(site, manager, study, address):
    fall_silent(site)
    manager.submit(address.partition("?")[0] + "/dismiss")
    assert MENTION not in manager.read("/")
    assert "detail" in manager.import_file(b"date,activity\n2026-01-05,A\n2026-02-30,B", study)
    assert MENTION not in manager.read("/")

"""Making a study anonymous, step by step, and the anonymous studies of earlier releases."""

import hashlib
from contextlib import closing
from datetime import timedelta
from uuid import uuid4

import pytest
from sqlalchemy import select

from app.observations import counting
from app.observations.anonymity import rewrite_rounds, switching
from app.store.migrate import open_database
from app.store.observation_tables import observations
from app.store.tables import metadata, studies
from app.studies import steps
from app.studies.storage import load
from tests.privacy.attacks import PEOPLE, SEEN, Floor
from tests.store.test_formats import FORMATS
from tests.support.site import ApiStudy, running_site


class Killed(Exception):
    pass


def assert_totals_match_a_recount(database, study_id):
    with database.write() as connection:
        kept = load(connection, study_id).totals.to_document()
        counting.recount(connection, load(connection, study_id, lock=True))
        assert kept == load(connection, study_id).totals.to_document()


@pytest.mark.parametrize("steps_done", [0, 2])
def test_a_kill_shows_no_half_takes_taps_and_is_finished_later(
    site, manager, monkeypatch, steps_done
):
    study = ApiStudy(manager.http, SEEN, PEOPLE)
    shifts = [{"weekdays": [1, 2, 3, 4, 5, 6, 7], "start": "06:30", "end": "14:30"}]
    scheduled = study.schedule(-2, -2, shifts=shifts)
    edge = scheduled[0][1].replace(hour=6, minute=0)
    unscheduled = [(str(uuid4()), edge + timedelta(minutes=10 * k)) for k in range(6)]
    floor = Floor(site, manager, study, scheduled[:2] + unscheduled)
    floor.walk()
    rewrite, calls = rewrite_rounds.rewrite, iter(range(steps_done))

    def dying(*arguments):
        rewrite(*arguments)
        if next(calls, None) is None:
            raise Killed

    with monkeypatch.context() as patch:
        patch.setattr(switching, "_ROWS", 8)
        patch.setattr(rewrite_rounds, "rewrite", dying)
        with pytest.raises(Killed):
            switching.make_anonymous_in_steps(site.database, study.id, "manager")
    for tab in ("observations", "all-observations.csv", "workbook.xlsx", "pages", "trust"):
        response = manager.get(f"{study.url}/{tab}")
        assert (response.status_code, "Person" in response.text) == (503, False), tab
    tablet = site.observer(study)
    for its_round in (unscheduled[0], unscheduled[4], scheduled[5]):
        assert set(tablet.statuses(*floor.taps(its_round))) == {"recorded"}
    assert study.counts() == dict.fromkeys(SEEN, 9)
    steps.finish_abandoned(site.database, every=True)
    assert {row["subject"] for row in study.rows("all-observations")} == {""}
    assert study.counts() == dict.fromkeys(SEEN, 9)
    assert_totals_match_a_recount(site.database, study.id)


def test_no_table_keeps_the_name_of_a_file_or_what_an_undone_import_held(site, manager):
    study = ApiStudy(manager.http, SEEN)
    for name in ("Secret one.csv", "Secret two.csv"):
        content = f"subject,activity,note\n{name[7]},{SEEN[0]},{name}".encode()
        manager.submit(manager.upload(content, study, name), study=study.id)
    manager.undo_latest_import(study)
    manager.submit(f"{study.url}/anonymous")
    content = f"subject,activity\nB,{SEEN[1]}".encode()
    manager.submit(manager.upload(content, study, "Secret three.csv"), study=study.id)
    with site.database.read() as connection:
        for table in metadata.sorted_tables:
            assert "Secret" not in repr(connection.execute(select(table)).all()), table.name
    assert study.summary()["n"] == 2


def test_the_released_anonymous_study_loses_its_key_its_looks_and_its_order(
    snapread, database_url, tmp_path
):
    assert snapread("restore", FORMATS[0] / "site.backup", "--database", database_url)[0] == 0
    o = observations.c
    own = select(o.id, o.activity_id, o.status, o.look).where(o.study_id == 2).order_by(o.seq)
    with closing(open_database(database_url)) as database, database.read() as connection:
        before = connection.execute(own).all()
    with running_site(database_url, tmp_path) as site, site.database.read() as connection:
        after = connection.execute(own).all()
        assert set(connection.scalars(select(studies.c.blinding_key))) == {None}
    assert sorted(row[:3] for row in after) == sorted(row[:3] for row in before)
    assert [row.id for row in after] != [row.id for row in before]
    assert {row.look for row in after} & {row.look for row in before} <= {None}


def test_a_file_is_stored_in_no_order_and_is_still_known_again(site, manager):
    study = ApiStudy(manager.http, SEEN, anonymous=True)
    lines = [f"{who},{what}" for who, what in zip(PEOPLE, SEEN, strict=True) for _ in range(5)]
    content = "\n".join(["subject,activity", *lines]).encode()
    manager.import_file(content, study)
    with site.database.read() as connection:
        stored = connection.scalars(select(observations.c.activity_id).order_by("seq")).all()
        digest = connection.scalar(select(metadata.tables["imports"].c.digest))
    assert len(stored) == 40
    assert stored != sorted(stored)
    assert digest != hashlib.sha256(content).hexdigest()
    assert "already taken" in manager.import_file(content, study)["detail"]

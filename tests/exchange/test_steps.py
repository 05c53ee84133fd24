"""Imports, their undoing and deletions, looked at and interrupted between every two steps."""

import io
import itertools
import threading
import zipfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager, suppress
from datetime import timedelta
from types import SimpleNamespace
from uuid import uuid4

import pytest
from sqlalchemy import func, select, update

from app import clock
from app.exchange import uploads
from app.observations import counting, recounting
from app.store import observation_tables, tables
from app.store.backup import write_backup
from app.store.database import Database
from app.store.fair_lock import FairLock
from app.studies import setup, steps
from app.studies.activities import ActivityEdit, edit_activities
from app.studies.storage import load
from tests.support.server import Server, wait_for
from tests.support.site import START, ApiStudy

LINES = (
    f"{START + timedelta(hours=9 * (at // 3), seconds=at):%Y-%m-%d %H:%M:%S},"
    f"{('Press', 'Lathe', 'Drill')[at % 3]},{('Waiting', 'Cleaning')[at % 2]},{at // 3}\n"
    for at in range(12)
)
FILE = ("time,subject,activity,round\n" + "".join(LINES)).encode()
COLUMNS = {"round_columns": "=round"}
REAL_STEP = steps.step


class KilledError(Exception):
    pass


@pytest.fixture
def before_steps(monkeypatch):
    """Runs `act(number)` before each step of a job, in a thread that may use the site."""
    monkeypatch.setattr(steps, "ROWS", 5)

    def arrange(act):
        numbers = itertools.count()

        @contextmanager
        def step(database, job, **options):
            with ThreadPoolExecutor(1) as thread:
                thread.submit(act, next(numbers)).result()
            with REAL_STEP(database, job, **options) as held:
                yield held

        monkeypatch.setattr(steps, "step", step)

    return arrange


def stored(site, table):
    with site.database.read() as connection:
        return connection.scalar(select(func.count()).select_from(table))


def backed_up(site, table):
    target = io.BytesIO()
    write_backup(site.database, target)
    return len(zipfile.ZipFile(target).read(f"{table}.jsonl").splitlines())


def seen(site, study):
    """How many of the file's observations each kind of reader finds."""
    counts = study.counts()
    taps = counts["Working"]
    return {
        sum(counts.values()) - taps,
        len(study.rows()) - taps,
        len(study.rows("all-observations")) - taps,
        backed_up(site, "observations") - taps,
    }


def assert_equal_to_a_recount(site, study):
    def kept(connection):
        days = connection.execute(select(tables.day_counts).order_by("day")).all()
        return load(connection, study.id).totals.to_document(), days

    with site.database.write() as connection:
        before = kept(connection)
        counting.recount(connection, load(connection, study.id, lock=True))
        assert before == kept(connection)


def test_an_import_and_its_undoing_are_all_or_nothing_while_taps_arrive(
    site, manager, study, before_steps
):
    sights = []

    def tap_and_look(_):
        study.record(Working=1)
        sights.append((seen(site, study), "Cleaning" in study.counts()))

    before_steps(tap_and_look)
    assert manager.import_file(FILE, study, **COLUMNS)["done"] == "Imported 12 observations."
    assert sights[:5] == [({0}, False)] * 5 and seen(site, study) == {12}
    assert_equal_to_a_recount(site, study)
    imported = len(sights)
    manager.undo_latest_import(study)
    assert sights[imported:] == [({12}, True)] * 2 + [({0}, False)] * 3
    assert stored(site, observation_tables.observations) == study.summary()["n"] == len(sights)
    assert_equal_to_a_recount(site, study)


def test_a_tap_in_one_of_the_imports_rounds_is_counted_with_it(site, manager, study, before_steps):
    other, round_id = ApiStudy(manager.http), str(uuid4())
    other.send([other.tap("Waiting", round_id=round_id) for _ in range(3)])

    def tap_before(switch):
        return lambda at: at == switch and study.send([study.tap("Working", round_id=round_id)])

    before_steps(tap_before(2))
    assert "done" in manager.import_file(other.csv().encode(), study)
    assert study.counts() == {"Working": 1, "Waiting": 3}
    assert_equal_to_a_recount(site, study)
    before_steps(tap_before(1))
    manager.undo_latest_import(study)
    assert study.counts() == {"Working": 2, "Waiting": 0}
    assert_equal_to_a_recount(site, study)


def test_a_change_of_set_up_stops_an_import_and_keeps_its_file(site, manager, study, before_steps):
    def move(at):
        if at == 2:
            with site.database.write() as connection:
                connection.execute(update(tables.studies).values(timezone="Asia/Tokyo"))

    before_steps(move)
    assert "was changed during the import" in manager.import_file(FILE, study)["detail"]
    assert (stored(site, observation_tables.observations), stored(site, tables.uploads)) == (0, 1)


def test_a_second_import_is_refused_until_the_first_has_ended(manager, study, before_steps):
    replies = []
    before_steps(lambda at: at == 1 and replies.append(manager.import_file(FILE, study)))
    manager.import_file(FILE, study)
    assert "busy with another long job" in replies[0]["detail"] and study.summary()["n"] == 12


@contextmanager
def killed(site, before_steps, last):
    """No step from `last` on is taken. Afterwards another server finds the lease run out."""

    def die(at):
        if at >= last:
            raise KilledError

    before_steps(die)
    yield
    before_steps(lambda _: None)
    steps.finish_abandoned(site.database)
    assert stored(site, tables.jobs) == 1
    with site.database.write() as connection:
        connection.execute(update(tables.jobs).values(held_until=clock.now() - steps.LEASE))
    steps.finish_abandoned(site.database)
    assert stored(site, tables.jobs) == 0


def test_an_import_that_is_killed_at_any_step_leaves_nothing(site, manager, study, before_steps):
    for last, into in itertools.product(range(5), (study, None)):
        with killed(site, before_steps, last):
            with pytest.raises(KilledError):
                manager.import_file(FILE, into)
            assert seen(site, study) == {0} and backed_up(site, "studies") == 1
            assert len(manager.http.get("/api/v1/studies").json()) == 1
        assert (stored(site, observation_tables.observations), stored(site, tables.studies)) == (
            0,
            1,
        )
    assert "done" in manager.import_file(FILE, study)


def test_an_undoing_that_is_killed_is_whole_or_not_begun(site, manager, study, before_steps):
    manager.import_file(FILE, study, **COLUMNS)
    for last, left in ((1, 12), (3, 0)):
        with killed(site, before_steps, last):
            with suppress(KilledError):
                manager.undo_latest_import(study)
            assert seen(site, study) == {left}
        assert stored(site, observation_tables.observations) == left
        assert_equal_to_a_recount(site, study)


def test_a_deletion_that_is_killed_stays_out_of_sight_and_is_finished(
    site, manager, study, before_steps
):
    other = ApiStudy(manager.http)
    other.record(Working=2)
    study.record(Working=12)
    study.schedule()
    site.observer(study)
    with killed(site, before_steps, 1):
        manager.submit(f"{study.url}/delete", confirm="Line 1")
        assert stored(site, observation_tables.observations) == 9
        assert manager.http.get(study.api).status_code == 404
        assert [one["id"] for one in manager.http.get("/api/v1/studies").json()] == [other.id]
        assert [backed_up(site, one) for one in ("observations", "rounds", "devices")] == [2, 0, 0]
    left = [
        stored(site, one)
        for one in (tables.studies, observation_tables.observations, tables.rounds)
    ]
    assert left == [1, 2, 0]


def test_an_upload_is_kept_in_parts_that_go_with_it(site, manager, study, monkeypatch):
    monkeypatch.setattr(uploads, "PART_BYTES", 100)
    address = manager.upload(FILE, study)
    assert stored(site, tables.upload_parts) == (len(FILE) - 1) // 100
    assert "Imported 12 observations." in manager.submit(address, study=study.id).text
    assert stored(site, tables.upload_parts) == 0


def test_an_upload_that_lacks_a_part_is_not_imported(site, manager, study, monkeypatch):
    monkeypatch.setattr(uploads, "PART_BYTES", 100)
    address = manager.upload(FILE, study)
    with site.database.write() as connection:
        connection.execute(tables.upload_parts.delete().where(tables.upload_parts.c.number == 2))
    assert "Upload it again" in manager.refusal(address, study=study.id)


def test_whoever_waits_for_the_write_lock_comes_before_the_next_step():
    turns, order = FairLock(), []

    def write(who):
        assert turns.acquire(60)
        order.append(who)
        turns.release()

    assert turns.acquire(60) and not turns.acquire(0)
    tap = threading.Thread(target=write, args=["tap"])
    tap.start()
    wait_for(lambda: len(turns._queue) == 2)
    turns.release()
    write("step")
    tap.join()
    assert order == ["tap", "step"]


@pytest.mark.parametrize("change", ["time zone", "groups", "working time"])
def test_a_large_study_is_counted_again_while_taps_arrive(
    site, manager, study, monkeypatch, change
):
    monkeypatch.setattr(recounting, "MOST_AT_ONCE", 5)
    round_id, count = str(uuid4()), counting.count
    study.record(Working=6, Waiting=3)
    study.send([study.tap("Waiting", "Press", round_id=round_id)])

    def count_and_tap(snapshot, planned):
        totals = count(snapshot, planned)
        with site.database.read() as connection:
            old = load(connection, study.id)
        assert (old.timezone, old.plan, old.group_keys) == ("UTC", None, {})
        study.send([study.tap("Working", "Lathe", round_id=round_id), study.tap("Waiting")])
        return totals

    def regroup(connection, locked):
        edits = [ActivityEdit(id=one.id, name=one.name, group="All") for one in locked.activities]
        edit_activities(connection, locked, edits, "manager")

    def move(connection, locked):
        details = setup.Details(title="T", timezone="Asia/Tokyo")
        setup.edit(connection, locked, details, "manager", zone_since=clock.EPOCH)

    with monkeypatch.context() as patch:
        patch.setattr(counting, "count", count_and_tap)
        patch.setattr(
            counting.updating, "_count_and_settle", lambda *_: pytest.fail("Under the lock")
        )
        if change == "working time":
            study.schedule()
        else:
            recounting.change(site.database, study.id, regroup if change == "groups" else move)
    assert study.counts() == {"Working": 7, "Waiting": 5}
    assert_equal_to_a_recount(site, study)
    with site.database.read() as connection:
        assert load(connection, study.id).touched is None


def test_a_tap_whose_id_is_in_an_unfinished_import_is_not_lost_with_it(
    site, manager, study, before_steps
):
    other = ApiStudy(manager.http)
    tap = study.tap("Working", id=other.record(Working=1, Waiting=2)[1]["id"])

    def tap_and_die(at):
        if at == 1:
            assert study.send([tap])[0]["status"] == "recorded"
            raise KilledError

    before_steps(tap_and_die)
    with pytest.raises(KilledError):
        manager.import_file(other.csv().encode(), study)
    assert [row["id"] for row in study.rows()] == [tap["id"]]
    assert stored(site, observation_tables.observations) == 4
    assert_equal_to_a_recount(site, study)


@pytest.mark.slow
def test_a_server_that_was_killed_in_an_import_sweeps_it_when_it_starts(tmp_path):
    url = f"sqlite:///{tmp_path / 'site.db'}"
    with Server(url, tmp_path) as server, closing(Database(url)) as database:
        http, site = server.signed_in(), SimpleNamespace(database=database)
        study, file = ApiStudy(http), {"file": ("a.csv", b"activity\n" + b"Waiting\n" * 100_000)}
        address = http.post("/uploads", files=file).headers["HX-Redirect"]
        with http.stream("POST", address, data={"study": study.id}) as progress:
            lines = progress.iter_lines()
            assert "part" in next(lines)
            study.record(Working=1)
            server.kill()
        assert stored(site, observation_tables.observations) > 5000
        server.start()
        wait_for(lambda: not stored(site, tables.jobs))
        assert stored(site, observation_tables.observations) == 1
        assert study.counts() == {"Working": 1, "Waiting": 0}

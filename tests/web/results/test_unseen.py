"""Rounds that are partly done, subjects that come and go, and totals that cover rounds."""

import gzip
import sqlite3
from contextlib import closing
from datetime import UTC, datetime, timedelta
from pathlib import Path
from uuid import uuid4

import pytest

from app import clock
from app.store.migrate import open_database
from app.studies.storage import load
from tests.support.site import EVERY_DAY, ApiStudy

CREW = ("Press", "Lathe", "Mill", "Saw")
PAST = {"first_day": "2026-03-02", "last_day": "2026-03-02", "rounds_per_shift": 5}


@pytest.fixture
def database_url(new_database_url):
    return new_database_url("sqlite", migrated=True)


@pytest.fixture
def crew(manager):
    return ApiStudy(manager.http, subjects=CREW)


def taps(study, due, subjects, activity="Working"):
    return [study.tap(activity, name, due[1], round_id=due[0]) for name in subjects]


def skip(study, due, subject, reason=""):
    where = {"round_id": due[0], "subject_id": study.subjects.get(subject)}
    return where | {"kind": "visit", "observed_at": due[1].isoformat(), "skipped": reason}


def progress(study):
    names = ("progress", "subjects_seen", "subjects_skipped", "subjects_expected")
    return [" ".join(row[name] for name in names) for row in study.rows("schedule")]


def at(monkeypatch, instant):
    monkeypatch.setattr(clock, "now", lambda: instant)


def totals(study, working, waiting=0):
    return dict(
        zip((f"total.{key}" for key in study.activities.values()), (working, waiting), strict=True)
    )


@pytest.mark.parametrize("anonymous", [False, True])
def test_the_response_rate_counts_subjects(site, manager, anonymous):
    study = ApiStudy(manager.http, subjects=CREW, anonymous=anonymous)
    a, b, c, d, _ = study.schedule(**PAST)
    site.observer(study).deliver(
        *taps(study, a, CREW), skip(study, a, "Saw"),
        *taps(study, b, CREW[:1]),
        *taps(study, c, CREW[:3], "Waiting"), skip(study, c, "Saw"), skip(study, c, "Saw"),
        *(skip(study, d, name) for name in CREW),
    )  # fmt: skip
    assert progress(study) == [
        *("done 4 0 4", "partly_done 1 0 4", "partly_done 3 1 4", "missed 0 4 4", "missed 0 0 4")
    ]
    assert [row["outcome"] for row in study.rows("schedule")] == ["done"] * 3 + ["missed"] * 2
    for tab in ("schedule", "observers", "trust", "report"):
        assert "Response rate 40% Looks made 8 of 20" in manager.read(f"{study.url}/{tab}")
    # Waiting is 3 of 8, and 12 looks are lacking: from 3 to 15 of 20.
    assert "Waiting 15.0% 37.5% 75.0%" in manager.read(f"{study.url}/trust")
    assert "Only 8 of the 20 looks" in manager.read(study.url)


def test_a_round_that_is_still_walked_is_not_partly_done(site, crew, manager, monkeypatch):
    due = crew.schedule(**PAST)[0]
    observer = site.observer(crew)
    for minutes, subject in ((1, "Press"), (20, "Lathe")):
        now = due[1] + timedelta(minutes=minutes)
        at(monkeypatch, now)
        observer.deliver(*taps(crew, (due[0], now), [subject]))
        assert progress(crew)[0].startswith("begun")
        assert "Response rate" not in manager.read(f"{crew.url}/schedule")
        at(monkeypatch, now + timedelta(minutes=6))
        assert progress(crew)[0].startswith("partly_done")


def test_adding_retiring_and_bringing_back_subjects_leaves_the_past(study, manager, monkeypatch):
    rounds = study.schedule(**PAST)
    lathe = {"subject.1.id": study.subjects["Lathe"], "subject.1.name": "Lathe"}
    changes = {"subject.1.name": "Mill"}, lathe | {"subject.1.retired": "on"}, lathe
    for (_, due), change in zip(rounds, changes, strict=False):
        at(monkeypatch, due + timedelta(seconds=1))
        manager.submit(f"{study.url}/subjects", change)
    assert [row["subjects_expected"] for row in study.rows("schedule")] == list("23233")


def test_a_subject_that_is_often_skipped_is_named_with_reasons_and_effect(site, study, manager):
    rounds, observer = study.schedule(**PAST), site.observer(study)
    for due in rounds:
        observer.deliver(*taps(study, due, ["Press"]))
    observer.deliver(*taps(study, rounds[0], ["Lathe"], "Waiting"))
    observer.deliver(*(skip(study, due, "Lathe", "Door locked") for due in rounds[:4]))
    said = manager.read(f"{study.url}/trust")
    assert "Lathe Often 4 of 5 Door locked (3), not reached (1)" in said
    # Waiting is 1 of 6. With Lathe's four other looks it would be 5 of 10.
    assert "would be 50.0%, against" in said
    assert "“Lathe” was not seen in 4 of the last 5" in manager.read(study.url)
    assert "Lathe" not in site.viewer(study).read(f"/wall/{study.id}")


def test_a_pilot_that_is_set_aside_takes_its_skips_along(site, manager):
    study = ApiStudy(manager.http, subjects=CREW, pilot=True)
    due, observer = study.schedule(**PAST)[0], site.observer(study)
    observer.deliver(skip(study, due, "Saw"))
    manager.submit(f"{study.url}/pilot", decision="set_aside")
    observer.deliver(skip(study, due, "Mill"))
    assert [row["status"] for row in study.rows("visits")] == ["pilot"] * 2
    assert progress(study)[0] == "cancelled 0 0 4"


def test_totals_cover_the_rounds_they_name_until_they_are_undone(crew, manager):
    ids, url = [key for key, _ in crew.schedule(**PAST)], f"{crew.url}/paper/totals"
    assert "too few for 3 rounds" in manager.refusal(url, totals(crew, 2), round_id=ids[:3])
    assert "not among" in manager.refusal(url, totals(crew, 2), round_id=str(uuid4()))
    assert "that day" in manager.refusal(url, totals(crew, 2), round_id=ids[0], day="2026-03-09")
    manager.submit(url, totals(crew, 7, 3), round_id=ids[:3])
    assert progress(crew)[:4] == ["done 4 0 4", "done 4 0 4", "partly_done 2 0 4", "missed 0 0 4"]
    assert "typed in before" in manager.refusal(url, totals(crew, 4), round_id=ids[0])
    manager.submit(url, totals(crew, 7, 3), all_rounds=" ".join(ids[2:]))
    assert progress(crew) == ["done 4 0 4"] * 5
    manager.undo_latest_import(crew)
    manager.undo_latest_import(crew)
    assert progress(crew) == ["missed 0 0 4"] * 5


def test_totals_of_one_shift_count_as_seen_in_it_and_are_no_single_round(site, crew, manager):
    hours = (("06:00", "14:00"), ("22:00", "06:00"))
    shifts = [{"weekdays": EVERY_DAY, "start": start, "end": end} for start, end in hours]
    ids, url = [key for key, _ in crew.schedule(**PAST, shifts=shifts)], f"{crew.url}/paper/totals"
    manager.submit(url, totals(crew, 8), round_id=ids[4:6])
    assert len(crew.summary()["week"]["unseen_shifts"]) == 2
    manager.submit(url, totals(crew, 10, 6), round_id=ids[6:])
    week = crew.summary()["week"]
    assert (week["unseen_shifts"], week["days"]) == (["06:00–14:00"], 1)
    by_shift = crew.http.get(f"{crew.api}/breakdown", params={"by": "shift"}).json()["rows"]
    assert {row["by"]: row["n"] for row in by_shift} == {"22:00–06:00": 16, None: 8}
    with site.database.read() as connection:
        assert load(connection, crew.id).totals.rounds == 24


@pytest.mark.parametrize("anonymous", [False, True])
def test_with_no_subjects_the_later_of_two_tablets_is_a_second_look(site, manager, anonymous):
    study = ApiStudy(manager.http, anonymous=anonymous)
    (key, due), other, *_ = study.schedule(**PAST)
    site.observer(study).deliver(*taps(study, (key, due), [None]))
    later = key, due + timedelta(seconds=9)
    site.observer(study, "B").deliver(*taps(study, later, [None], "Waiting"))
    assert study.counts() == {"Working": 1, "Waiting": 0}
    assert "Working Waiting 1" in manager.read(f"{study.url}/trust")
    study.send(taps(study, other, [None] * 3))
    assert study.counts() == {"Working": 4, "Waiting": 0}


@pytest.mark.parametrize("study_id", [1, 2], ids=["named", "anonymous"])
def test_stored_subjects_get_their_dates_from_the_rounds_that_saw_them(tmp_path, study_id):
    stored = Path(__file__).parents[2] / "store" / "formats" / "0001" / "database.gz"
    (file := tmp_path / "old.db").write_bytes(gzip.decompress(stored.read_bytes()))
    with closing(sqlite3.connect(file)) as old, old:
        added = "INSERT INTO subjects (study_id, name, retired) VALUES (?, 'Added', 0)"
        old.execute(added, [study_id])
        old.execute("UPDATE subjects SET retired = 1 WHERE name = 'Lathe'")
    with closing(open_database(f"sqlite:///{file}")) as database, database.read() as connection:
        study = load(connection, study_id)
    during, after = (datetime(2026, month, 28, tzinfo=UTC) for month in (3, 4))
    assert [one.name for one in study.subjects if one.present_at(during)] == ["Press", "Lathe"]
    assert [one.name for one in study.subjects if one.present_at(after)] == ["Press", "Added"]

import random
from collections import Counter
from datetime import timedelta
from uuid import uuid4

import pytest
from sqlalchemy import select

from app.store.observation_tables import observations
from app.studies import devices
from app.studies.storage import load
from tests.support.counts import count_study, walk
from tests.support.respondents import Office
from tests.support.site import START, ApiStudy

YES = {"move_figures": "yes"}


@pytest.fixture
def line(manager):
    return ApiStudy(manager.http, ["Working", "Waiting", "Idle"], ["Press", "Lathe", "Saw"])


def _ids(study, name):
    which = "activities" if name in study.activities else "subjects"
    return which, getattr(study, which)


def merging(study, name, into):
    which, ids = _ids(study, name)
    return f"{study.url}/settings/merge", {"list": which, "merge": ids[name], "into": ids[into]}


def undoing(study, name):
    which, ids = _ids(study, name)
    return f"{study.url}/settings/merge/undo", {"list": which, "merged": ids[name]}


def seen(study, *looks):
    """One round of (subject, activity)."""
    round_id = str(uuid4())
    taps = [study.tap(activity, subject, round_id=round_id) for subject, activity in looks]
    study.send(taps)
    return taps


def test_a_merge_of_activities_is_previewed_logged_and_undone(line, manager):
    taps = line.record(Working=70, Waiting=20, Idle=10)
    before = line.summary(), line.csv()
    assert "Idle" in manager.read(f"{line.url}/time", by="hour")
    said = manager.refusal(*merging(line, "Idle", "Waiting"))
    assert "Share of “Waiting”: from 20.0% to 30.0%." in said
    assert (line.summary(), line.csv()) == before

    manager.submit(*merging(line, "Idle", "Waiting"), **YES)
    assert line.counts() == {"Working": 70, "Waiting": 30}
    assert "Idle" not in manager.read(f"{line.url}/time", by="hour")
    assert "already merged" in manager.refusal(*merging(line, "Idle", "Waiting"), **YES)
    report = manager.read(f"{line.url}/report")
    assert "Merged the activity “Idle” into “Waiting”, after 100 observations." in report
    idle = next(tap for tap in taps if tap["activity_id"] == line.activities["Idle"])
    assert "Before a merge Idle" in manager.read(f"{line.url}/observations/{idle['id']}")
    assert line.send([idle])[0]["status"] == "duplicate"

    assert "from 30.0% to 20.0%" in manager.refusal(*undoing(line, "Idle"))
    manager.submit(*undoing(line, "Idle"), **YES)
    assert (line.summary(), line.csv()) == before
    assert "already undone" in manager.refusal(*undoing(line, "Idle"), **YES)


def test_taps_and_files_that_name_a_merged_one_count_and_go_back_with_it(line, manager, site):
    tablet = site.observer(line)
    manager.submit(*merging(line, "Idle", "Waiting"), **YES)
    manager.submit(*merging(line, "Saw", "Press"), **YES)
    assert tablet.statuses(line.tap("Idle", "Saw", round_id=str(uuid4()))) == ["recorded"]
    manager.import_file("subject,activity\nSaw,Idle\nSaw,Idle\n", line)
    assert [(row["subject"], row["activity"]) for row in line.rows()] == [("Press", "Waiting")] * 3
    for name in ("Idle", "Saw"):
        manager.submit(*undoing(line, name), **YES)
    assert [(row["subject"], row["activity"]) for row in line.rows()] == [("Saw", "Idle")] * 3


def test_an_undo_leaves_a_later_correction_alone(line, manager):
    (tap,) = line.record(Idle=1)
    manager.submit(*merging(line, "Idle", "Waiting"), **YES)
    change = {"activity_id": line.activities["Working"], "reason": "A slip"}
    manager.submit(f"{line.url}/observations/{tap['id']}", change)
    manager.submit(*undoing(line, "Idle"), **YES)
    assert line.counts() == {"Working": 1, "Waiting": 0, "Idle": 0}


def test_of_two_merged_subjects_in_one_round_the_earlier_look_counts(line, manager):
    seen(line, ("Saw", "Idle"), ("Press", "Working"))
    seen(line, ("Saw", "Waiting"), ("Lathe", "Working"))
    said = manager.refusal(*merging(line, "Saw", "Press"))
    assert "Both were seen in 1 round." in said and "that count: from 4 to 3." in said
    assert "Observations of “Press”: from 1 to 2." in said
    manager.submit(*merging(line, "Saw", "Press"), **YES)
    assert line.counts() == {"Working": 1, "Waiting": 1, "Idle": 1}
    manager.submit(*undoing(line, "Saw"), **YES)
    assert line.counts() == {"Working": 2, "Waiting": 1, "Idle": 1}


def test_a_merge_of_subjects_leaves_past_rounds_done(line, manager):
    round_id, due = line.schedule()[0]
    line.send([line.tap("Working", one, due, round_id=round_id) for one in ("Saw", "Lathe")])
    manager.submit(*merging(line, "Saw", "Press"), **YES)
    first = line.rows("schedule")[0]
    assert (first["progress"], first["subjects_expected"]) == ("done", "2")
    manager.submit(*undoing(line, "Saw"), **YES)
    first = line.rows("schedule")[0]
    assert (first["progress"], first["subjects_expected"]) == ("partly_done", "3")


def test_a_tablet_that_had_the_merged_subject_gets_the_one_that_stays(line, manager, site):
    site.observer(line)
    with site.database.write() as connection:
        study = load(connection, line.id)
        (tablet,) = devices.joined(connection, study)
        devices.assign(connection, study, tablet.id, [line.subjects["Saw"]], [])
    manager.submit(*merging(line, "Saw", "Press"), **YES)
    with site.database.read() as connection:
        (tablet,) = devices.joined(connection, load(connection, line.id))
    assert tablet.subject_ids == [line.subjects["Press"]]


def test_the_counts_of_merged_areas_add_up_though_two_tablets_took_them(manager, site):
    study, round_id = count_study(manager), str(uuid4())
    activity = next(iter(study.activities))
    for area, people in (("Hall", 3), ("Yard", 2)):
        taps = [study.tap(activity, area, round_id=round_id) for _ in range(people)]
        site.observer(study, area).deliver(*taps)
    walk(study, str(uuid4()), START + timedelta(hours=1), Hall=0, Yard=1)
    manager.submit(*merging(study, "Yard", "Hall"), **YES)
    assert study.summary()["n"] == 6
    assert "Yard" not in manager.read(f"{study.url}/head-count")


def test_a_merged_person_is_asked_no_more_and_hands_over_their_moments(manager, site):
    office = Office(manager.http, site.database)
    past = office.moment("Desk B")
    office.send([office.tap(next(iter(office.activities)), "Desk B", round_id=past)])
    office.schedule(1, 2, rounds_per_shift=12, method="random")

    def owed():
        query = "SELECT subject_id FROM rounds WHERE outcome IS NULL"
        with site.database.read() as connection:
            return Counter(connection.exec_driver_sql(query).scalars())

    before, kept = owed(), office.subjects["Desk A"]
    assert before[kept] and len(before) == 2
    manager.submit(*merging(office, "Desk B", "Desk A"), **YES)
    assert office.stored_moment(past).subject_id == kept and owed() == {kept: before[kept]}
    for page in ("", "/people", "/schedule", "/report"):
        manager.read(office.url + page)
    manager.submit(*undoing(office, "Desk B"), **YES)
    assert owed() == before


def test_making_a_study_anonymous_erases_the_original_subjects(line, manager, site):
    seen(line, ("Saw", "Idle"), ("Lathe", "Working"))
    manager.submit(*merging(line, "Saw", "Press"), **YES)
    manager.submit(f"{line.url}/anonymous")
    line.send([line.tap("Idle", "Saw")])
    with site.database.read() as connection:
        assert set(connection.scalars(select(observations.c.original_subject_id))) == {None}
    for asked in (undoing(line, "Saw"), merging(line, "Lathe", "Press")):
        assert "anonymous" in manager.refusal(*asked, **YES)


def test_a_merge_that_makes_no_sense_says_why(line, study, manager):
    url, fields = merging(line, "Idle", "Idle")
    assert "two different" in manager.refusal(url, fields, **YES)
    for other in ("", study.activities["Working"]):
        assert "from the list" in manager.refusal(url, fields | {"into": other}, **YES)
    assert "at least two" in manager.refusal(*merging(study, "Working", "Waiting"), **YES)
    manager.submit(*merging(line, "Idle", "Waiting"), **YES)
    manager.submit(f"{line.url}/activities", {"activity.new.name": "idle"})
    assert "Rename that one first" in manager.refusal(*undoing(line, "Idle"), **YES)


def test_any_chain_of_merges_and_undos_counts_each_tap_where_its_chain_ends(manager):
    chance, names = random.Random(22), list("ABCDEF")
    study, into, tapped = ApiStudy(manager.http, names), {}, []

    def end(name):
        return end(into[name]) if name in into else name

    for _step in range(14):
        tapped += (new := chance.choices(names, k=4))
        study.send([study.tap(name) for name in new])
        left = [name for name in names if name not in into]
        if len(left) > 2 and (not into or chance.random() < 0.6):
            goes, into[goes] = chance.sample(left, 2)
            manager.submit(*merging(study, goes, into[goes]), **YES)
        else:
            del into[back := chance.choice(list(into))]
            manager.submit(*undoing(study, back), **YES)
        assert +Counter(study.counts()) == Counter(map(end, tapped))


def test_a_new_order_moves_no_figure_and_no_number_on_paper(manager):
    grouped = [{"name": name, "group": "Lost"} for name in ("Waiting", "Idle")]
    study = ApiStudy(manager.http, ["Working", *grouped], ["Press", "Saw"])
    study.record_rounds("Idle", "Working", [1, 3, 2, 0], 4)
    by_group = manager.read(f"{study.url}/time", level="groups")
    for which, ids in (("activities", study.activities), ("subjects", study.subjects)):
        # The first is left out, as by a page that was open before it was added.
        manager.submit(f"{study.url}/settings/order", list=which, id=[*ids.values()][:0:-1])
    again = manager.study_at(study.url)
    assert [*again.activities, *again.subjects] == ["Idle", "Waiting", "Working", "Saw", "Press"]
    said = manager.read(f"{study.url}/time", level="groups")
    assert Counter(said.split()) == Counter(by_group.split())
    assert "1 Working 2 Waiting 3 Idle" in manager.read(f"{study.url}/paper")
    copy = manager.study_at(manager.submit(f"{study.url}/copy").headers["HX-Redirect"])
    assert list(copy.activities) == list(again.activities)

from datetime import timedelta

import pytest

from tests.support.site import START, ApiStudy

GOAL = {"what": "activity:waiting", "direction": "cut", "goal": "20", "expected": "60"}


def observe(study, counts, size=400, first=0):
    """A day of single looks for each count of Waiting."""
    for day, count in enumerate(counts, first):
        names = ["Waiting"] * count + ["Working"] * (size - count)
        start = START + timedelta(day)
        study.send([study.tap(a, at=start + timedelta(minutes=at)) for at, a in enumerate(names)])


def test_an_unplanned_pair_is_judged_by_days_once_the_second_study_ends(manager):
    before, after = ApiStudy(manager.http), ApiStudy(manager.http)
    observe(before, [96, 132, 108, 150, 114])
    observe(after, [70, 98, 62, 104, 86], first=7)
    said = manager.read(f"{before.url}/compare", after=after.id, **GOAL)
    assert "No verdict yet" in said and "p =" not in said
    after.set_status("completed")
    said = manager.read(f"{before.url}/compare", after=after.id, **GOAL)
    assert "Not shown." in said and "p = 0.1697" in said and "only for the days" not in said


def test_a_follow_up_gets_one_verdict_at_its_planned_size(study, manager):
    observe(study, [40, 42, 38, 41, 39], 100)
    made = manager.submit(f"{study.url}/compare/follow-up", GOAL)
    twin = manager.study_at(made.headers["HX-Redirect"])
    assert "has 0 of" in manager.read(f"{twin.url}/compare")
    observe(twin, [10, 12, 9, 11], 100, first=7)
    said = manager.read(f"{twin.url}/compare")
    assert "No verdict yet" in said and "4 of 5 whole working days" in said
    observe(twin, [8], 100, first=11)
    verdict = manager.read(f"{twin.url}/compare")
    assert "Goal met. Waiting changed by −75.0%" in verdict and "50 of 500" in verdict

    observe(twin, [90, 95], 100, first=12)
    observe(study, [1, 2], 100, first=14)
    for one in (study, twin):
        said = manager.read(f"{one.url}/compare")
        assert said[said.index("Goal met") :] == verdict[verdict.index("Goal met") :]
    other = GOAL | {"goal": "30", "after": twin.id}
    assert "planned for another goal" in manager.read(f"{study.url}/compare", **other)


def test_a_follow_up_that_is_precise_before_its_planned_days_is_told_to_go_on(study, manager):
    observe(study, [40, 42, 38, 41, 39], 100)
    made = manager.submit(f"{study.url}/compare/follow-up", GOAL)
    twin = manager.study_at(made.headers["HX-Redirect"])
    observe(twin, [30, 30], 300, first=7)
    said = manager.read(twin.url)
    assert "Target met" not in said and not twin.summary()["target_met"]
    assert "2 of at least 5 whole days" in said and "needs 5 whole working days" in said
    assert "needs 3 more whole working days" in manager.read(f"{twin.url}/pages")
    observe(twin, [30, 30, 30], 300, first=9)
    assert "Target met" in manager.read(twin.url)


def test_no_activity_is_presumed(study, manager):
    study.record(Working=70, Waiting=30)
    said = manager.read(f"{study.url}/compare")
    assert "Choose the activity or group" in said and "It needs" not in said


def test_a_typical_week_weighs_the_shifts_on_both_sides(manager):
    shifts = [
        {"weekdays": [1, 2, 3, 4, 5], "start": start, "end": end}
        for start, end in (("08:00", "16:00"), ("16:00", "20:00"))
    ]
    before, after = (ApiStudy(manager.http, verdict_on="typical") for _ in range(2))
    for study, evening in ((before, 10), (after, 2)):
        study.schedule(1, 8, shifts=shifts)
        for day in range(5):
            at = START + timedelta(day)
            taps = [study.tap(a, at=at) for a in ["Waiting"] * 2 + ["Working"] * 8]
            names = ["Waiting", "Working"] * (evening // 2)
            study.send(taps + [study.tap(a, at=at + timedelta(hours=9)) for a in names])
    after.set_status("completed")
    # 20% for 40 hours and 50% for 20 hours both times, though fewer evenings were seen after.
    said = manager.read(f"{before.url}/compare", after=after.id, **GOAL)
    assert "35 of 100 30.0%" in said and "15 of 60 30.0%" in said


@pytest.mark.parametrize(
    ("size", "expected"), [(10, "Too little to tell"), (400, "No sign of change")]
)
def test_the_stability_check_reassures_only_where_it_could_see(study, manager, size, expected):
    observe(study, [size * 3 // 10] * 5, size)
    said = manager.read(f"{study.url}/trust")
    assert expected in said and ("No sign" in said) == (size == 400)
    assert f"On a usual day of {size} observations, the check would notice a change of" in said


def test_dated_totals_beyond_the_planned_size_are_left_out(study, manager):
    observe(study, [40, 42, 38, 41, 39], 100)
    made = manager.submit(f"{study.url}/compare/follow-up", GOAL)
    twin = manager.study_at(made.headers["HX-Redirect"])
    lines = [f"2026-03-{day},Waiting,10\n2026-03-{day},Working,90" for day in range(10, 17)]
    manager.import_file("\n".join(["date,activity,count", *lines]).encode(), twin)
    assert "50 of 500" in manager.read(f"{twin.url}/compare")

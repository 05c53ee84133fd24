"""Expected limits are SciPy's `binomtest`, or the worked values in `tests/stats/`."""

import math
from datetime import timedelta
from uuid import uuid4

import pytest
from scipy.stats import binomtest

from app import words
from tests.support.site import EVERY_DAY, START, ApiStudy


def limits(count, n):
    low, high = binomtest(count, n).proportion_ci()
    return f"{math.floor(low * 1000) / 10}% to {math.ceil(high * 1000) / 10}%"


@pytest.fixture
def grouped(manager):
    groups = {"Making": "", "Waiting": "Lost", "Searching": "Lost"}
    activities = [{"name": name, "group": group} for name, group in groups.items()]
    return ApiStudy(
        manager.http, activities, ["Press", "Lathe"], timezone="Asia/Tokyo", hourly_rate=30
    )


def test_a_group_has_limits_of_its_own_and_hours_and_cost(grouped, manager):
    grouped.schedule(1, 1, shifts=[{"weekdays": EVERY_DAY, "start": "09:00", "end": "19:00"}])
    grouped.record(Making=40, Waiting=35, Searching=25)
    # 7 days of 10 hours for 2 subjects are 140 hours.
    said = manager.read(f"{grouped.url}/time", level="groups")
    assert f"Lost 60 60.0% {limits(60, 100)} 84.0 69.6 to 97.6 2,520" in said
    assert said.index("Lost 60") < said.index("Making 40")
    grouped.send([grouped.tap("Waiting", at=START + timedelta(hours=5)) for _ in range(25)])
    said = manager.read(f"{grouped.url}/time", level="groups")
    assert f"Lost 85 68.0% {limits(85, 125)} 84.0 69.6 to 97.6" in said
    assert "belong to no shift are left out" in manager.read(f"{grouped.url}/worth")


def test_breakdowns_and_filters_use_the_studys_time_zone(grouped, manager, site):
    grouped.schedule(1, 1, shifts=[{"weekdays": EVERY_DAY, "start": "16:00", "end": "23:00"}])
    evening, night = START, START + timedelta(hours=8)
    site.observer(grouped).deliver(
        *(grouped.tap(a, "Press", evening) for a in ["Waiting"] * 3 + ["Making"] * 7)
    )
    grouped.send([grouped.tap("Waiting", "Lathe", night) for _ in range(5)])
    first = f"3 30.0% {limits(3, 10)} 10"
    for by, one, other in (
        ("subject", "Press", "Lathe"),
        ("day", "Mon 2 Mar 2026", "Tue 3 Mar 2026"),
        ("hour", "17:00–18:00", "01:00–02:00"),
        ("shift", "16:00–23:00", "Outside the shifts, or not known"),
        ("observer", "Observer A", "Not known"),
    ):
        said = manager.read(f"{grouped.url}/time", by=by, what="activity:waiting")
        assert f"{one} {first}" in said and f"{other} 5 100.0%" in said
    for filters in (
        {"hour": 17},
        {"last_day": "2026-03-02"},
        {"subject": grouped.subjects["Press"]},
        {"shift": "16:00–23:00"},
        {"observer": "Observer A"},
    ):
        assert "70.0% of 10 observations" in manager.read(f"{grouped.url}/time", **filters)
    assert "No observations match" in manager.read(f"{grouped.url}/time", hour=5)


def test_a_part_with_one_round_has_cautious_limits(study, manager):
    study.record_rounds("Waiting", "Working", [3], 10)
    one = study.summary()["activities"][1]["cautious"]
    said = manager.read(f"{study.url}/time", by="day", what="activity:waiting")
    assert one["upper"] > 0.9
    assert f"2026 3 30.0% {words.limits(one['lower'], one['upper'])} 10" in said


def test_a_day_that_differs_is_pointed_out(study, manager):
    for day, waiting in enumerate([20, 21, 19, 20, 22, 18, 45]):
        names = ["Waiting"] * waiting + ["Working"] * (100 - waiting)
        study.send([study.tap(name, at=START + timedelta(day)) for name in names])
    said = manager.read(f"{study.url}/trust")
    assert "2 daily shares are unusual" in said and "Sun 8 Mar 2026: Waiting was 45.0%" in said


def test_missed_rounds_leave_a_range_open(study, manager, site):
    rounds = study.schedule(-2, -2, rounds_per_shift=10)
    looks = (("Working", "Press"), ("Waiting", "Lathe"))
    study.send([study.tap(*look, due, round_id=key) for key, due in rounds[:8] for look in looks])
    study.record(Working=4)
    site.observer(study).deliver(
        {"kind": "miss", "round_id": rounds[9][0], "reason": "Called away"}
    )
    said = manager.read(f"{study.url}/trust")
    # 8 of 20 seen and 4 looks missed: from 8 to 12 of 24.
    assert "Response rate 80%" in said and "Waiting 33.3% 40.0% 50.0%" in said
    assert "Called away (1)" in said and "on time 16 80.0% Unscheduled 4 20.0%" in said


def test_second_looks_give_the_agreement_between_observers(study, manager, site):
    # Cohen's kappa by hand: agreement 0.7, and 0.5 by chance.
    pairs = [("Working", "Working")] * 20 + [("Waiting", "Waiting")] * 15
    pairs += [("Working", "Waiting")] * 5 + [("Waiting", "Working")] * 10
    rounds = [str(uuid4()) for _ in pairs]
    for place, name in enumerate(["Observer A", "Observer B"]):
        taps = (
            study.tap(pair[place], "Press", round_id=key)
            for pair, key in zip(pairs, rounds, strict=True)
        )
        site.observer(study, name).deliver(*taps)
    said = manager.read(f"{study.url}/trust")
    assert "Agreement 70% Beyond chance (Cohen's kappa) 0.40 Double looks 50" in said
    assert "Waiting Working 10 Working Waiting 5" in said


def test_repeated_samples_give_limits_from_their_spread(study, manager):
    study.schedule(-3, -1, method="repeated_systematic", repeats=4, rounds_per_shift=20)
    waiting = {}
    for row in study.rows("schedule"):
        waiting.setdefault(row["sample"], []).append(row)
    for rows, count in zip(waiting.values(), [6, 7, 8, 9], strict=True):
        names = ["Waiting"] * count + ["Working"] * (15 - count)
        study.send(
            [study.tap(a, round_id=row["round_id"]) for a, row in zip(names, rows, strict=True)]
        )
    # The shares' standard error is 0.04303, and t with 3 degrees of freedom is 3.182.
    assert "Waiting 50.0% 36.3% to 63.7%" in manager.read(f"{study.url}/trust")


def test_standard_time_uses_the_mean_rating_and_can_go_into_the_report(study, manager):
    study.send([study.tap("Working", rating=rating) for rating in [100, 120] * 42 + [None]])
    study.record(Waiting=15)
    inputs = {
        "activity_ids": study.activities["Working"],
        "hours": 8,
        "units": 420,
        "allowance": "15",
    }
    # 1.2289 at a share of 0.85, whose limits are 0.76469 and 0.91355. The mean rating is
    # 110 ± 2.1832 (t on 83 degrees of freedom), which widens 1.1055 to 1.3207 in quadrature.
    expected = "1.229 minutes a unit , between 1.103 and 1.324"
    assert expected in manager.read(f"{study.url}/standard-time", **inputs)
    manager.submit(f"{study.url}/standard-time", inputs)
    assert expected.replace(" ,", ",") in manager.read(f"{study.url}/report")
    assert expected in manager.read(f"{study.url}/standard-time")


@pytest.mark.parametrize(
    ("counts", "expected"),
    [
        ((302, 181), ["Goal met. Waiting changed by −40.1%", "p = 0.0004"]),
        ((452, 350), ["Not shown.", "p = 0.2970"]),
        ((302, 330), ["Goal missed. Waiting changed by +9.3%"]),
    ],
)
def test_before_and_after_gives_a_verdict(manager, counts, expected):
    before, after = studies = [ApiStudy(manager.http) for _ in counts]
    for study, count in zip(studies, counts, strict=True):
        manager.import_file(
            f"activity,count\nWaiting,{count}\nWorking,{1508 - count}".encode(), study
        )
    said = manager.read(f"{before.url}/compare", after=after.id, what="activity:waiting", goal="20")
    assert all(part in said for part in expected), said
    assert "This holds only for the days observed" in said and "are not known" in said


def test_the_follow_up_is_a_copy_that_runs_until_it_is_large_enough(study, manager):
    study.record(Waiting=302, Working=1206)
    goal = {"what": "activity:waiting", "direction": "cut", "goal": "20", "expected": "40"}
    twin = manager.study_at(
        manager.submit(f"{study.url}/compare/follow-up", goal).headers["HX-Redirect"]
    )
    needed = twin.summary()["required_n"]
    # Variances at the expected shares alone give 888; the score test's own is a little larger.
    assert 888 < needed < 1000 and twin.made["title"] == "Follow-up: Line 1"
    assert f"It needs {needed:,} observations" in manager.read(f"{study.url}/compare", **goal)


def test_the_report_has_method_seed_results_and_corrections(study, manager):
    study.schedule(seed=4711)
    tap = study.record(Working=40, Waiting=20)[0]
    manager.submit(
        f"{study.url}/observations/{tap['id']}/status", change="void", reason="Wrong line"
    )
    said = manager.read(f"{study.url}/report")
    for part in (
        "Seed 4711",
        limits(20, 59),
        "Wrong line",
        "Clopper-Pearson intervals",
        "rounds were missed",
    ):
        assert part in said


@pytest.mark.parametrize("n", [0, 1])
def test_every_view_opens_with_next_to_no_data(study, manager, n):
    study.record(Working=n)
    tabs = ["time?by=day", "trust", "pages", "report", "observations", "schedule", "paper", "files"]
    tabs += ["limits.svg", "pareto.svg", "stability.svg?what=activity:working"]
    assert [manager.get(f"{study.url}/{tab}").status_code for tab in tabs] == [200] * len(tabs)
    assert manager.get(f"{study.url}/compare").status_code == 200

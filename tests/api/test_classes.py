"""What activities count as, and the hours that give them a worth."""

from datetime import timedelta
from uuid import uuid4

import pytest
from scipy.stats import binomtest

from tests.support.site import START, ApiStudy

ACTIVITIES = [
    {"name": "Running", "counts_as": "productive"},
    {"name": "Set-up", "counts_as": "lost"},
    {"name": "Other"},
]
HOURS = {
    "subjects_are": "machines",
    "weekly_hours": 800,
    "weeks_a_year": 46,
    "full_time_hours": 37.5,
    "hourly_rate": 85,
}


def create(manager, **fields):
    body = {"title": "Shop", "activities": ACTIVITIES} | fields
    return manager.http.post("/api/v1/studies", json=body)


def test_classes_and_hours_are_given_back(manager):
    study = manager.http.get(f"/api/v1/studies/{create(manager, **HOURS).json()['id']}").json()
    assert [one["counts_as"] for one in study["activities"]] == ["productive", "lost", None]
    assert {name: study[name] for name in HOURS} == HOURS


def test_a_study_needs_none_of_them(manager):
    study = create(manager).json()
    assert [study[name] for name in HOURS] == ["people", None, 48, 40, None]


@pytest.mark.parametrize(
    "wrong",
    [
        {"subjects_are": "robots"},
        {"weekly_hours": 0},
        {"weeks_a_year": 60},
        {"full_time_hours": 0},
        {"activities": [{"name": "A", "counts_as": "waste"}, {"name": "B"}]},
    ],
)
def test_impossible_values_are_refused(calculator, wrong):
    assert create(calculator, **wrong).status_code == 422


def classify(manager, study, **chosen):
    form = {}
    for name, counts_as in chosen.items():
        key = study.activities[name]
        row = {"id": key, "was": "?", "counts_as": counts_as}
        form |= {f"activity.{key}.{field}": value for field, value in row.items()}
    return manager.post(f"{study.url}/settings/classes", form)


def test_single_looks_give_a_class_the_plain_limits(manager):
    study = ApiStudy(manager.http, [*ACTIVITIES, {"name": "Jam", "counts_as": "lost"}])
    study.record(Running=50, Other=20, Jam=10, **{"Set-up": 20})
    productive, lost = study.summary()["classes"]
    assert (productive["name"], productive["count"]) == ("productive", 50)
    assert (lost["name"], lost["count"], lost["share"]) == ("lost", 30, 0.3)
    assert (lost["lower"], lost["upper"]) == pytest.approx(binomtest(30, 100).proportion_ci())


@pytest.mark.parametrize("rule", ["adjusted", "cautious", "typical"])
def test_a_class_has_the_limits_of_one_activity_that_stood_for_it(manager, rule):
    """Half of the rounds come before the study is classed, and half after."""
    split = ApiStudy(manager.http, ["Work", "Jam", "Wait"], verdict_on=rule)
    whole = ApiStudy(manager.http, ["Work", "Lost"], verdict_on=rule)
    assert split.summary()["classes"] == []
    for day, (jam, wait) in enumerate([(1, 2), (0, 0), (3, 3), (2, 0), (0, 1), (1, 4)]):
        if day == 3:
            classify(manager, split, Work="productive", Jam="lost", Wait="lost")
        rest, at = ["Work"] * (8 - jam - wait), START + timedelta(day)
        losses = {split: ["Jam"] * jam + ["Wait"] * wait, whole: ["Lost"] * (jam + wait)}
        for study, lost in losses.items():
            round_id = str(uuid4())
            study.send([study.tap(name, at=at, round_id=round_id) for name in lost + rest])
    found, expected = split.summary()["classes"][1], whole.summary()["activities"][1][rule]
    assert (found["lower"], found["upper"]) == pytest.approx((expected["lower"], expected["upper"]))


def test_a_class_can_be_changed_and_taken_away(manager):
    study = ApiStudy(manager.http, ACTIVITIES)
    study.record(Running=5, Other=2, **{"Set-up": 3})
    classify(manager, study, Other="supporting", **{"Set-up": "supporting"})
    assert [one["count"] for one in study.summary()["classes"]] == [5, 5]
    classify(manager, study, Running="", Other="", **{"Set-up": ""})
    assert study.summary()["classes"] == []
    assert classify(manager, study, Other="waste").status_code == 422


def test_a_copy_and_the_summary_file_keep_the_classes(manager):
    study = ApiStudy(manager.http, ACTIVITIES, **HOURS)
    copy = manager.study_at(manager.submit(f"{study.url}/copy").headers["HX-Redirect"])
    assert [row["counts_as"] for row in copy.rows("summary")] == ["productive", "lost", ""]
    assert {name: copy.made[name] for name in HOURS} == HOURS


def test_a_form_that_does_not_name_the_classes_leaves_them(manager):
    study = ApiStudy(manager.http, ACTIVITIES)
    key = study.activities["Running"]
    form = {f"activity.{key}.id": key, f"activity.{key}.name": "Cutting"}
    manager.submit(f"{study.url}/activities", form)
    assert study.rows("summary")[0]["counts_as"] == "productive"


@pytest.mark.parametrize("table", ["observations", "summary"])
@pytest.mark.parametrize("kind", ["observe", "count"])
def test_an_export_brings_its_classes_into_a_new_study(manager, table, kind):
    study = ApiStudy(manager.http, [*ACTIVITIES, {"name": "=Jam", "counts_as": "lost"}], kind=kind)
    study.record(Running=5, Other=2, **{"Set-up": 3, "=Jam": 1})
    manager.import_file(study.csv(table).encode())
    newest = manager.http.get("/api/v1/studies").json()[0]
    assert newest["id"] != study.id
    found = {one["name"]: one["counts_as"] for one in newest["activities"]}
    assert found == {"Running": "productive", "Set-up": "lost", "=Jam": "lost", "Other": None}

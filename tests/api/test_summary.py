"""Expected values are published in Disney (2016), or worked independently with SciPy."""

import csv
from datetime import timedelta

import pytest
from pytest import approx

from tests.support.server import Server
from tests.support.site import START, ApiStudy, assert_nursing_by_category


def test_with_no_observations_there_are_no_limits_and_the_worst_case_is_needed(study):
    summary = study.summary()
    assert (summary["required_n"], summary["remaining_n"], summary["target_met"]) == (
        404,
        404,
        False,
    )
    assert [summary["activities"][0][key] for key in ("share", "lower", "upper")] == [None] * 3


def test_limits_are_clopper_pearsons(manager):
    study = ApiStudy(manager.http, confidence=0.9)
    study.record(Working=4, Waiting=16)
    working = study.summary()["activities"][0]
    assert (working["lower"], working["upper"]) == approx((0.071354, 0.401029), abs=1e-6)
    assert working["half_width"] == approx(0.201029, abs=1e-6)
    assert "adjusted" not in working


def test_none_of_n_and_all_of_n_have_limits_at_the_ends(study):
    study.record(Working=10)
    working, waiting = study.summary()["activities"]
    assert (waiting["lower"], waiting["upper"]) == approx((0, 0.308497), abs=1e-6)
    assert (working["lower"], working["upper"]) == approx((0.691503, 1), abs=1e-6)


def test_the_verdict_waits_for_the_end_of_a_page(manager):
    study = ApiStudy(manager.http, half_width=0.1)
    study.record(Working=49)
    assert [study.summary()[key] for key in ("required_n", "remaining_n", "target_met")] == [
        36,
        0,
        False,
    ]
    study.record(Working=1)
    assert study.summary()["target_met"]
    study.record(Waiting=30)
    assert study.summary()["target_met"] and study.summary()["remaining_n"] > 0


def test_a_late_arrival_gives_the_pages_that_it_would_have_given_in_time(study):
    study.record(Working=50)
    study.send([study.tap("Waiting", at=START - timedelta(hours=1))])
    page = study.http.get(f"{study.api}/pages/1").json()
    assert [one["count"] for one in page["activities"]] == [49, 1]
    for missing in (0, 2):
        assert study.http.get(f"{study.api}/pages/{missing}").status_code == 404


def test_rounds_of_several_subjects_get_adjusted_limits_that_govern(study):
    study.record_rounds("Waiting", "Working", [0, 1, 7, 2, 9, 3, 0, 6, 1, 1], 10)
    summary = study.summary()
    waiting = summary["activities"][1]
    adjusted = waiting["adjusted"]
    assert (waiting["lower"], waiting["upper"]) == approx((0.212406, 0.399815), abs=1e-6)
    assert (adjusted["lower"], adjusted["upper"]) == approx((0.101375, 0.576205), abs=1e-6)
    assert adjusted["design_effect"] == approx(4.8677, abs=1e-4)
    assert adjusted["required_n"] == approx(waiting["required_n"] * 100 / 15.805, abs=1)
    assert summary["required_n"] == adjusted["required_n"]


def test_a_single_round_never_meets_the_target(manager):
    study = ApiStudy(manager.http, half_width=0.1)
    study.record_rounds("Working", "Waiting", [100], 100)
    assert not study.summary()["target_met"]


def test_strict_stopping_computes_limits_at_the_higher_confidence(manager):
    study = ApiStudy(manager.http, strict=True)
    study.record(Working=10)
    assert study.summary()["confidence"] == 0.956
    assert study.summary()["activities"][0]["lower"] == approx(0.022**0.1)


def test_an_activity_has_its_own_target_or_none(manager):
    study = ApiStudy(
        manager.http,
        [
            {"name": "A", "target_kind": "relative", "target": 0.05 / 0.27},
            {"name": "B", "target_kind": "none"},
            {"name": "C", "target_kind": "absolute", "target": 0.1},
        ],
        half_width=0.01,
    )
    study.record(A=27, B=73)
    summary = study.summary()
    a, _, c = summary["activities"]
    assert (a["required_n"], a["textbook_n"], c["required_n"]) == (347, 303, 36)
    assert summary["required_n"] == 347


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"title": " "}, "Title is missing"),
        ({"activities": [{"name": "A"}]}, "at least two"),
        ({"activities": [{"name": "Idle"}, {"name": "idle "}]}, "Two activities are called"),
        ({"activities": [{"name": str(at)} for at in range(201)]}, "200"),
        ({"confidence": 95}, "Confidence"),
        ({"timezone": "Mars/Base"}, "time zone"),
    ],
)
def test_a_study_that_cannot_be_made_is_refused_with_the_cause(calculator, change, cause):
    body = {"title": "T", "activities": [{"name": "A"}, {"name": "B"}]} | change
    response = calculator.http.post("/api/v1/studies", json=body)
    assert response.status_code == 422 and cause in response.json()["detail"]
    assert calculator.http.get("/api/v1/studies").json() == []


@pytest.mark.slow
def test_the_nursing_study_sent_to_a_running_server(database_url, tmp_path, shared_file):
    with shared_file("nursing.csv").open() as file:
        seen = [
            row["category"] for row in csv.DictReader(file) if row["category"] not in ("", "NA")
        ]
    with Server(database_url, tmp_path) as server:
        study = ApiStudy(server.client(server.account()[1]), dict.fromkeys(seen))
        study.send([study.tap(name, at=START) for name in seen])
        pages = [study.http.get(f"{study.api}/pages/{k}").json() for k in range(1, 8)]
        assert [page["required_n"] for page in pages] == [402, 335, 328, 302, 311, 326, 318]
        assert [page["target_met"] for page in pages] == [False] * 6 + [True]
        assert_nursing_by_category(study.summary())

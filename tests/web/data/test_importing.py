import re

import pytest
from pytest import approx

from app.errors import Unavailable
from app.exchange import importing
from tests.support.site import ApiStudy

CLEAN = b"date,time,subject,activity\n13.01.2026,08:00,Saw,working \n13.01.2026,08:05,Press,Away\n"


def without_ids(summary):
    return summary | {"activities": {one["name"]: one | {"id": 0} for one in summary["activities"]}}


def test_a_file_goes_into_an_existing_study_by_name_and_can_be_undone(study, manager):
    study.record(Waiting=2)
    before = study.summary()
    assert "New to the study: Away" in manager.read(manager.upload(CLEAN, study))
    assert manager.import_file(CLEAN, study)["done"] == "Imported 2 observations."
    assert study.counts() == {"Working": 1, "Waiting": 2, "Away": 1}
    manager.undo_latest_import(study)
    assert study.summary() == before
    manager.import_file(CLEAN, study)
    assert not any(one["retired"] for one in study.http.get(study.api).json()["activities"])


def test_times_without_a_zone_are_the_studys(manager):
    study = manager.study_at(manager.import_file(CLEAN, timezone="America/New_York")["url"])
    assert study.rows()[0]["observed_at"] == "2026-01-13T08:00:00-05:00"


def test_the_same_file_a_second_time_is_noticed(study, manager):
    manager.import_file(CLEAN, study)
    assert "The same was already taken into “Line 1”" in manager.read(manager.upload(CLEAN))
    assert "Count it again" in manager.import_file(CLEAN, study)["detail"]
    assert study.summary()["n"] == 2
    manager.import_file(CLEAN, study, again="on")
    assert study.summary()["n"] == 4
    assert "export of this very study" in manager.read(manager.upload(study.csv().encode(), study))


@pytest.mark.parametrize(
    ("content", "question", "answer", "n"),
    [
        (
            b"date,activity\n03/04/2026,A\n05/04/2026,B",
            "day (dmy) or the month",
            {"date_order": "=mdy"},
            2,
        ),
        (
            b"action,category\nA,X\nB,Y",
            "which column holds the activity",
            {"activity_column": "=action"},
            2,
        ),
        (
            b"date,activity\n2026-01-05,A\n2026-02-30,B\n2026-01-06,C",
            "Row 3",
            {"bad_dates": "=skip_rows"},
            2,
        ),
        (
            b"date,activity\n2026-01-05,A\n2026-02-30,B\n2026-01-06,C",
            "2026-02-30",
            {"bad_dates": "=drop_dates"},
            3,
        ),
    ],
)
def test_what_the_file_does_not_settle_is_asked(manager, content, question, answer, n):
    assert question in manager.read(manager.upload(content))
    assert "Nothing was imported" in manager.import_file(content)["detail"]
    assert manager.http.get("/api/v1/studies").json() == []
    assert manager.study_at(manager.import_file(content, **answer)["url"]).summary()["n"] == n


def test_an_import_that_fails_halfway_leaves_nothing(study, manager, monkeypatch):
    def fail(*_, **__):
        raise Unavailable("The disk is full.")

    monkeypatch.setattr(importing.counting, "include", fail)
    assert "disk is full" in manager.import_file(CLEAN, study)["detail"]
    assert (study.counts(), study.rows("all-observations")) == ({"Working": 0, "Waiting": 0}, [])


def test_progress_comes_in_steps(manager):
    lines = manager.submit(
        manager.upload(b"activity\n" + b"A\nB\n" * 5000), title="T", half_width=5, confidence=95
    ).text
    assert re.findall(r'"part": ([\d.]+)', lines) == ["0.5", "1.0"]


def test_counts_without_times_are_in_the_results_and_on_no_page(manager):
    study = manager.study_at(
        manager.import_file(b"activity;count\nIdle;108\nBusy;292\nTotal;400")["url"]
    )
    summary = study.summary()
    assert [summary[key] for key in ("n", "pages_closed", "required_n", "target_met")] == [
        400,
        0,
        347,
        True,
    ]
    assert [(row["observed_at"], row["count"]) for row in study.rows()] == [
        ("", "108"),
        ("", "292"),
    ]
    assert study.rows("pages") == []


@pytest.mark.parametrize(
    "export",
    [
        "observations.csv",
        "observations.csv?style=excel_semicolon",
        "all-observations.csv",
        "workbook.xlsx",
    ],
)
def test_our_own_export_imports_to_the_same_summary_and_pages(manager, export):
    study = ApiStudy(manager.http, ["=1+1", "NA", "Total"], timezone="Europe/Berlin")
    study.record_rounds("=1+1", "NA", [0, 1, 7, 2, 9, 3, 0, 6, 1, 1], 11)
    voided = study.record(Total=12)[0]
    manager.submit(f"{study.url}/observations/{voided['id']}/status", change="void", reason="x")
    manager.import_file(b"activity,count\n=1+1,5", study)
    content = manager.get(f"{study.url}/{export}").content
    twin = manager.study_at(manager.import_file(content)["url"])
    for part in ("summary", "pages/1", "pages/2"):
        ours, theirs = (
            without_ids(one.http.get(f"{one.api}/{part}").json()) for one in (study, twin)
        )
        assert ours == theirs


def test_lists_of_activities_and_subjects_are_added(study, manager):
    for kind, content in (
        ("activities", "name;group\nworking;X\nRüsten;Support"),
        ("subjects", "Saw\npress"),
    ):
        files = {"file": ("list.csv", content.encode("cp1252"))}
        manager.send(
            "POST", f"{study.url}/lists", data={"list": kind}, files=files
        ).raise_for_status()
    made = ApiStudy.existing(study.http, study.id)
    assert [*made.activities, *made.subjects] == [
        "Working",
        "Waiting",
        "Rüsten",
        "Press",
        "Lathe",
        "Saw",
    ]


def test_the_nursing_study_gives_the_worked_adjusted_limits(manager, shared_file):
    content, rounds = shared_file("nursing.csv").read_bytes(), ["=day", "=time", "=ward"]
    study = manager.study_at(
        manager.import_file(content, activity_column="=category", round_columns=rounds)["url"]
    )
    adjusted = without_ids(study.summary())["activities"]["EDU"]["adjusted"]
    assert (adjusted["lower"], adjusted["upper"]) == approx((0.082652, 0.102406), abs=1e-6)
    assert "EDU 874 9.2% 8.2% to 10.3%" in manager.read(f"{study.url}/time")


@pytest.mark.parametrize(
    ("content", "fields"),
    [
        (b"activity\nA\x1b[0m\nB", {}),
        (b"activity,note\nA,\x07\nB,", {}),
        (b"A\x1b,B\n1,2\n3,4", {"layout": "=tallies"}),
        (b"A,of\n1,2\n3,4", {"count_column": "=A", "total_column": "=of", "rest_name": "\x1b"}),
    ],
)
def test_a_control_character_in_a_file_is_refused(calculator, content, fields):
    assert "control character" in calculator.import_file(content, **fields)["detail"]


def test_a_study_takes_a_thousand_million_and_no_more(study, manager):
    rounds = "".join(f"Working,30000000,{k}\nWaiting,70000000,{k}\n" for k in range(10))
    content = f"activity,count,tour\n{rounds}".encode()
    manager.import_file(content, study, round_columns="=tour")
    for tab in ("", "/time", "/trust", "/report", "/compare"):
        assert "Line 1" in manager.read(study.url + tab)
    assert "at most 1,000,000,000" in manager.import_file(CLEAN, study)["detail"]
    assert "add up to more" in manager.import_file(content + b"Working,1,0")["detail"]


def test_the_layouts_on_offer_are_named_once(manager):
    page = manager.read(
        manager.upload(b"place,start,people,posture\nA,0820,1,Sits\nB,0920,2,Lies\n")
    )
    assert "Several columns hold numbers" in page
    assert "(tallies)" not in page

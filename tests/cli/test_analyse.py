import json

import pytest
from pytest import approx

from tests.support.site import assert_nursing_by_category


@pytest.fixture
def analyse(snapread, tmp_path):
    def run(text, *options):
        (tmp_path / "study.csv").write_text(text, encoding="utf-8")
        return snapread("analyse", tmp_path / "study.csv", *options)

    return run


def test_a_clean_file_needs_no_database(analyse, tmp_path):
    status, printed, _ = analyse(
        "activity\n" + "[bold]等待\n" * 4 + "Busy\n" * 16, "--confidence", "0.9"
    )
    assert status == 0 and "[bold]等待" in printed and "7.1% to 40.2%" in printed
    assert not (tmp_path / "data").exists()


def test_the_json_is_what_an_import_gives(analyse, manager):
    lines = [f"2026-01-{28 - k % 20} 08:00,{'AB'[k < 20]},{k // 3}" for k in range(120)]
    text = "\n".join(["time,activity,tour", *lines])
    printed = json.loads(
        analyse(text, "--round-column", "tour", "--half-width", "0.1", "--json")[1]
    )
    imported = manager.import_file(text.encode(), round_columns="=tour", half_width="10")
    assert printed == manager.study_at(imported["url"]).summary()


@pytest.mark.parametrize(
    ("text", "options", "flag"),
    [
        ("date,activity\n03/04/2026,A", [], "--date-order"),
        ("action,category\nA,B\nC,D", [], "--activity-column"),
        ("date,activity\n2026-01-05,A\n2026-02-30,B\n2026-01-06,A", [], "--bad-dates"),
        ("Idle,Busy\n1,2\n3,4", [], "--tallies"),
        ("activity\nA", ["--round-column", "tour"], "--round-column"),
        ("activity\nA", ["--confidence", "95"], "--confidence"),
    ],
)
def test_a_question_names_its_flag(analyse, text, options, flag):
    status, printed, error = analyse(text, *options)
    assert (status, printed) == (1, "") and flag in error


def test_a_missing_file_is_named(snapread):
    assert snapread("analyse", "nothing.csv") == (
        1,
        "",
        "Error: nothing.csv: No such file or directory.",
    )


def test_the_nursing_study(snapread, shared_file):
    command = ["analyse", shared_file("nursing.csv"), "--activity-column", "category", "--json"]
    _, printed, notices = snapread(*command)
    assert_nursing_by_category(json.loads(printed))
    assert "Left out 286 rows" in notices
    rounds = [word for column in ("day", "time", "ward") for word in ("--round-column", column)]
    (edu,) = (
        a for a in json.loads(snapread(*command, *rounds)[1])["activities"] if a["name"] == "EDU"
    )
    assert (edu["adjusted"]["lower"], edu["adjusted"]["upper"]) == approx(
        (0.082652, 0.102406), abs=1e-6
    )


def test_a_tally_sheet_and_counts_out_of_a_total(snapread, shared_file):
    assert (
        json.loads(snapread("analyse", shared_file("sow-tallies.csv"), "--tallies", "--json")[1])[
            "n"
        ]
        == 29 * 97
    )
    columns = ["--count-column", "scans_inactive", "--total-column", "scans_activity_coded"]
    pigs = json.loads(snapread("analyse", shared_file("pig-scans.csv"), *columns, "--json")[1])
    assert (pigs["activities"][0]["count"], pigs["n"]) == (318, 2544)

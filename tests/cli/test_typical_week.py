"""Days and rounds of a file, through `analyse`, an import and the API.

The expected values are the worked ones of the methods, computed independently.
"""

import csv
import io
import json
import zipfile
from datetime import datetime, timedelta
from uuid import NAMESPACE_OID, uuid5

import pytest
from pytest import approx

from tests.support.site import START, ApiStudy

ROUND = ("day", "time", "ward")
NURSING = {
    "cautious": {"EDU": (0.082647, 0.102508), "PFLE": (0.202711, 0.222717)},
    "typical": {"EDU": (0.038228, 0.179775), "PFLE": (0.182548, 0.244949)},
}
FIVE_DAYS = (96, 132, 108, 150, 114)
FIVE_DAYS_LIMITS = approx((0.235177, 0.371316), abs=1e-6)
SHARED = "share a time but name no round"


def limits(summary, activity, kind):
    (found,) = (one[kind] for one in summary["activities"] if one["name"] == activity)
    return found["lower"], found["upper"]


def assert_nursing(summary):
    for kind, activities in NURSING.items():
        for name, expected in activities.items():
            assert limits(summary, name, kind) == approx(expected, abs=1e-6)
    assert (summary["n"], summary["week"]["days"]) == (9482, 7)


@pytest.fixture
def analyse(snapread, tmp_path):
    def run(text, *options):
        (tmp_path / "study.csv").write_text(text, encoding="utf-8")
        return snapread("analyse", tmp_path / "study.csv", *options)

    return run


@pytest.mark.slow
def test_nursing_through_analyse(snapread, shared_file):
    command = ["analyse", shared_file("nursing.csv"), "--activity-column", "category"]
    assert SHARED in snapread(*command)[2]
    command += ["--day-column", "day", *(f"--round-column={name}" for name in ROUND)]
    _, printed, notices = snapread(*command, "--json")
    summary = json.loads(printed)
    assert_nursing(summary)
    assert summary["target_met"] and SHARED not in notices
    assert not json.loads(snapread(*command, "--json", "--verdict-on", "typical")[1])["target_met"]
    table = snapread(*command)[1]
    assert "8.2% to 10.3%" in table and "3.8% to 18.0%" in table and "…" not in table


def test_nursing_through_an_import_and_its_export(manager, shared_file):
    imported = manager.import_file(
        shared_file("nursing.csv").read_bytes(),
        activity_column="=category",
        day_column="=day",
        round_columns=[f"={name}" for name in ROUND],
        verdict_on="typical",
    )
    study = manager.study_at(imported["url"])
    assert_nursing(study.summary())
    assert study.summary()["verdict_on"] == "typical"
    assert_nursing(manager.study_at(manager.import_file(study.csv().encode())["url"]).summary())


def test_nursing_through_a_running_server(server, shared_file):
    with shared_file("nursing.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if row["category"] not in ("", "NA")]
    with server.signed_in() as http:
        study = ApiStudy(http, sorted({row["category"] for row in rows}), verdict_on="typical")

        def tap(row):
            clock = datetime.strptime(row["time"] + "Z", "%H:%M%z").timetz()
            at = datetime.combine(START + timedelta(int(row["day"])), clock)
            key = uuid5(NAMESPACE_OID, "/".join(row[name] for name in ROUND))
            return study.tap(row["category"], at=at, round_id=str(key))

        study.send([tap(row) for row in rows])
        summary = study.summary()
    assert_nursing(summary)
    assert not summary["target_met"]


@pytest.mark.parametrize(
    "spellings",
    [
        [(f"{day}e0", f"0{day}.0") for day in range(1, 6)],
        [(day, f" {day.upper()}") for day in ("Mon", "Tue", "Wed", "Thu", "Fri")],
        [(f"2026-01-0{day} 08:00", f"2026-01-0{day} 09:00") for day in range(1, 6)],
    ],
)
def test_a_day_is_one_day_however_it_is_spelled(analyse, spellings):
    lines = [
        f"{a},Idle,{x}\n{b},Busy,{400 - x}" for (a, b), x in zip(spellings, FIVE_DAYS, strict=True)
    ]
    text = "\n".join(["when,activity,count", *lines])
    summary = json.loads(analyse(text, "--day-column", "when", "--json")[1])
    assert limits(summary, "Idle", "typical") == FIVE_DAYS_LIMITS


def test_the_named_days_of_a_tally_sheet_reach_every_export(manager):
    text = "\n".join(["nth,Idle,Busy", *(f"{k},{x},{400 - x}" for k, x in enumerate(FIVE_DAYS))])
    fields = {"layout": "=tallies", "day_column": "=nth", "verdict_on": "typical"}
    study = manager.study_at(manager.import_file(text.encode(), **fields)["url"])
    idle = study.rows("summary")[0]
    assert (float(idle["typical_lower"]), float(idle["typical_upper"])) == FIVE_DAYS_LIMITS
    workbook = study.http.get(f"{study.api}/workbook.xlsx").content
    chart = zipfile.ZipFile(io.BytesIO(workbook)).read("xl/charts/chart1.xml").decode()
    assert "typical week" in chart and "0.07131" in chart and "0.06482" in chart
    again = manager.study_at(manager.import_file(workbook)["url"])
    assert limits(again.summary(), "Idle", "typical") == FIVE_DAYS_LIMITS


def test_rows_with_no_day_and_rounds_that_span_days_are_reported(analyse):
    text = "day,tour,activity\n1,a,Idle\n2,a,Busy\n,b,Busy"
    notices = analyse(text, "--day-column", "day", "--round-column", "tour")[2]
    assert "leaves out 1 row with no day" in notices and "rounds start again each day" in notices


def test_a_slip_among_numbered_days_is_no_new_day(analyse):
    status, _, error = analyse("day,activity\n1,A\n#REF!,B\n2,B", "--day-column", "day")
    assert status == 1 and "Row 3" in error and "is not a number" in error


@pytest.mark.parametrize("flag", ["--day-column", "--verdict-on"])
def test_a_wrong_value_names_its_flag(analyse, flag):
    status, _, error = analyse("activity\nA\nB", flag, "nonsense")
    assert status == 1 and flag in error


def test_a_typical_week_with_no_days_says_what_it_needs(analyse):
    printed = analyse("activity\n" + "A\nB\n" * 300, "--verdict-on", "typical")[1]
    assert "--day-column" in printed and "Target met" not in printed


@pytest.mark.parametrize(
    ("times", "warned"),
    [
        (["2026-01-05 08:00", "2026-01-05 09:00", "2026-01-05 08:00"], True),
        (["08:00", "08:00", "09:00"], True),
        (["08:00", "09:00", "08:00"], False),
        (["2026-01-05"] * 3, False),
    ],
)
def test_shared_times_are_warned_of_before_an_import(analyse, calculator, times, warned):
    text = "\n".join(["time,activity", *(f"{time},Idle" for time in times)])
    assert (SHARED in analyse(text)[2]) == warned
    assert (SHARED in calculator.read(calculator.upload(text.encode()))) == warned
    assert SHARED not in analyse(text, "--round-column", "time")[2]

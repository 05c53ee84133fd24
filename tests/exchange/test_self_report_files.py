"""Files of self-reports go in and come out. Expected delays are worked out by hand."""

import json
from datetime import UTC, datetime
from uuid import uuid4
from zoneinfo import ZoneInfo

import pytest

from app.errors import Invalid
from app.files.mapping import Mapping, Question
from app.files.observations import read_observations
from app.files.tables.table import read_table
from tests.languages.test_files import download, sheets_of
from tests.support.respondents import Office
from tests.support.site import ApiStudy

REPORTS = (
    b"person,asked,answered,activity\n"
    b"Ann,2026-03-02 09:00,2026-03-02 09:00:40,Working\n"
    b"Bo,2026-03-02 09:00,2026-03-02 10:05,Waiting\n"
    b"Bo,2026-03-02 11:00,,Working\n"
)


def read(text, **given):
    table = read_table(text.replace(" / ", "\n").encode())
    return read_observations(table, Mapping(**given), ZoneInfo("Europe/Berlin"))


@pytest.mark.parametrize(
    ("text", "delays"),
    [
        (
            "date,beep,answered,activity / 2026-03-02,23:58,00:03,A / 2026-03-03,8:00,8:00,B",
            [300, 0],
        ),
        ("sent,submitted,activity / 13.03.2026 09:00,14.03.2026 09:00,A", [86_400]),
        ("asked,answered,activity / 2026-03-29 01:55,2026-03-29 03:05,A", [600]),
        ("asked,answered,activity / 2026-03-02T09:00Z,2026-03-02T10:01+01:00,A", [60]),
        ("date,time,answered at,activity / 2026-03-02,9:00,9:02,A", [120]),
    ],
)
def test_a_delay_is_the_time_that_passed_since_the_prompt(text, delays):
    assert [row.delay for row in read(text, kind="self_report").rows] == delays


@pytest.mark.parametrize(
    ("cell", "problem"),
    [
        ("2026-03-02 08:59", "before its prompt"),
        ("soon", "not a date"),
        ("2028-03-02 09:00", "year"),
    ],
)
def test_an_impossible_time_of_answer_is_asked_about(cell, problem):
    text = (
        f"asked,answered,activity / 2026-03-02 08:00,2026-03-02 08:01,A / 2026-03-02 09:00,{cell},B"
    )
    with pytest.raises(Question, match=f"Row 3: .*{problem}"):
        read(text, kind="self_report")
    for answer, delays in (("skip_rows", [60]), ("drop_delays", [60, None])):
        reading = read(text, kind="self_report", bad_delays=answer)
        assert [row.delay for row in reading.rows] == delays and "(row 3)" in reading.notices[0]


@pytest.mark.parametrize("kind", ["observe", "self_report"])
def test_late_answers_are_no_log_of_durations(kind):
    rows = (f"2026-03-02 {hour}:00,2026-03-02 {hour}:{hour * 3},A" for hour in range(10, 19))
    reading = read(" / ".join(["prompt start,answered end,activity", *rows]), kind=kind)
    assert [row.observed_at.minute for row in reading.rows] == [0] * 9


@pytest.mark.parametrize("rows", ["A,2 / B,1 / C,x", "A,✓ / B,12", "A,3 / B,xx / C,4"])
def test_a_tick_among_numbers_is_refused(rows):
    with pytest.raises(Invalid, match="not a whole number"):
        read(f"activity,count / {rows}")


@pytest.mark.parametrize("name", ["Čekání", "Příprava", "Měření", "Załadunek", "Mycie podłóg"])
def test_a_short_central_european_file_is_asked_about(name):
    with pytest.raises(Question, match="encoding"):
        read_table(f"activity\n{name}\nA".encode("cp1250"))


@pytest.mark.parametrize(
    "name", ["Arrêt première", "Køer på træ", "Reuniões", "Año 5 m³", "Lunedì"]
)
def test_a_western_file_is_not(name):
    assert read_table(f"activity\n{name}\nA".encode("cp1252")).preview(1) == [[name]]


def test_analyse_gives_the_worked_values_of_the_office_reports(snapread, shared_file):
    file = shared_file("office-reports.csv"), "--activity-column", "tool"
    status, printed, _said = snapread("analyse", *file)
    assert status == 0 and "67.5% to 72.0%" in printed and "prompt" not in printed
    _status, printed, said = snapread(
        "analyse", *file, "--answered-column", "answered_at", "--json"
    )
    computer = json.loads(printed)["activities"][0]
    assert [computer["lower"], computer["upper"]] == pytest.approx([0.675641, 0.719898], abs=1e-6)
    assert said.endswith("521 answers came more than 5 minutes after the prompt.\n")


def test_tallies_are_offered_only_where_they_are_a_choice(snapread, tmp_path):
    (tmp_path / "log.csv").write_text("activity,duration\nA,5\nB,40\nA,12")
    assert snapread("analyse", tmp_path / "log.csv")[2].endswith(
        "--layout rows: It is a sample: each row is one look"
    )


def test_self_reports_come_back_whole_from_their_own_exports(manager):
    said = manager.read(manager.upload(REPORTS) + "&kind=%3Dself_report")
    assert "3 observations" in said and "Columns that tell rounds" not in said
    study = manager.study_at(manager.import_file(REPORTS, kind="=self_report")["url"])
    rows = study.rows()
    assert [(row["observed_at"][11:16], row["round_id"], row["delay"]) for row in rows] == [
        *(("09:00", "", "40"), ("09:00", "", "3900"), ("11:00", "", "")),
    ]
    assert list(rows[0])[-2:] == ["study_kind", "delay"]
    for content in (study.csv().encode(), download(manager, f"{study.url}/workbook.xlsx", "de")):
        twin = manager.study_at(manager.import_file(content)["url"])
        assert [row | {"received_at": ""} for row in twin.rows()] == [
            row | {"received_at": ""} for row in rows
        ]

    assert "1 h 5 min" in manager.read(f"{study.url}/observations")
    moved = {"activity_id": study.activities["Working"], "subject_id": study.subjects["Bo"]}
    url = f"{study.url}/observations/{rows[0]['id']}"
    assert "another person" in manager.send("POST", url, data=moved | {"reason": "X"}).text
    assert "Pace rating" not in manager.read(url) and study.rows() == rows
    own = {"activity_id": study.activities["Waiting"], "subject_id": study.subjects["Ann"]}
    manager.submit(url, own, reason="Slip", rating="")
    assert study.rows()[0] == rows[0] | {"activity": "Waiting"}


def test_moments_are_exported_once_they_have_come_due(manager):
    study = ApiStudy(manager.http, subjects=("Ann", "Bo"), kind="self_report")
    drawn = study.schedule(-2, 2)
    due = [key for key, at in drawn if at <= datetime.now(UTC)]
    first = study.rows("moments")[0]
    at = datetime.fromisoformat(first["due_at"]).timestamp() + 90
    answer = study.tap(
        "Working", first["subject"], datetime.fromtimestamp(at, UTC), id=str(uuid4())
    )
    study.send([answer | {"round_id": first["round_id"]}])

    moments = study.rows("moments")
    assert [(row["outcome"], row["delay"]) for row in moments[:2]] == [
        *(("answered", "90"), ("unanswered", "")),
    ]
    for rows in (moments, study.rows("schedule")):
        assert set(due) <= {row["round_id"] for row in rows}
        assert max(datetime.fromisoformat(row["due_at"]) for row in rows) <= datetime.now(UTC)
    (response,) = study.rows("response")
    assert (response["answered"], float(response["median_delay"])) == ("1", 90)
    assert float(response["response_rate"]) == pytest.approx(1 / int(response["drawn"]))
    sheets = sheets_of(download(manager, f"{study.url}/workbook.xlsx", "en"))
    assert {"Moments", "Response"} <= sheets.keys() and "Schedule" not in sheets

    assert "1 person is not on the roster" in manager.read(
        manager.upload(REPORTS.replace(b"Bo", b"Cy"), study)
    )
    assert "Imported 3" in manager.import_file(REPORTS.replace(b"Bo", b"Cy"), study)["done"]
    people = manager.http.get(study.api).json()["subjects"]
    assert [one["name"] for one in people if not one["retired"]] == ["Ann", "Bo"]
    assert len(manager.http.get(f"{study.api}/schedule").json()["rounds"]) == len(drawn)


def test_an_anonymous_study_exports_no_moments_and_no_delays(manager):
    study = ApiStudy(manager.http, subjects="ABCDE", kind="self_report", anonymous=True)
    study.schedule(-2, 2)
    manager.import_file(REPORTS, study)
    assert study.rows("moments") == study.rows("schedule") == []
    assert [row["delay"] for row in study.rows()] == [""] * 3
    assert "moments.csv" not in manager.read(f"{study.url}/files")
    assert "Time withheld" in manager.read(f"{study.url}/observations")
    assert "Asked at" not in manager.read(f"{study.url}/observations/{study.rows()[0]['id']}")


def test_a_moment_in_the_schedule_expects_one_person(site, manager):
    office = Office(manager.http, site.database)
    link = office.link(office.moment())
    site.client().post(link, data={"activity": office.activities["Mail"]})
    office.moment("Desk B", minutes_ago=600)
    found = [(row["progress"], row["subjects_expected"]) for row in office.rows("schedule")]
    assert found == [("missed", "1"), ("done", "1")]

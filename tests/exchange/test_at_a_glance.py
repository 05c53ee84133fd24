"""The workbook's first sheet."""

import io
import zipfile
from uuid import uuid4

import openpyxl
from pytest import approx
from typer.testing import CliRunner

from app.cli import cli
from tests.support.site import ApiStudy


def download(study):
    return study.http.get(f"{study.api}/workbook.xlsx").raise_for_status().content


def first_sheet(study):
    return openpyxl.load_workbook(io.BytesIO(download(study))).active


def rows_named(sheet, name):
    return [row[:6] for row in sheet.iter_rows() if row[0].value == name]


def test_it_opens_on_percentages_with_limits_rounded_outwards_and_a_chart_in_view(manager):
    study = ApiStudy(manager.http, confidence=0.9)
    study.record(Working=16, Waiting=4)
    sheet = first_sheet(study)
    assert (sheet.title, sheet["A1"].value) == ("At a glance", "Line 1")
    (headings,), (waiting,) = rows_named(sheet, "Activity"), rows_named(sheet, "Waiting")
    assert [cell.value for cell in headings[2:]] == ["Count", "Share", "Lower limit", "Upper limit"]
    # Published for 4 of 20 at 90%: 0.071354 and 0.401029.
    assert [cell.value for cell in waiting[2:]] == approx([4, 0.2, 0.071, 0.402])
    assert {cell.number_format for cell in waiting[3:]} == {"0.0%"}
    (chart,) = sheet._charts
    assert chart.anchor._from.col == 0 and chart.anchor._from.row < 10
    assert chart.series[0].val.numRef.f.endswith(f"$D${waiting[0].row}")
    assert sheet.sheet_properties.pageSetUpPr.fitToPage


def test_it_has_the_classes_and_what_the_losses_are_worth(manager):
    """The worked case of 800 hours a week at 85: set-up takes 327 of 1,600 looks."""
    classes = {"Running": "productive", "Setup": "lost", "Other": "supporting"}
    activities = [{"name": name, "counts_as": own} for name, own in classes.items()]
    body = {"title": "Shop", "activities": activities, "weekly_hours": 800, "hourly_rate": 85}
    made = manager.http.post("/api/v1/studies", json=body | {"currency": "EUR"}).json()
    study = ApiStudy.existing(manager.http, made["id"])
    study.record(Running=770, Setup=327, Other=503)
    sheet = first_sheet(study)
    assert rows_named(sheet, "Productive")[0][3].value == approx(770 / 1600)
    share, worth = rows_named(sheet, "Setup")
    assert share[1].value == "Lost"
    assert (worth[1].value, worth[4].value) == approx((163.5, 163.5 * 85 * 48))
    assert worth[4].number_format == '"€"#,##0'


def test_names_stay_text_and_cannot_turn_a_sentence_round(manager):
    names = ["\u202eIdle", "=1+1", "<r><t>x</r>", "http://example.org", "{=2}"]
    study = ApiStudy(manager.http, names, title="<r>&</r>")
    study.record(**dict(zip(names, range(9, 0, -1), strict=False)))
    sheet = first_sheet(study)
    texts = [cell.value for row in sheet for cell in row if cell.data_type == "s"]
    assert {"<r>&</r>", "Idle", *names[1:]} <= set(texts) and "\u202e" not in "".join(texts)
    assert not any(cell.data_type == "f" or cell.hyperlink for row in sheet for cell in row)


def test_forty_activities_are_all_listed_on_one_page_and_the_largest_are_drawn(manager):
    counts = {f"Task {at}": at for at in range(1, 41)}
    study = ApiStudy(manager.http, counts)
    study.record(**counts)
    sheet = first_sheet(study)
    rows = [rows_named(sheet, name)[0][0].row for name in counts]
    assert rows == list(range(rows[0], rows[0] - 40, -1))
    assert not [one for one in sheet.row_breaks.brk if rows[-1] - 2 <= one.id < rows[0]]
    chart = zipfile.ZipFile(io.BytesIO(download(study))).read("xl/charts/chart1.xml").decode()
    assert "The 10 largest" in chart and "Task 31" in chart and "Task 30" not in chart


def test_a_rare_activity_does_not_read_as_none(manager):
    study = manager.study_at(manager.import_file(b"activity,count\nWork,9999\nFire,1\n")["url"])
    share = rows_named(first_sheet(study), "Fire")[0][3]
    assert (share.value, share.number_format) == (approx(0.0001), '"<0.1%"')


def test_one_run_of_a_crew_has_each_members_shares_and_no_limits(manager):
    study, run = ApiStudy(manager.http, subjects=["Mason", "Helper"], kind="crew"), str(uuid4())
    looks = [("Working", "Mason")] * 3 + [("Waiting", "Mason"), ("Waiting", "Helper")]
    study.send([study.tap(*look, run_id=run) for look in looks])
    sheet = first_sheet(study)
    assert [cell.value for cell in rows_named(sheet, "Working")[0][2:]] == [3, 0.6, None, None]
    assert [row[3].value for row in rows_named(sheet, "Mason")] == [0.75, 0.25]
    assert "There are no limits" in str(list(sheet.values))
    assert "100.0%" not in str(list(sheet.values)) and not sheet._charts[0].series[0].errBars


def test_an_empty_study_says_so(study):
    assert "no observations yet" in str(list(first_sheet(study).values))


def test_a_workbook_without_observations_still_imports_its_summary(manager, study):
    study.record(Working=7, Waiting=3)
    book = openpyxl.load_workbook(io.BytesIO(download(study)))
    del book["Observations"]
    book.save(saved := io.BytesIO())
    twin = manager.study_at(manager.import_file(saved.getvalue())["url"])
    assert twin.counts() == {"Working": 7, "Waiting": 3}


def test_the_command_line_writes_it_in_any_language(site, study, tmp_path):
    study.record(Working=7, Waiting=3)
    url, file = site.database.url.render_as_string(hide_password=False), tmp_path / "study.xlsx"
    command = ["report", str(study.id), str(file), "--database", url, "--language", "de"]
    assert CliRunner().invoke(cli, command).exit_code == 0
    assert rows_named(openpyxl.load_workbook(file).active, "Tätigkeit")

import codecs
import csv
import io
import zipfile
from datetime import datetime

import openpyxl
from pytest import approx

from tests.support.site import START, ApiStudy

AWKWARD = ['Rüsten; "groß"', "等待", "=1+1"]


def awkward_study(manager):
    study = ApiStudy(
        manager.http, AWKWARD, ["@home"], timezone="Europe/Berlin", title='等待 "x"\\/'
    )
    study.send([study.tap(name, "@home", START, note="two\nlines") for name in AWKWARD * 20])
    return study


def test_names_survive_and_a_formula_stays_text_in_every_csv(manager):
    study = awkward_study(manager)
    for name in ("observations", "summary", "pages"):
        assert [row["activity"] for row in study.rows(name)[:3]] == [*AWKWARD[:2], "'=1+1"]
    first = study.rows()[0]
    assert (first["subject"], first["note"]) == ("'@home", "two\nlines")
    assert first["observed_at"] == "2026-03-02T09:00:00+01:00"


def test_the_title_cannot_break_out_of_the_file_name(manager):
    response = manager.get(f"{awkward_study(manager).url}/summary.csv")
    assert response.headers["content-disposition"] == (
        'attachment; filename="_-x-summary.csv"; '
        "filename*=UTF-8''%E7%AD%89%E5%BE%85-x-summary.csv"
    )


def test_the_forms_for_excel_have_a_mark_and_no_sep_line(study):
    study.record(Working=1, Waiting=3)
    url = f"{study.api}/summary.csv"
    assert study.http.get(url).content.startswith(b"activity,")
    assert study.http.get(url, params={"style": "excel"}).content.startswith(
        codecs.BOM_UTF8 + b"activity,"
    )
    text = study.http.get(url, params={"style": "excel_semicolon"}).content.decode("utf-8-sig")
    assert next(csv.DictReader(io.StringIO(text), delimiter=";"))["share"] == "0,25"


def test_pages_csv_has_the_running_figures_of_each_page(study):
    study.record(Working=73, Waiting=27)
    study.record(Working=7)
    rows = study.rows("pages")
    assert [(row["page"], row["n"]) for row in rows] == [("1", "50")] * 2 + [("2", "100")] * 2
    assert [(row["count"], row["required_n"]) for row in rows[2:]] == [("73", "347"), ("27", "347")]
    assert sum(int(row["count_on_page"]) for row in rows) == 100


def test_the_workbook_has_typed_cells_a_chart_and_no_formula(manager):
    study = awkward_study(manager)
    study.schedule()
    content = study.http.get(f"{study.api}/workbook.xlsx").content
    book = openpyxl.load_workbook(io.BytesIO(content))
    assert book.sheetnames == [
        "At a glance",
        "Summary",
        "Pages",
        "Observations",
        "Schedule",
        "Corrections",
        "Method",
    ]
    name, _, count, n, share = (cell.value for cell in book["Summary"][4][:5])
    assert (name, count, n, share) == ("=1+1", 20, 60, approx(1 / 3))
    assert book["Observations"]["B2"].value == datetime.fromisoformat("2026-03-02T09:00")
    assert book["Schedule"]["E2"].value == "missed"
    assert not any(cell.data_type == "f" for sheet in book for row in sheet for cell in row)
    assert "xl/charts/chart1.xml" in zipfile.ZipFile(io.BytesIO(content)).namelist()


def test_an_empty_study_exports(study):
    assert study.rows() == study.rows("pages") == []
    book = openpyxl.load_workbook(io.BytesIO(study.http.get(f"{study.api}/workbook.xlsx").content))
    assert book["Summary"]["A2"].value == "Working"

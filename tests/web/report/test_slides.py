"""The slides, read back as a presentation. Limits are Clopper-Pearson's, from SciPy."""

import io
import subprocess
import sys
import zipfile

import openpyxl
import pytest
from pptx import Presentation
from typer.testing import CliRunner

from app.cli import cli
from tests.support.site import ApiStudy, words
from tests.web.report.test_composing import CLASSED, picture, send_logo


def download(study, language="en"):
    response = study.http.get(f"{study.api}/slides.pptx", params={"language": language})
    assert response.status_code == 200, response.text
    return response.content


def slides_of(study, language="en"):
    return list(Presentation(io.BytesIO(download(study, language))).slides)


def titles(slides):
    return [one.shapes.title.text for one in slides]


def charts(slides):
    return [shape.chart for one in slides for shape in one.shapes if shape.has_chart]


def rows(slides):
    tables = [shape.table for one in slides for shape in one.shapes if shape.has_table]
    return [[cell.text for cell in row.cells] for table in tables for row in table.rows]


def shown(slides):
    return " ".join(text for one in slides for text in one.element.xpath(".//a:t/text()"))


def all_xml(content):
    """Of the file, and of the workbooks inside it."""
    with zipfile.ZipFile(io.BytesIO(content)) as file:
        parts = {name: file.read(name) for name in file.namelist()}
    inner = [all_xml(part) for name, part in parts.items() if name.endswith(".xlsx")]
    return "".join([*inner, *(part.decode() for name, part in parts.items() if ".xml" in name)])


def test_each_slide_has_its_message_as_title_and_all_else_in_placeholders(manager):
    study = ApiStudy(manager.http, CLASSED, weekly_hours=200, hourly_rate=30, currency="EUR")
    study.record(Working=75, Waiting=25)
    manager.submit(f"{study.url}/report/compose", client="<b>Works", conclusions="Buy a cart.")
    send_logo(manager, study, picture())
    assert f"{study.url}/report/slides.pptx" in manager.get(f"{study.url}/report").text
    response = manager.get(f"{study.url}/report/slides.pptx")
    assert 'filename="Line-1.pptx"' in response.headers["Content-Disposition"]
    deck = Presentation(io.BytesIO(response.content))
    slides = list(deck.slides)
    assert deck.slide_width * 9 == deck.slide_height * 16
    assert titles(slides)[:4] == [
        "Line 1",
        "“Productive” takes 75.0% of the time.",
        "The largest loss is “Waiting”, at 25.0% of the time (16.8% to 34.7%).",
        # Half of a quarter of 200 hours.
        "Halving “Waiting” would free 25 hours a week.",
    ]
    assert "<b>Works" in shown(slides[:1]) and "Buy a cart." in shown(slides)
    assert charts(slides)[0].series[0].values == (0.75, 0.25)
    assert "Waiting: 25.0% (16.8% to 34.7%)" in slides[2].notes_slide.notes_text_frame.text
    assert ["Waiting", "25", "25.0%", "16.8% to 34.7%"] in rows(slides)
    assert [one.name for slide in slides for one in slide.shapes if not one.is_placeholder] == [
        "Logo"
    ]
    for slide in slides:
        offered = {one.placeholder_format.idx for one in slide.slide_layout.placeholders}
        assert {one.placeholder_format.idx for one in slide.placeholders} <= offered
        assert all(one.text for one in slide.placeholders if one.has_text_frame)
        assert "Interim" in shown([slide])


def test_names_stay_text_in_the_slides_and_in_the_charts_workbooks(manager):
    names = ["=1+1", "{=A1}", "http://example.org", "<r>&</r>", "\u202eIdle"]
    study = ApiStudy(manager.http, names, title="\u202e<a:t>&")
    study.record(**{name: 9 - at for at, name in enumerate(names)})
    content = download(study)
    slides = list(Presentation(io.BytesIO(content)).slides)
    assert titles(slides)[0] == "<a:t>&" and "\u202e" not in all_xml(content)
    embedded = charts(slides)[0].part.chart_workbook.xlsx_part.blob
    cells = openpyxl.load_workbook(io.BytesIO(embedded)).active["A"][1:]
    assert [one.value.strip() for one in cells] == [*names[:4], "Idle"]
    assert {(one.data_type, one.hyperlink) for one in cells} == {("s", None)}


def test_forty_long_names_go_on_over_slides_and_none_is_lost_or_off_its_slide(manager):
    names = [f"{'Waiting for the overhead crane ' * (at % 6)}no. {at}" for at in range(40)]
    study = ApiStudy(manager.http, names)
    study.record(**dict.fromkeys(names, 2))
    slides = slides_of(study)
    assert set(names) <= {row[0] for row in rows(slides)}
    for slide in slides:
        for table in (one for one in slide.shapes if one.has_table):
            note = slide.slide_layout.placeholders.get(idx=15)
            assert table.top + sum(row.height for row in table.table.rows) <= note.top


def test_an_anonymous_study_s_slides_name_nobody(manager):
    people = [f"Person {at}" for at in range(5)]
    study = ApiStudy(manager.http, subjects=people, anonymous=True)
    study.send([study.tap(name, who) for name in ("Working", "Waiting") * 6 for who in people])
    manager.submit(f"{study.url}/report/compose", section=["subject"], ticked=["subject"])
    everything = all_xml(download(study))
    assert "Anonymous" in everything and not [who for who in people if who in everything]


@pytest.mark.parametrize(
    ("kind", "language", "appendix"),
    [
        ("observer", "de", "Anhang"),
        ("count", "es", "Anexo"),
        ("self_report", "en", "Appendix"),
        ("crew", "en", "Appendix"),
    ],
)
def test_each_demo_s_slides_have_the_report_s_figures(manager, kind, language, appendix):
    address = manager.submit("/demo", kind=kind).headers["HX-Redirect"]
    study = ApiStudy.existing(manager.http, address.rpartition("/")[2])
    slides = slides_of(study, language)
    report = words(manager.http.get(f"{address}/report", headers={"Accept-Language": language}))
    assert appendix in titles(slides) and charts(slides)
    cells = (cell for row in rows(slides) for cell in row)
    figures = {word.strip("()") for cell in cells for word in cell.split()}
    assert not [one for one in figures if one not in report]


def test_a_study_with_no_observations_has_slides_that_say_so(study):
    assert "there are no observations yet" in shown(slides_of(study))


def test_an_unknown_language_is_refused(study):
    response = study.http.get(f"{study.api}/slides.pptx?language=fr")
    assert response.status_code == 422 and "de, " in response.json()["detail"]


def test_the_command_line_writes_slides(site, database_url, study, tmp_path):
    study.record(Working=3, Waiting=1)
    file = tmp_path / "slides.PPTX"
    arguments = ["report", str(study.id), str(file), "--database", database_url]
    assert CliRunner().invoke(cli, arguments).exit_code == 0
    assert titles(Presentation(file).slides) == titles(slides_of(study))


@pytest.mark.slow
def test_starting_does_not_import_the_slides_library():
    check = "import sys, app.cli, app.server; sys.exit('pptx' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", check]).returncode == 0


def test_a_table_is_on_one_slide_only_and_the_checks_have_a_slide(manager):
    study = ApiStudy(manager.http, CLASSED, weekly_hours=200, hourly_rate=30)
    study.record(Working=75, Waiting=25)
    slides = slides_of(study)
    (priced,) = [one for one in slides if "Cost a year" in shown([one])]
    assert "A year has 48 working weeks." in priced.notes_slide.notes_text_frame.text
    checks = slides[titles(slides).index("Can it be trusted?")]
    assert "Whether observers agree was not checked." in shown([checks])


def test_the_loss_that_a_title_names_has_a_bar_however_small(manager):
    work = [{"name": f"Job {at}", "counts_as": "productive"} for at in range(6)]
    study = ApiStudy(manager.http, [*work, {"name": "Waiting", "counts_as": "lost"}])
    study.record(Waiting=1, **{one["name"]: 10 - at for at, one in enumerate(work)})
    labels = charts(slides_of(study))[1].plots[0].categories
    assert list(labels) == ["Job 0", "Job 1", "Job 2", "Job 3", "Waiting"]
    assert "The 4 largest, and the loss" in manager.read(f"{study.url}/report")


def test_long_names_that_differ_in_the_middle_can_be_told_apart(manager):
    name = "Waiting for the main hydraulic sub-frame of variant {} from the overhead gantry crane"
    names = [name.format(at)[-80:] for at in (27, 39)]
    study = ApiStudy(manager.http, names)
    study.record(**dict(zip(names, (2, 1), strict=True)))
    first, second = charts(slides_of(study))[0].plots[0].categories
    assert "27" in first and "39" in second
    svg = study.http.get(f"{study.url}/pareto.svg").text
    assert "variant 27" in svg and "variant 39" in svg

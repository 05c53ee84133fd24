"""Composing the report, its logo, and users' text in it."""

import io
import json
import re

import pytest
from PIL import Image
from PIL.PngImagePlugin import PngInfo
from typer.testing import CliRunner

from app import bidi
from app.cli import cli
from app.errors import Invalid
from app.http.downloads import attachment
from app.store.backup import write_backup
from app.store.restore import restore
from app.studies.report import logo
from tests.support.site import ApiStudy
from tests.web.report.test_report import two_shifts
from tests.web.results.test_before_after import GOAL, observe

CLASSED = [{"name": "Working", "counts_as": "productive"}, {"name": "Waiting", "counts_as": "lost"}]


def picture(format="PNG", size=(40, 20), mode="RGB", **options):
    written = io.BytesIO()
    Image.new(mode, size).save(written, format, **options)
    return written.getvalue()


def send_logo(manager, study, content):
    return manager.send("POST", f"{study.url}/report/logo", files={"file": ("a.png", content)})


def keys(manager, study):
    page = manager.get(f"{study.url}/report/compose").text
    return re.findall(r'name="section" value="([^"]+)"', page)


def test_page_one_gives_the_loss_its_worth_and_the_manager_s_words(manager):
    study = ApiStudy(manager.http, CLASSED, weekly_hours=200, hourly_rate=30, currency="EUR")
    study.record(Working=75, Waiting=25)
    manager.submit(f"{study.url}/report/compose", client="<b>Works", conclusions="Buy a cart.")
    first = manager.read(f"{study.url}/report").split("How sure is this?")[0]
    # A quarter of 200 hours, at €30 for 48 weeks.
    for part in ("Interim", "Productive 75.0%", "Waiting 25.0% 50.0", "€72,000", "€36,000 a year"):
        assert part in first
    assert "Client <b>Works" in first and "Conclusions Buy a cart." in first
    study.set_status("completed")
    assert "Interim" not in manager.read(f"{study.url}/report")


def test_sections_are_ticked_and_ordered_and_a_stale_form_loses_no_added_view(manager):
    study = two_shifts(manager, "typical")
    opened = keys(manager, study)
    for _twice in range(2):
        manager.submit(f"{study.url}/report/add/what_if?cut.{study.activities['Waiting']}=25")
    (added,) = set(keys(manager, study)) - set(opened)
    order = ["day", *(key for key in opened if key != "day")]
    manager.submit(f"{study.url}/report/compose", section=order, ticked=["day", "worth"])
    said = manager.read(f"{study.url}/report").split("Left out of the report")[0]
    # A quarter of 160 hours.
    assert said.index("By day") < said.index("Hours and cost") < said.index("would free 40 hours")
    assert "By hour" not in said and "Appendix" not in said
    manager.submit(f"{study.url}/report/remove?section={added}")
    assert "would free" not in manager.read(f"{study.url}/report")


def test_what_cannot_be_shown_is_refused_with_its_cause(manager):
    study = ApiStudy(manager.http, subjects=list("ABCDE"), anonymous=True)
    assert "No observations match" in manager.refusal(f"{study.url}/report/add/view")
    study.record_rounds("Waiting", "Working", [1, 2, 3], 5)
    assert "anonymous" in manager.refusal(f"{study.url}/report/add/view?by=subject")
    assert not {"subject", "observer"} & set(keys(manager, study))
    assert "600 characters" in manager.refusal(f"{study.url}/report/compose", conclusions="x" * 601)


def test_a_follow_up_gets_the_composition_with_its_own_ids(manager, study):
    observe(study, [40, 42, 38, 41, 39], 100)
    work, waiting = study.activities["Working"], study.activities["Waiting"]
    manager.submit(f"{study.url}/report/add/allowance?work={work}&allowed={waiting}")
    manager.submit(f"{study.url}/report/add/view?by=day&what=activity:waiting")
    manager.submit(f"{study.url}/report/compose", client="Works", conclusions="Buy a cart.")
    send_logo(manager, study, picture())
    made = manager.submit(f"{study.url}/compare/follow-up", GOAL)
    twin = manager.study_at(made.headers["HX-Redirect"])
    observe(twin, [10, 12, 9, 11, 8], 100, first=7)
    said = manager.read(f"{twin.url}/report")
    assert "10.0% of the working day" in said and "“Waiting” ranges from 8% to 12%" in said
    assert "Client Works" in said and "Buy a cart." not in said
    assert manager.get(f"{twin.url}/report/logo.png").content.startswith(b"\x89PNG")


def test_an_unplanned_comparison_is_marked_and_shown_only_to_readers_of_both(site, manager, study):
    other = ApiStudy(manager.http, title="Secret line")
    observe(study, [40, 42, 38], 100)
    observe(other, [10, 12, 9], 100, first=7)
    other.set_status("completed")
    asked = f"before={study.id}&after={other.id}&what=activity:waiting&direction=cut&goal=20"
    manager.submit(f"{study.url}/report/add/comparison?{asked}")
    said = manager.read(f"{study.url}/report")
    assert "This comparison was not planned" in said and "After: Secret line 3 31 of 300" in said
    reader = site.account("reader")
    manager.submit(f"{study.url}/viewers", username="reader")
    said = reader.read(f"{study.url}/report")
    assert "not shared with you" in said and "Secret" not in said


def test_the_composition_is_backed_up_and_the_command_writes_it(site, manager, study, tmp_path):
    study.record(Working=3, Waiting=1)
    manager.submit(f"{study.url}/report/compose", author="Planning")
    send_logo(manager, study, picture("JPEG"))
    backup, url = io.BytesIO(), f"sqlite:///{tmp_path / 'restored.db'}"
    write_backup(site.database, backup)
    restore(url, backup, overwrite=False)
    file = tmp_path / "report.html"
    command = ["report", str(study.id), str(file), "--database", url, "--language", "de"]
    assert CliRunner().invoke(cli, command).exit_code == 0
    html = file.read_text("utf-8")
    assert "Planning" in html and "75,0" in html and "data:image/png;base64,iVBOR" in html
    assert not re.search(r'(src|href)="/', html.split("</style>")[1])
    assert "--overwrite" in CliRunner().invoke(cli, command).exception.message


def test_a_logo_keeps_only_its_pixels():
    info = PngInfo()
    info.add_text("Comment", "secret")
    kept = logo.decoded(picture(size=(1800, 300), pnginfo=info) + b"<script>")
    assert b"secret" not in kept.png and b"script" not in kept.png and kept[1:] == (900, 150)
    for format, mode in (("JPEG", "CMYK"), ("PNG", "P"), ("PNG", "I;16"), ("PNG", "1")):
        assert logo.decoded(picture(format, mode=mode))[1:] == (40, 20)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"<svg/>", "PNG or JPEG"),
        (picture("GIF"), "PNG or JPEG"),
        (picture(size=(300, 300))[:80], "PNG or JPEG"),
        (picture(size=(4001, 1)), "4,000 pixels"),
        (picture() + bytes(logo.MAX_BYTES), "2 MB"),
    ],
    ids=["svg", "gif", "cut short", "wide", "large"],
)
def test_any_other_logo_is_refused(content, cause):
    with pytest.raises(Invalid, match=cause):
        logo.decoded(content)


def test_a_name_cannot_turn_the_figures_beside_it_round(manager):
    study = ApiStudy(manager.http, ["\u202eIdle", "המתנה"], title='\u2067"</style>')
    study.record(**{"\u202eIdle": 61, "המתנה": 39})
    for tail in ("", "/report", "/time", "/pareto.svg"):
        text = re.sub("<[^>]*>", "", manager.get(study.url + tail).text)
        assert not re.search("[\u202a-\u202e\u2066-\u2069]", text) and "המתנה\u200e" in text
    assert "<" not in manager.get(f"{study.url}/report/margins.css").text


def test_what_a_form_sends_back_is_left_as_it_is():
    form = '<input value="\u202ea"><textarea>\u202eא</textarea>'
    assert bidi.contained_in_html(form) == form


@pytest.mark.parametrize("title", ["???", "...", "😀", ""])
def test_a_title_with_no_letters_still_names_a_file(title):
    assert 'filename="study.xlsx"' in attachment(f"{title}.xlsx")["Content-Disposition"]


def test_a_form_that_was_opened_earlier_keeps_a_colleague_s_conclusions(manager, study):
    blank = {"client": "", "author": "", "conclusions": ""}
    url, was = f"{study.url}/report/compose", json.dumps(blank)
    manager.submit(url, blank | {"conclusions": "Buy a cart."}, was=was)
    manager.submit(url, blank | {"client": "Works"}, was=was)
    said = manager.read(f"{study.url}/report")
    assert "Buy a cart." in said and "Client Works" in said

import csv
import re

import pytest
from playwright.sync_api import expect

from tests.support.site import ApiStudy

pytestmark = pytest.mark.slow


def test_the_dashboard_keeps_scroll_and_focus_and_says_when_it_is_stale(laptop, http):
    study = ApiStudy(http, [f"A{k}" for k in range(32)])
    study.record(A0=50)
    laptop.goto(study.url)
    laptop.get_by_text("How is this worked out?").click()
    link = laptop.get_by_role("link", name="PNG")
    expect(laptop.locator("#narrowing img")).to_have_js_property("complete", True)
    link.focus()
    scrolled = laptop.evaluate("scrollY")
    for n in (51, 52):
        study.record(A0=1)
        expect(laptop.locator("#standing")).to_contain_text(f"{n} of about")
    expect(link).to_be_focused()
    assert laptop.evaluate("scrollY") == scrolled > 0
    laptop.context.set_offline(True)
    expect(laptop.get_by_text("Not live")).to_be_in_viewport()
    laptop.context.set_offline(False)
    expect(laptop.get_by_text("Not live")).to_be_hidden()


def test_a_button_that_arrives_with_a_refresh_works(laptop, line):
    line.set_status("paused")
    laptop.goto(line.url)
    line.record(Working=2)
    laptop.get_by_role("button", name="Accept").click()
    expect(laptop.get_by_text("Accepted 2 observations.")).to_be_visible()


def test_an_error_keeps_what_was_typed_and_points_at_the_field(laptop):
    laptop.goto("/studies/new")
    laptop.get_by_label("Title").fill("Line 9")
    laptop.get_by_text("Precision: ±5 points at 95% confidence · The days observed").click()
    laptop.get_by_label("How sure").fill("195")
    laptop.get_by_text("Precision: ±5 points at 195% confidence").click()
    laptop.get_by_role("button", name="Create the study").click()
    expect(laptop.get_by_role("alert")).to_contain_text("must be from 50% to 99.99%")
    expect(laptop.get_by_label("How sure")).to_be_focused()
    expect(laptop.get_by_label("Title")).to_have_value("Line 9")


def test_an_activity_is_added_in_settings(laptop, line):
    laptop.goto(f"{line.url}/settings")
    hint = laptop.locator("[hx-get='/strict-stopping']")
    hint.evaluate("(one) => one.scrollIntoView({ block: 'center' })")
    expect(laptop.get_by_text("as seldom as 94.3%")).to_be_visible()
    laptop.get_by_role("button", name="Add an activity").click()
    laptop.keyboard.type("Away")
    laptop.get_by_role("button", name="Save activities").click()
    expect(laptop.get_by_text("Activities saved.")).to_be_visible()
    assert list(line.counts()) == ["Working", "Waiting", "Away"]


def test_the_planner_recomputes_as_one_types_and_keeps_its_inputs_in_the_url(laptop):
    laptop.goto("/planner")
    laptop.get_by_label("Expected share").fill("27")
    expect(laptop.locator("#answer")).to_contain_text("347 observations")
    expect(laptop).to_have_url(re.compile("share=27"))
    expect(laptop.get_by_label("Expected share")).to_be_focused()
    laptop.reload()
    expect(laptop.locator("#answer")).to_contain_text("347 observations")


def test_a_follow_up_is_made_in_one_click(laptop, line):
    line.record(Working=700, Waiting=300)
    laptop.goto(f"{line.url}/compare")
    laptop.get_by_label("Activity or group").select_option("Waiting")
    expect(laptop.locator("#answer")).to_contain_text("Waiting was 30.0% before")
    laptop.get_by_role("button", name="Create the follow-up").click()
    expect(laptop.locator(".eyebrow")).to_contain_text("Follow-up: Line 1")


def test_a_paper_sheet_is_typed_by_keyboard_alone(laptop, line):
    first_day = line.schedule(-3, -2)[0][1].date()
    laptop.goto(f"{line.url}/paper?first_day={first_day}")
    laptop.get_by_label("Activity of line 1", exact=True).focus()
    laptop.keyboard.type("1\n" * 45 + "2\n" * 5 + "\n")
    expect(laptop.get_by_text("Added 50 observations.")).to_be_visible()
    assert line.counts() == {"Working": 45, "Waiting": 5}


@pytest.mark.parametrize(("size", "points"), [("A4", (595, 842)), ("Letter", (612, 792))])
def test_a_blank_form_prints_on_one_sheet_of_its_size(laptop, http, size, points):
    study = ApiStudy(http, [f"Activity number {k}" for k in range(32)], ["Press", "Lathe"])
    study.schedule()
    laptop.goto(f"{study.url}/paper/blank?sheet=3&size={size}")
    boxes = re.findall(
        rb"/MediaBox \[0 0 ([\d.]+) ([\d.]+)\]", laptop.pdf(prefer_css_page_size=True)
    )
    assert [tuple(map(float, box)) for box in boxes] == [pytest.approx(points, abs=1)] * 3


def upload(page, file):
    page.goto("/")
    page.get_by_role("link", name="Import a file").click()
    page.get_by_label("CSV, TSV, XLSX").set_input_files(file)
    page.get_by_role("button", name="Upload and preview").click()


def imported(page, http, n):
    expect(page.locator("#outcome")).to_contain_text(f"{n:,} observations")
    page.get_by_role("button", name="Import", exact=True).click()
    expect(page.get_by_text(f"Imported {n:,} observations.")).to_be_visible()
    return ApiStudy.existing(http, int(page.url.split("/")[-1]))


def test_a_question_about_a_file_is_answered_in_the_preview(laptop, http):
    content = b"date,activity\n03/04/2026,A\n05/04/2026,B\n31/02/2026x,B"
    upload(laptop, {"name": "a.csv", "mimeType": "text/csv", "buffer": content})
    expect(laptop.get_by_role("button", name="Import", exact=True)).to_be_disabled()
    laptop.get_by_label("Month first (12/31/2026)").click()
    expect(laptop.locator("#obstacle")).to_contain_text("Row 4")
    laptop.locator("[name=bad_dates][value='=skip_rows']").click()
    assert [row["observed_at"] for row in imported(laptop, http, 2).rows()] == [
        "2026-03-04",
        "2026-05-04",
    ]


def test_the_nursing_study_imports_by_action_in_groups(laptop, http, shared_file):
    upload(laptop, shared_file("nursing.csv"))
    laptop.locator("#obstacle").get_by_label("action").click()
    expect(laptop.locator("#outcome")).to_contain_text("Left out 286 rows")
    activities = imported(laptop, http, 9482).summary()["activities"]
    assert (len(activities), len({one["group"] for one in activities})) == (32, 7)
    assert sum(one["count"] for one in activities if one["group"] == "PFLE") == 2015


def test_a_tally_sheet_imports(laptop, http, shared_file):
    upload(laptop, shared_file("sow-tallies.csv"))
    laptop.locator("#obstacle").get_by_label("A tally sheet").click()
    with shared_file("sow-tallies.csv").open() as file:
        rows = list(csv.DictReader(file))
    expected = {name: sum(int(row[name]) for row in rows) for name in rows[0]}
    assert imported(laptop, http, 29 * 97).counts() == expected


def test_a_count_out_of_a_total_imports(laptop, http, shared_file):
    upload(laptop, shared_file("pig-scans.csv"))
    laptop.locator("#obstacle").get_by_label("A count out of a total").click()
    for column in ("scans_inactive", "scans_activity_coded"):
        field = "count_column" if column == "scans_inactive" else "total_column"
        laptop.locator(f"#question-{field}").get_by_label(f"{column} (").click()
    assert imported(laptop, http, 2544).counts()["scans_inactive"] == 318

"""Each `hx-trigger` of the templates fires. One that htmx misreads fails without a word."""

import re

import pytest

from tests.support.server import ROOT
from tests.support.site import ApiStudy

pytestmark = pytest.mark.slow

# As htmx reads a trigger: an event, and then modifiers whose values hold no space unless quoted.
TRIGGER = re.compile(r"(every \w+|\w+)( (once|changed|\w+:('[^']+'|[^\s']+)))*")
TRIED = {
    "data/preview.html",
    "macros/forms.html",
    "macros/setup.html",
    "dashboard/live.html",
    "studies/new.html",
    "field/observers.html",
    "field/schedule.html",
    "field/moments.html",
    # These two fire in test_mailed_study.py.
    "dashboard/dashboard.html",
    "mail/status.html",
    # This one fires in test_long_list.py.
    "studies/list.html",
    "macros/findings.html",
    "runs/live.html",
}


def test_every_trigger_is_well_formed_and_tried_below():
    found = [
        (path.relative_to(ROOT / "templates").as_posix(), trigger.strip())
        for path in (ROOT / "templates").rglob("*.html")
        for triggers in re.findall(r'hx-trigger="([^"]*)"', path.read_text())
        for trigger in triggers.split(",")
    ]
    assert [one for one in found if not TRIGGER.fullmatch(one[1])] == []
    assert {template for template, _ in found} == TRIED


def fire(page, selector, event, address):
    with page.expect_response(re.compile(address)) as reply:
        page.locator(selector).first.dispatch_event(event)
    assert reply.value.ok


def test_a_new_studys_form_follows_what_is_typed_and_chosen(laptop):
    with laptop.expect_response("**/new/cost"):
        laptop.goto("/studies/new")
    for event in ("input", "change"):
        fire(laptop, "[name=title]", event, "/new/cost")
    fire(laptop, "[name=set]", "change", r"/studies/new\?set=")


def test_the_cost_of_strict_stopping_comes_when_seen_and_follows_its_form(laptop, line):
    with laptop.expect_response(re.compile("/strict-stopping")):
        laptop.goto(f"{line.url}/settings")
        hint = laptop.locator("[hx-get='/strict-stopping']")
        hint.evaluate("(one) => one.scrollIntoView({ block: 'center' })")
    laptop.locator("[name=half_width]").fill("4")
    fire(laptop, "[name=half_width]", "change", r"/strict-stopping.*half_width=4")


@pytest.mark.parametrize("kind", ["observe", "self_report"])
def test_a_schedules_notes_follow_its_form(laptop, http, kind):
    laptop.goto(f"{ApiStudy(http, subjects=['A', 'B'], kind=kind).url}/schedule")
    for event in ("input", "change"):
        fire(laptop, "[name=last_day]", event, "/schedule/notes")


def test_a_live_form_asks_again_when_typed_in_or_sent(laptop):
    laptop.goto("/planner/sample-size")
    laptop.evaluate("window.samePage = true")
    fire(laptop, "#question input", "input", r"/sample-size\?")
    fire(laptop, "#question", "submit", r"/sample-size\?")
    assert laptop.evaluate("window.samePage")


def test_a_files_preview_follows_its_form(laptop):
    laptop.goto("/uploads")
    laptop.get_by_label("CSV").set_input_files(
        {"name": "a.csv", "mimeType": "text/csv", "buffer": b"activity\nA"}
    )
    laptop.get_by_role("button", name="Upload").click()
    laptop.wait_for_url("**/uploads/*")
    laptop.evaluate("window.samePage = true")
    for event in ("change", "submit"):
        fire(laptop, "#mapping", event, r"/uploads/.*\?")
    assert laptop.evaluate("window.samePage")


def test_a_crews_dashboard_asks_by_itself(laptop, http):
    crew = ApiStudy(http, subjects=["A", "B"], kind="crew")
    with laptop.expect_response(re.compile(f"{crew.url}/.*live")) as reply:
        laptop.goto(crew.url)
    assert reply.value.ok


@pytest.mark.parametrize(
    ("tab", "polled"), [("", "/live"), ("/observers", "/observers/status"), ("/time", "/findings")]
)
def test_a_live_part_asks_by_itself(laptop, line, tab, polled):
    line.record(Working=2, Waiting=1)
    with laptop.expect_response(re.compile(line.url + polled)) as reply:
        laptop.goto(line.url + tab)
    assert reply.value.ok

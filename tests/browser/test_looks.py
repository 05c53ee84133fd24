import csv

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from app.access.credentials import Kind
from app.web.planner.routes import PAGES
from tests.support.browser import PHONE, TABLET
from tests.support.site import TABS, ApiStudy

pytestmark = pytest.mark.slow

SMALL_BUTTONS = """[...document.querySelectorAll("button")]
    .filter((one) => one.offsetParent && Math.min(one.offsetWidth, one.offsetHeight) < 56)
    .map((one) => one.textContent)"""
CUT_OFF = """[...document.querySelectorAll("#grid button, #undo, #saved")].filter((one) => {
    const box = one.getBoundingClientRect(), label = one.firstElementChild ?? one;
    const corner = document.elementFromPoint(box.right - 8, box.bottom - 3);
    return !one.contains(corner) || label.scrollHeight > label.clientHeight + 2;
}).map((one) => one.textContent)"""


def assert_accessible(page):
    found = Axe().run(page).response["violations"]
    serious = [
        (v["id"], v["nodes"][0]["html"]) for v in found if v["impact"] in ("serious", "critical")
    ]
    assert not serious, page.url


def assert_usable(page, url):
    """On a laptop, and with no sideways scrolling on a phone."""
    page.set_viewport_size({"width": 1366, "height": 768})
    if url:
        page.goto(url, wait_until="domcontentloaded")
    page.wait_for_function(
        "() => [...document.querySelectorAll('link[rel=stylesheet]')].every((one) => one.sheet)"
    )
    assert_accessible(page)
    page.set_viewport_size(PHONE)
    assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"], page.url


def test_every_screen_of_a_study(laptop, http, shared_server):
    laptop.goto("/")
    laptop.get_by_role("button", name="Try a demo").click()
    laptop.wait_for_url("**/studies/*")
    study = ApiStudy.existing(http, int(laptop.url.split("/")[-1]))
    for tab in [*TABS, f"/observations/{study.rows()[0]['id']}"]:
        assert_usable(laptop, study.url + tab.format(study.activities["Waiting"]))
    laptop.goto(f"{study.url}/observers")
    laptop.get_by_role("button", name="Show a QR code").click()
    link = laptop.get_by_label("Link to join").input_value()
    for url in (
        None,
        link,
        f"/watch/{shared_server.link(study, Kind.VIEWER)}",
        f"/observe/{study.id}",
    ):
        assert_usable(laptop, url)


def test_every_other_screen(laptop):
    others = ["/", "/studies/new", "/account", "/admin", "/sign-in", "/join", "/nothing"]
    for url in [*others, *(f"/planner/{slug}" for slug in PAGES), "/uploads"]:
        assert_usable(laptop, url)
    laptop.get_by_label("CSV").set_input_files(
        {"name": "a.csv", "mimeType": "text/csv", "buffer": b"action,category\nA,B"}
    )
    laptop.get_by_role("button", name="Upload").click()
    expect(laptop.locator("#obstacle")).to_contain_text("Say which")
    assert_usable(laptop, None)


def test_every_stage_of_the_observe_screen(join, http):
    tablet = join(ApiStudy(http, [{"name": "Working", "rated": True}, "Waiting"], "ABC"))
    tablet.page.reload()
    expect(tablet.button("Start shift")).to_be_visible()
    for button, shown in (
        (None, "start"),
        ("Start shift", "idle"),
        ("Observe now", "round"),
        ("Working", "rating"),
        ("Note", "note-dialog"),
        ("Close", "rating"),
        ("Definitions", "definitions"),
    ):
        if button:
            tablet.press(button)
        expect(tablet.page.locator(f"#{shown}")).to_be_visible()
        tablet.page.wait_for_function("() => !document.getAnimations().length")
        assert_accessible(tablet.page)
        assert tablet.page.evaluate(SMALL_BUTTONS) == []


@pytest.mark.parametrize("size", [(1024, 768), (768, 1024)])
def test_the_32_nursing_activities_fit_a_tablet(join, new_page, http, shared_file, size):
    with shared_file("nursing.csv").open() as file:
        groups = {
            r["action"]: r["category"]
            for r in csv.DictReader(file)
            if r["action"] not in ("", "NA")
        }
    study = ApiStudy(
        http, [{"name": name, "group": group} for name, group in groups.items()], "ABC"
    )
    tablet = join(
        study, new_page(**TABLET | {"viewport": dict(zip(("width", "height"), size, strict=True))})
    )
    tablet.round()
    expect(tablet.page.locator("#grid button")).to_have_count(32)
    assert tablet.page.evaluate(SMALL_BUTTONS) == tablet.page.evaluate(CUT_OFF) == []

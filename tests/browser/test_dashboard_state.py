"""An open page shows what has changed elsewhere, and admits what it could not renew."""

import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.slow


def test_a_pause_reaches_an_open_dashboard(laptop, line):
    laptop.goto(line.url)
    for status, offered in (("paused", "Resume"), ("collecting", "Pause")):
        line.set_status(status)
        expect(laptop.get_by_role("button", name=offered)).to_be_visible()
        expect(laptop.locator(".eyebrow .badge")).to_have_count(int(status == "paused"))


def test_figures_are_marked_from_a_failed_request_until_the_next_good_one(laptop):
    laptop.goto("/planner/sample-size")
    answer, confidence = laptop.locator("#answer"), laptop.locator("[name=confidence]")
    laptop.context.set_offline(True)
    confidence.fill("90")
    expect(laptop.locator("#answer[data-outdated^='Not updated']")).to_be_visible()
    laptop.context.set_offline(False)
    confidence.fill("99")
    expect(answer).to_contain_text("99%")
    expect(laptop.locator("[data-outdated]:visible")).to_have_count(0)

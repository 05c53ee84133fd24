"""Paper forms typed in from the keyboard."""

import pytest
from playwright.sync_api import expect

from tests.support.site import ApiStudy

pytestmark = pytest.mark.slow


def test_enter_stops_only_where_a_line_needs_it_and_an_error_loses_nothing(http, laptop):
    tools = [{"name": "Drill"}, {"name": "Saw"}]
    study = ApiStudy(http, questions=[{"name": "Tool", "choices": tools, "only_if": ["Working"]}])
    laptop.goto(f"{study.url}/paper?first_day={study.schedule(-4, -2)[0][1].date()}")
    laptop.get_by_label("Activity of line 1", exact=True).focus()
    laptop.keyboard.type("1\n2\n2\n\n1\n7\n")
    laptop.get_by_role("button", name="Save the rows").click()
    expect(laptop.get_by_text("Line 4: “7” is not a choice")).to_be_visible()
    wrong = laptop.get_by_label("Tool, line 4", exact=True)
    expect(wrong).to_be_focused()
    wrong.fill("1")
    laptop.get_by_role("button", name="Save the rows").click()
    expect(laptop.get_by_text("Added 3 observations.")).to_be_visible()
    laptop.goto(f"{study.url}/observations")
    expect(laptop.locator("tbody td:nth-child(4)")).to_have_text(["Tool: Drill", "", "Tool: Saw"])


def test_typed_lines_survive_another_sheet_number_and_a_repeat_is_replaced(http, laptop):
    study = ApiStudy(http, subjects=["Press", "Lathe"])
    url = f"{study.url}/paper?first_day={study.schedule(-7, -2)[0][1].date()}"
    laptop.goto(url)
    laptop.get_by_label("Activity of line 1", exact=True).focus()
    laptop.keyboard.type("1\n2\n2\n")
    time = laptop.get_by_label("Time of line 1", exact=True)
    on_first_sheet = time.input_value()
    laptop.get_by_role("spinbutton", name="Sheet", exact=True).fill("2")
    expect(time).not_to_have_value(on_first_sheet)
    laptop.get_by_role("button", name="Save the rows").click()
    expect(laptop.get_by_text("Added 3 observations.")).to_be_visible()
    laptop.goto(f"{url}&sheet=2")
    laptop.get_by_label("Activity of line 1", exact=True).fill("2")
    laptop.get_by_role("button", name="Save the rows").click()
    laptop.get_by_role("button", name="Replace it").click()
    expect(laptop.get_by_text("The earlier entry was removed.")).to_be_visible()
    assert study.counts() == {"Working": 0, "Waiting": 1}

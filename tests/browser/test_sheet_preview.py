import pytest
from playwright.sync_api import expect

from tests.browser.test_managers import imported, upload

pytestmark = pytest.mark.slow

SHEET = b"Activity,Count,Remark\nCut,12,a\nTie,18,b\nWaiting,30,c\nWalking,7,d\nTrial,4,e\n"


def test_roles_are_changed_on_the_sheet_and_imported(laptop, http):
    laptop.set_viewport_size({"width": 360, "height": 740})
    upload(laptop, {"name": "a.csv", "mimeType": "text/csv", "buffer": SHEET})
    expect(laptop.locator("#row-4")).to_contain_text("Please check")
    sentence = laptop.locator("#sentence")
    laptop.get_by_text("How the file is read").click()
    with laptop.expect_response("**/uploads/*") as reply:
        laptop.get_by_label("Title of the new study").press("Enter")
    assert "total%3D" not in reply.value.url, "Enter must not answer the question."
    laptop.get_by_role("button", name="It is data").click()
    expect(sentence).to_have_text("71 observations of 5 activities.")

    row = laptop.get_by_label("Role of row 6")
    row.press("ArrowDown")
    expect(sentence).to_have_text("67 observations of 4 activities; 1 row of totals left out.")
    expect(row).to_be_focused()
    row.press("ArrowDown")
    expect(sentence).to_have_text("67 observations of 4 activities; 1 row left out.")

    first, last = (laptop.get_by_label(f"column “{name}”") for name in ("Activity", "Remark"))
    last.select_option(label="Activity")
    expect(first.locator("option:checked")).to_have_text("Left out")
    first.select_option(label="Activity")
    expect(last.locator("option:checked")).to_have_text("Note")
    expect(laptop.get_by_label("The file has")).to_be_visible()
    assert laptop.evaluate("document.documentElement.scrollWidth") <= 360
    counts = imported(laptop, http, 67).counts()
    assert counts == {"Cut": 12, "Tie": 18, "Waiting": 30, "Walking": 7}

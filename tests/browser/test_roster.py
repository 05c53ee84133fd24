import pytest
from playwright.sync_api import expect

from tests.support.browser import PHONE

pytestmark = pytest.mark.slow


def test_a_self_report_study_is_set_up_from_a_pasted_list_and_a_file(laptop, http):
    laptop.goto("/studies/new")
    roster = laptop.get_by_label("People, one on each line")
    expect(roster).to_be_hidden()
    laptop.get_by_label("Title").fill("Office")
    laptop.get_by_label("Ask people what they are doing").check()
    expect(laptop.locator("[name='activity.8.name']")).to_have_value("Short break")
    roster.fill("Desk 1 <desk1@example>")
    laptop.get_by_role("button", name="Create the study").click()
    expect(laptop.get_by_role("alert")).to_contain_text("Line 1: “desk1@example”")
    roster.fill("Desk 1 <desk1@example.org>")
    staff = b"Email,Name\ndesk2@example.org,Desk 2\n,Desk 3\n,Desk 4\n"
    laptop.get_by_label("Or take them from a file").set_input_files(
        {"name": "staff.csv", "mimeType": "text/csv", "buffer": staff}
    )
    expect(laptop.locator("#cost")).to_contain_text("a working day, on average: 5.0.")
    week = laptop.get_by_label("A typical week")
    laptop.get_by_text("Precision:").click()
    week.check()
    laptop.get_by_role("checkbox", name="Anonymous").check()
    expect(week).to_be_hidden()
    laptop.get_by_text("Answers and reminders").click()
    laptop.get_by_label("Time to answer", exact=True).fill("3")
    laptop.get_by_role("button", name="Create the study").click()

    laptop.get_by_role("link", name="Settings").click()
    laptop.get_by_label("Mail address of “Desk 3”").fill("desk3@example.org")
    laptop.get_by_role("button", name="Save the roster").click()
    expect(laptop.get_by_text("The roster is saved.")).to_be_visible()
    api = f"/api/v1/studies/{laptop.url.split('/')[-2]}"
    made = http.get(api).json()
    mails = [one["email"] for one in made["subjects"]]
    assert mails == ["desk1@example.org", "desk2@example.org", "desk3@example.org", None]
    assert (made["anonymous"], made["verdict_on"]) == (True, "cautious")
    assert made["self_report"]["window_minutes"] == 180
    asked = {one["subject_id"] for one in http.get(f"{api}/schedule").json()["rounds"]}
    assert asked == {one["id"] for one in made["subjects"]}

    laptop.set_viewport_size(PHONE)
    laptop.goto(f"/studies/{made['id']}/people")
    button = laptop.get_by_role("button", name="Make a link").first.bounding_box()
    assert button["x"] + button["width"] < PHONE["width"]

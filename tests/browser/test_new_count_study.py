import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.slow


def test_a_count_study_with_questions_is_set_up_and_changed(laptop, http):
    laptop.goto("/studies/new")
    laptop.get_by_label("Title").fill("Site B")
    laptop.get_by_label("Anonymous").check()
    laptop.get_by_label("Count who is in each area").check()
    expect(laptop.get_by_label("Anonymous")).to_be_hidden()
    expect(laptop.locator("#set-questions input").first).to_have_value("Company")
    laptop.get_by_role("button", name="Add a question").click()
    own = laptop.locator("#own-questions")
    own.get_by_role("textbox", name="Question").fill("Load")
    own.get_by_label("Choices, one on each line").fill("Bricks\nbricks")
    laptop.get_by_label("Building site, by").check()
    expect(laptop.locator("#set-questions input").first).to_have_value("Trade")
    own.get_by_text("Only for some activities").click()
    own.get_by_label("Carrying").check()
    laptop.get_by_text("Edit the activities").click()
    laptop.locator("[name='activity.3.name']").fill("Hauling")
    laptop.get_by_label("Areas, one on each line").fill("Roof | 10\nYard")
    expect(laptop.locator("#cost")).to_contain_text("a round finds 3 to 30 people")
    laptop.get_by_role("button", name="Create the study").click()
    expect(laptop.get_by_role("alert")).to_contain_text("Two choices of “Load”")
    own.get_by_label("Choices, one on each line").fill("Bricks\nTimber")
    laptop.get_by_role("button", name="Create the study").click()

    laptop.get_by_role("link", name="Settings").click()
    laptop.locator("#questions summary", has_text="Load").click()
    laptop.get_by_role("textbox", name="Add choices").fill("Steel")
    laptop.get_by_role("button", name="Save the question").click()
    expect(laptop.get_by_text("Bricks · Timber · Steel")).to_be_visible()
    made = http.get(f"/api/v1/studies/{laptop.url.split('/')[-2]}").json()
    assert (made["kind"], made["anonymous"]) == ("count", False)
    assert [one["capacity"] for one in made["subjects"]] == [10, None]
    asked = [(one["name"], one["only_if"]) for one in made["questions"]]
    assert asked == [("Trade", []), ("Load", ["Hauling"])]

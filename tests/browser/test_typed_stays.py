"""Nothing that was typed is lost, and nothing is saved before it is asked for."""

import pytest
from playwright.sync_api import expect

from tests.support.site import ApiStudy

pytestmark = pytest.mark.slow


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def names(http, study, part):
    return [one["name"] for one in http.get(study.api).json()[part]]


def test_saving_one_section_of_settings_keeps_what_was_typed_in_the_others(laptop, http):
    questions = [{"name": name, "choices": [{"name": "A"}, {"name": "B"}]} for name in "PQ"]
    study = ApiStudy(http, subjects=["Press"], questions=questions)
    laptop.goto(f"{study.url}/settings")
    laptop.get_by_label("Title", exact=True).fill("Line 9")
    laptop.get_by_label("Add subjects").fill("Lathe")
    second = laptop.locator("#questions li").nth(1)
    second.locator("summary").first.click()
    second.get_by_label("Question", exact=True).fill("Tool")
    press(laptop, "Add an activity")
    laptop.keyboard.type("Away")
    unsaved = laptop.get_by_text("Not saved yet", exact=True)

    press(laptop, "Save subjects")
    expect(unsaved).to_have_count(3)
    expect(laptop.locator("#toast")).to_contain_text("Subjects saved.")
    expect(laptop.get_by_label("Add subjects")).to_have_value("")
    assert names(http, study, "activities") == ["Working", "Waiting"]

    for left, button in ((2, "Save"), (1, "Save activities"), (0, "Save the question")):
        press(laptop, button)
        expect(unsaved).to_have_count(left)
    assert http.get(study.api).json()["title"] == "Line 9"
    assert names(http, study, "subjects") == ["Press", "Lathe"]
    assert names(http, study, "activities") == ["Working", "Waiting", "Away"]
    assert names(http, study, "questions") == ["P", "Tool"]


def test_a_new_study_keeps_typed_activities_and_waits_for_its_button(laptop, http):
    sent = []
    laptop.on("request", lambda one: one.url.endswith("/studies") and sent.append(one))
    laptop.goto("/studies/new")
    laptop.get_by_label("Title").fill("Line 9")
    laptop.keyboard.press("Enter")
    laptop.get_by_text("Edit the activities").click()
    laptop.locator("[name='activity.1.name']").fill("Welding | TIG")
    laptop.get_by_label("Paste my own list").check()
    box = laptop.get_by_label("Activities, one on each line")
    expect(box).not_to_have_value("")
    box.fill(box.input_value() + "\nGrinding | Rework | With the angle grinder")
    laptop.get_by_label("Manufacturing").check()
    expect(laptop.locator("#activity-rows [name$='.name']").last).to_have_value("Grinding")
    assert not sent

    laptop.get_by_role("button", name="Create the study").press("Enter")
    expect(laptop.get_by_text("The study is set up.")).to_be_visible()
    study = ApiStudy.existing(http, int(laptop.url.rpartition("/")[2]))
    *of_the_set, welding, grinding = http.get(study.api).json()["activities"]
    assert len(of_the_set) > 3 and welding["name"] == "Welding | TIG"
    assert (grinding["group"], grinding["definition"]) == ("Rework", "With the angle grinder")

"""The server's question before a change, here that of a merge."""

from playwright.sync_api import expect

from tests.support.site import ApiStudy


def subjects_of(http, study):
    return [one["name"] for one in http.get(study.api).json()["subjects"]]


def test_a_question_holds_only_for_what_was_asked_and_acts_only_when_answered(laptop, http):
    marked_up = "<img src=x>"
    line = ApiStudy(http, subjects=["Press", "Lathe", "Saw", marked_up])
    laptop.goto(f"{line.url}/settings/arrange")
    order = laptop.locator("#activities li")
    order.last.drag_to(order.first)
    form, question = laptop.locator("#merge-subjects"), laptop.locator(".ask-first")
    send = form.get_by_role("button", name="Show what would change")
    form.get_by_label("Merge this one").select_option(label=marked_up)
    form.get_by_label("Into this one").select_option(label="Press")

    send.click()
    expect(question).to_contain_text(f"“{marked_up}” will count as “Press”.")
    expect(question).to_be_focused()
    question.get_by_role("button", name="Cancel").click()
    expect(question).to_have_count(0)
    expect(send).to_be_focused()

    # The answer is lost on its way, and must not then be taken for another merge.
    send.click()
    laptop.route("**/merge", lambda route: route.abort(), times=1)
    question.get_by_role("button", name="Merge them").click()
    expect(form).to_contain_text("The server did not answer.")
    form.get_by_label("Merge this one").select_option(label="Saw")
    send.click()
    expect(question).to_contain_text("“Saw” will count as “Press”.")
    assert subjects_of(http, line) == ["Press", "Lathe", "Saw", marked_up]

    question.get_by_role("button", name="Merge them").dblclick()
    expect(laptop.get_by_text("“Saw” counts as “Press”.")).to_be_visible()
    assert subjects_of(http, line) == ["Press", "Lathe", marked_up]
    # The other form's order was not saved, and is still there.
    expect(order.locator("span")).to_have_text(["Waiting", "Working"])

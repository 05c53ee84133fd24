import re

from playwright.sync_api import expect

from tests.support.site import ApiStudy


def test_a_student_types_tallies_mends_a_slip_and_keeps_them(laptop):
    laptop.goto("/")
    laptop.get_by_role("link", name="Type in tallies").click()
    laptop.wait_for_url("**/tallies")
    box, answer = laptop.get_by_label("Names and counts"), laptop.locator("#answer")
    box.fill("working 73, idle")
    expect(answer).to_contain_text("“idle” is not a name with one whole count")
    box.fill("working 73\nidle 2")
    laptop.get_by_label("Title").fill("Lab 3")
    box.fill("working 73\nidle 27")
    # Published: a share of 0.27 needs 347.
    expect(answer).to_contain_text("You need 247 more observations")
    laptop.get_by_role("button", name="Keep it as a study").click()
    expect(laptop.locator("body")).to_contain_text("The tallies are kept as a study.")
    expect(laptop).to_have_title(re.compile("Lab 3"))
    expect(laptop.get_by_role("row", name="idle").first).to_contain_text("247")


def test_what_is_kept_is_in_the_box_though_the_answer_lags(laptop, http):
    laptop.goto("/tallies?tallies=a 83, b 17")
    laptop.route("**/tallies?*", lambda route: None)
    laptop.get_by_label("Names and counts").fill("a 83, b 170")
    laptop.get_by_role("button", name="Keep it as a study").click()
    laptop.wait_for_url("**/studies/*")
    kept = ApiStudy.existing(http, int(laptop.url.rpartition("/")[2]))
    assert kept.counts() == {"a": 83, "b": 170}

from playwright.sync_api import expect

from tests.support.site import ApiStudy


def test_a_cut_survives_saving_the_rates_of_a_question(laptop, http):
    grade = {"name": "Grade", "choices": [{"name": "Nurse"}, {"name": "Aide"}]}
    activities = ["Working", {"name": "Waiting", "counts_as": "lost"}]
    study = ApiStudy(http, activities, questions=[grade], weekly_hours=100)
    study.record(Working=6, Waiting=4)
    laptop.goto(f"{study.url}/worth")
    laptop.get_by_label("Waiting").fill("25")
    expect(laptop.locator("#answer")).to_contain_text("would free 10 hours a week")
    expect(laptop.locator("[data-rates-of]")).to_be_hidden()
    laptop.get_by_label("The rate differs by").select_option(label="Grade")
    laptop.locator("[data-rates-of]").get_by_label("Nurse").fill("40")
    laptop.locator("[name=hourly_rate]").fill("20")
    laptop.get_by_role("button", name="Save").click()
    # Nobody's grade is known, so all have the usual rate.
    expect(laptop.locator("#answer")).to_contain_text("9,600 a year")

from playwright.sync_api import expect

from tests.support.site import ApiStudy


def create(laptop, http):
    laptop.get_by_role("button", name="Create the study").click()
    expect(laptop.get_by_text("The study is set up.")).to_be_visible()
    return ApiStudy.existing(http, int(laptop.url.rpartition("/")[2])).made


def test_a_short_form_sets_up_a_fixed_period(laptop, http):
    laptop.goto("/studies/new")
    assert laptop.locator("#new-study").bounding_box()["height"] < 1.5 * 768
    laptop.get_by_label("Title").fill("A fortnight")
    laptop.get_by_label("First day").fill("2090-01-02")
    laptop.get_by_label("On a last day").check()
    expect(laptop.locator("#cost")).to_contain_text("Choose the last day.")
    laptop.get_by_label("Last day", exact=True).fill("2090-01-13")
    expect(laptop.locator("#cost")).to_contain_text("10 working days give")
    assert create(laptop, http)["ends_on"] == "2090-01-13"
    expect(laptop.locator("#course")).to_contain_text("not on course")


def test_crew_runs_ask_only_for_a_title_activities_and_members(laptop, http):
    laptop.goto("/studies/new")
    laptop.get_by_label("Title").fill("Masons")
    laptop.get_by_label("On a last day").check()
    laptop.get_by_label("How a crew shares its work").check()
    expect(laptop.get_by_label("First day")).to_be_hidden()
    laptop.get_by_label("Members, one on each line").fill("Mason\nHelper")
    made = create(laptop, http)
    assert (made["kind"], len(made["subjects"]), made["ends_on"]) == ("crew", 2, None)


def test_what_is_watched_follows_the_starting_set_until_it_is_chosen(laptop):
    laptop.goto("/studies/new")
    watched = laptop.get_by_label("What is watched")
    laptop.get_by_label("Machine downtime").check()
    expect(watched).to_have_value("machines")
    laptop.get_by_label("Nursing").check()
    expect(watched).to_have_value("people")
    watched.select_option("places")
    laptop.get_by_label("Machine downtime").check()
    expect(watched).to_have_value("places")

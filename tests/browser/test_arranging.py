import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.slow


def test_a_manager_merges_two_subjects_undoes_it_and_reorders_them(laptop, line):
    line.send([line.tap("Waiting", "Saw")])
    laptop.goto(f"{line.url}/settings")
    laptop.get_by_role("link", name="Merge and reorder").click()
    subjects = laptop.locator("#subjects")
    subjects.get_by_label("Merge this one").select_option(label="Saw")
    subjects.get_by_label("Into this one").select_option(label="Press")
    subjects.get_by_role("button", name="Show what would change").click()
    expect(subjects).to_contain_text("Observations of “Press”: from 0 to 1.")
    subjects.get_by_role("button", name="Merge them").click()
    subjects.get_by_role("button", name="Undo the merge").click()
    subjects.get_by_role("button", name="Undo it").click()
    up = subjects.get_by_role("button", name="Move “Saw” up")
    up.wait_for()
    laptop.wait_for_load_state()
    up.click()
    laptop.keyboard.press("Enter")
    subjects.get_by_role("button", name="Save the order").click()
    expect(laptop.get_by_text("The order is saved.")).to_be_visible()
    expect(subjects.locator("li span")).to_have_text(["Saw", "Press", "Lathe"])

"""A workbook with a sheet a day and unclear times, in the preview."""

import pytest
from playwright.sync_api import expect

from tests.browser.test_managers import imported, upload
from tests.files.test_workbooks import HEADER, xlsx

pytestmark = pytest.mark.slow


def test_a_sheet_a_day_is_imported_together_once_its_times_are_settled(laptop, http, tmp_path):
    days = {
        "2026-03-02": [HEADER, [8.25, "Sewing"], [9.5, "Waiting"]],
        "2026-03-03": [HEADER, [8.5, "Sewing"]],
        "Legend": [["S", "Sewing"]],
    }
    (tmp_path / "days.xlsx").write_bytes(xlsx(days))
    upload(laptop, tmp_path / "days.xlsx")
    laptop.locator("#obstacle").get_by_label("Decimal hours").click()
    expect(laptop.locator("#sentence")).to_contain_text("3 observations of 2 activities")
    expect(laptop.locator("#row-4")).to_contain_text("2026-03-03: 2")
    laptop.locator("#sheet").select_option(label="2026-03-02")
    expect(laptop.locator("#sentence")).to_contain_text("2 observations")
    laptop.locator("#sheet").select_option(label="All like sheets together (*)")
    expect(laptop.locator("#sentence")).to_contain_text("3 observations")
    imported(laptop, http, 3)

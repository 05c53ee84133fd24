"""The office reports become a self-report study. The figures are worked values."""

import pytest
from playwright.sync_api import expect

from tests.browser.test_managers import imported, upload


@pytest.mark.slow
def test_the_office_reports_import_as_a_self_report_study(laptop, http, shared_file):
    upload(laptop, shared_file("office-reports.csv"))
    laptop.get_by_label("Import as a self-report study").click()
    expect(laptop.locator("#sheet-roles")).to_contain_text("Answered at")
    laptop.locator("#obstacle").get_by_label("tool").click()
    expect(laptop.locator("#account")).to_contain_text("174 people")
    laptop.get_by_label("column “what”").select_option(label="Question, several choices")
    expect(laptop.locator("#outcome")).to_contain_text("“what”: ANALYSIS; NETWORKING")
    laptop.get_by_label("column “whom”").select_option(label="Question, several choices")
    expect(laptop.locator("#outcome")).to_contain_text("“whom”: COLL; OVER")
    expect(laptop.locator("#outcome .warn")).to_have_count(0)
    anonymous, week = laptop.get_by_label("Anonymous"), laptop.get_by_label("A typical week")
    anonymous.check()
    expect(week).to_be_hidden()
    anonymous.uncheck()
    expect(week).to_be_visible()
    study = imported(laptop, http, 1696)

    computer = study.summary()["activities"][0]
    assert [computer[key] for key in ("count", "lower", "upper")] == pytest.approx(
        [1184, 0.675641, 0.719898], abs=1e-6
    )
    assert sum(int(row["delay"]) > 300 for row in study.rows()) == 521

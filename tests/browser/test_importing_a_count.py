"""Seattle's street scans become a count study. The figures are worked values."""

import pytest
from playwright.sync_api import expect

from tests.browser.test_managers import imported, upload


@pytest.mark.slow
def test_the_street_scans_import_as_a_count_study(laptop, http, shared_file):
    upload(laptop, shared_file("street-scans.csv"))
    laptop.get_by_label("Import as a count study").click()
    expect(laptop.locator("#sheet-roles")).to_contain_text("Number of people")
    laptop.locator("#obstacle").get_by_label("posture").click()
    expect(laptop.locator("#visits")).to_have_text("863 visits; with nobody there: 142.")
    laptop.get_by_label("column “age”").select_option(label="Question, one choice")
    laptop.get_by_label("column “doing”").select_option(label="Question, several choices")
    expect(laptop.locator("#outcome")).to_contain_text("“doing”: CommercialActivity_Buying; Eat")
    study = imported(laptop, http, 6395)

    heads = study.summary()["head_count"]
    assert [heads[key] for key in ("visits", "most", "mean", "lower", "upper")] == pytest.approx(
        [863, 48, 7.410197, 6.867469, 7.952925], abs=1e-6
    )

    def cautious(name, **query):
        (whole,) = http.get(f"{study.api}/breakdown", params=query).json()["rows"]
        found = next(one for one in whole["shares"] if one["name"] == name)
        return pytest.approx([found["count"], *found["cautious"].values()], abs=1e-6)

    age, doing = study.made["questions"]
    waiting = next(one for one in doing["choices"] if one["name"] == "WaitingTransportation")
    assert (len(age["choices"]), age["any_of"]) == (6, False)
    assert cautious("Standing") == [3916, 0.584540, 0.639174]
    assert cautious("Talking", of=doing["id"]) == [3031, 0.446377, 0.501772]
    assert cautious("Standing", choice_id=waiting["id"]) == [1062, 0.644638, 0.739428]

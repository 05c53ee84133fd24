"""Four engagements from New study to the slides. Their days of observing are simulated."""

import random
from datetime import UTC, datetime, timedelta
from uuid import uuid4

import pytest
from playwright.sync_api import expect
from pptx import Presentation

from tests.browser.test_new_study import create
from tests.support.site import ApiStudy
from tests.web.report.test_slides import shown

pytestmark = pytest.mark.slow

WATCH = "Where the working time goes"
CASES = {
    "site": ("How a site or space is used", "Building site, by trade", "Ground floor\nRoof", 6),
    "shop": (WATCH, "Machine downtime", "Lathe\nMill\nPress\nSaw", 1),
    "ward": (WATCH, "Ward, by role and place", "Post 1\nPost 2\nPost 3\nPost 4", 1),
    "crew": ("How a crew shares its work", "Construction", "Mason\nHelper\nDriver", 1),
}


def observe(study, looks_each):
    """Last week, every half hour. Returns the productive share."""
    chance, today, taps = random.Random(1), datetime.now(UTC), []
    monday = (today - timedelta(today.weekday() + 7)).replace(hour=9, minute=0)
    for day in range(5):
        run = {"run_id": str(uuid4())}
        for step in range(12):
            together = run if study.made["kind"] == "crew" else {"round_id": str(uuid4())}
            at = monday + timedelta(day, minutes=(1 if together is run else 30) * step)
            for subject in list(study.subjects) * looks_each:
                answers = [
                    {"question_id": one["id"], "choice_ids": [chance.choice(one["choices"])["id"]]}
                    for one in study.made["questions"]
                    if not one["only_if"]
                ]
                name = chance.choice(list(study.activities))
                taps.append(study.tap(name, subject, at, answers=answers, **together))
    assert {one["status"] for one in study.send(taps)} == {"recorded"}
    productive = {a["id"] for a in study.made["activities"] if a["counts_as"] == "productive"}
    return sum(tap["activity_id"] in productive for tap in taps) / len(taps)


@pytest.mark.parametrize("case", CASES)
def test_it_needs_no_spreadsheet(laptop, http, case):
    kind, starting_set, subjects, looks_each = CASES[case]
    laptop.goto("/studies/new")
    laptop.get_by_label(kind).check()
    laptop.get_by_label("Title").fill(case)
    laptop.get_by_label(starting_set, exact=True).check()
    laptop.locator("[name=pasted_subjects]").fill(subjects)
    study = ApiStudy.existing(http, create(laptop, http)["id"])
    productive = observe(study, looks_each)
    if case != "crew":
        laptop.get_by_role("link", name="Results").click()
        laptop.get_by_role("link", name="Worth", exact=True).click()
        laptop.locator("[name=hourly_rate]").fill("40")
        laptop.get_by_label("Currency").fill("EUR")
        laptop.get_by_role("button", name="Save").click()
        expect(laptop.locator("#answer")).to_contain_text("€")
    laptop.get_by_role("link", name="Report", exact=True).click()
    laptop.get_by_role("link", name="Compose the report").click()
    laptop.get_by_label("Your conclusions").fill("Bring the parts earlier.")
    laptop.get_by_role("button", name="Save and show the report").click()
    with laptop.expect_download() as download:
        laptop.get_by_role("link", name="Download slides").click()
    said = shown(Presentation(download.value.path()).slides)
    assert f"“Productive” takes {productive:.1%} of the time." in said
    assert "Bring the parts earlier." in said
    assert ("Crew balance" if case == "crew" else "At €40 an hour") in said

import csv
import re

from playwright.sync_api import expect

from tests.support.browser import LAN_HOST, TABLET, Tablet


def test_from_an_empty_database_to_the_first_page_and_its_csv(server, new_page):
    page = new_page()
    page.goto(server.setup_link)
    page.get_by_label("User name").fill("ada")
    page.get_by_label("Password").fill("correct horse")
    page.get_by_role("button", name="Create the account").click()
    page.get_by_role("link", name="New study").click()
    page.get_by_label("Title").fill("Line 1")
    page.get_by_label("Machine downtime").check()
    expect(page.locator("#chips > span").first).to_have_text("Running")
    page.get_by_label("Subjects").fill("\n".join(f"Machine {k}" for k in range(10)))
    page.get_by_label("First day").fill("2090-01-02")
    expect(page.locator("#cost")).to_contain_text(
        re.compile(r"About [\d,]+ to [\d,]+ observations; \d+ to \d+ working days")
    )
    page.get_by_role("button", name="Create the study").click()
    page.get_by_role("link", name="Field").click()
    page.get_by_role("button", name="Show a QR code").click()
    link = page.get_by_label("Link to join").input_value()
    page.get_by_role("link", name="Dashboard").click()

    tablet = Tablet(new_page(**TABLET)).join(link.replace("127.0.0.1", LAN_HOST))
    assert not tablet.page.evaluate("isSecureContext")
    for _ in range(5):
        tablet.round(*["Running"] * 8, "Breakdown", "Breakdown")

    expect(page.locator("#standing")).to_contain_text("50 of about")
    # 10 of 50 at 95% is in the published table: 0.1003 to 0.3372. Five rounds with 2 of 10 keep
    # that lower limit, and their cautious upper one is the 97.5% point of Beta(5.5, 11).
    expect(page.get_by_role("row", name="Breakdown")).to_contain_text("10.0% to 57.0%")
    page.get_by_role("link", name="Pages").click()
    expect(page.get_by_text("Go on.")).to_be_visible()
    expect(page.get_by_role("row", name="Running count")).to_contain_text("40")
    expect(page.get_by_role("row", name="Upper limit")).to_contain_text("33.8%")
    page.get_by_role("link", name="Data", exact=True).click()
    page.get_by_role("link", name="Import and export").click()
    with page.expect_download() as download:
        page.get_by_role("button", name="observations.csv", exact=True).click()
    with download.value.path().open() as file:
        rows = list(csv.DictReader(file))
    assert [row["activity"] for row in rows] == (["Running"] * 8 + ["Breakdown"] * 2) * 5
    assert len({(row["round_id"], row["subject"]) for row in rows}) == 50

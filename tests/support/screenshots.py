"""The README's pictures. `scripts/screenshots` runs this."""

import tempfile

from playwright.sync_api import sync_playwright

from tests.support.browser import FLAGS, TABLET, Tablet, find_chromium, sign_in
from tests.support.server import ROOT, Server
from tests.support.site import ApiStudy

PICTURES = ROOT / "docs" / "pictures"


def take():
    with (
        tempfile.TemporaryDirectory() as folder,
        Server(f"sqlite:///{folder}/site.db", folder) as server,
        sync_playwright() as playwright,
    ):
        browser = playwright.chromium.launch(executable_path=find_chromium(playwright), args=FLAGS)
        session, token = server.account()
        laptop = browser.new_page(viewport={"width": 1280, "height": 1030})
        sign_in(laptop.context, server.url, session)
        laptop.goto(server.url)
        laptop.get_by_role("button", name="Try a demo").click()
        laptop.wait_for_url("**/studies/1")
        laptop.screenshot(path=PICTURES / "dashboard.png")

        link = server.link(ApiStudy.existing(server.client(token), 1))
        tablet = Tablet(browser.new_page(**TABLET)).join(f"{server.url}/join/{link}")
        tablet.tap("Waiting")
        tablet.expect_status("✓ Saved")
        tablet.page.screenshot(path=PICTURES / "observe.png", animations="disabled")


if __name__ == "__main__":
    take()

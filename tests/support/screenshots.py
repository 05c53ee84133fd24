"""The pictures of the README and the walk-through. `scripts/screenshots` runs this."""

import io
import tempfile

from PIL import Image
from playwright.sync_api import expect, sync_playwright

from tests.support.browser import FLAGS, TABLET, Tablet, find_chromium, sign_in
from tests.support.server import ROOT, Server
from tests.support.site import ApiStudy

PICTURES = ROOT / "docs" / "pictures"
WIDTH = 1100
# The QR code is published, so it names a host that can never exist.
ADDRESS = "http://snapread.example"


def save(page, name, down_to=None):
    """What is on the screen, or the page down to the end of an element. 256 colours are enough."""
    area = {}
    if down_to:
        page.evaluate("scrollTo(0, 0)")
        box = down_to.bounding_box()
        height = box["y"] + box["height"] + 12
        area = {"full_page": True, "clip": {"x": 0, "y": 0, "width": WIDTH, "height": height}}
    png = page.screenshot(animations="disabled", style="#toast { display: none }", **area)
    picture = Image.open(io.BytesIO(png)).convert("RGB")
    picture.quantize(method=Image.Quantize.MAXCOVERAGE, kmeans=1).save(
        PICTURES / f"{name}.png", optimize=True
    )


def set_up_and_invite(laptop):
    laptop.goto("/studies/new")
    laptop.get_by_label("Title").fill("Assembly line")
    laptop.get_by_label("Subjects").fill("\n".join(f"Station {k}" for k in range(1, 9)))
    with laptop.expect_response(lambda reply: "Station+8" in str(reply.request.post_data)):
        laptop.get_by_label("Subjects").blur()
    laptop.wait_for_load_state("networkidle")
    laptop.evaluate("scrollTo(0, 0)")
    save(laptop, "new-study")

    laptop.get_by_role("button", name="Create the study").click()
    laptop.get_by_role("button", name="Invite an observer").click()
    expect(laptop.get_by_label("Link to join")).to_be_visible()
    save(laptop, "invite", laptop.locator("#join"))


def read_the_demo(laptop):
    laptop.goto("/")
    laptop.get_by_role("button", name="Try a demo").click()
    laptop.wait_for_url("**/studies/2")
    save(laptop, "dashboard", laptop.locator("#shares"))
    laptop.get_by_role("link", name="Results").click()
    laptop.locator("ol.findings").wait_for()
    laptop.wait_for_load_state("networkidle")
    save(laptop, "results", laptop.locator(".card", has=laptop.locator("ol.findings")))
    laptop.get_by_role("link", name="Report", exact=True).click()
    laptop.wait_for_url("**/report")
    save(laptop, "report", laptop.locator("main .card").first)


def tap(page, link):
    tablet = Tablet(page).join(link)
    tablet.tap("Waiting")
    tablet.expect_status("✓ Saved")
    page.mouse.move(0, 0)
    save(page, "observe")


def take():
    with (
        tempfile.TemporaryDirectory() as folder,
        Server(f"sqlite:///{folder}/site.db", folder, SNAPREAD_PUBLIC_URL=ADDRESS) as server,
        sync_playwright() as playwright,
    ):
        browser = playwright.chromium.launch(executable_path=find_chromium(playwright), args=FLAGS)
        session, token = server.account()
        laptop = browser.new_page(viewport={"width": WIDTH, "height": 940}, base_url=server.url)
        sign_in(laptop.context, server.url, session)
        set_up_and_invite(laptop)
        read_the_demo(laptop)
        link = server.link(ApiStudy.existing(server.client(token), 2))
        tap(browser.new_page(**TABLET), f"{server.url}/join/{link}")


if __name__ == "__main__":
    take()

import pytest
from playwright.sync_api import expect

from tests.support.browser import TABLET, Tablet, on_lan
from tests.support.site import ApiStudy

pytestmark = pytest.mark.slow


def test_a_removed_observer_is_told_that_taps_are_held_until_let_back_in(
    http, new_page, shared_server, laptop
):
    study = ApiStudy(http)
    page, link = new_page(**TABLET), f"{on_lan(shared_server)}/join/{shared_server.link(study)}"
    Tablet(page).join(link)

    def press(action):
        laptop.goto(f"{study.url}/observers")
        form = laptop.locator(f"[hx-post$='/{action}']").last
        token = laptop.locator("meta[name=csrf-token]").get_attribute("content")
        assert laptop.request.post(form.get_attribute("hx-post"), form={"csrf": token}).ok

    press("revoke")
    tablet = Tablet(page).join(link)
    expect(page.locator("#line")).to_contain_text("held until a manager accepts them")
    tablet.press("Observe now")
    expect(page.locator("#round")).to_be_visible()
    expect(page.locator("#line")).to_contain_text("held until a manager accepts them")
    press("readmit")
    page.keyboard.type("1")
    expect(page.locator("#line")).not_to_contain_text("removed", timeout=30_000)

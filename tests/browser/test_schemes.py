"""One browser and one host name, while the server goes from `--https` back to plain HTTP."""

import pytest
from playwright.sync_api import expect

from tests.support.browser import TABLET, Tablet, on_lan
from tests.support.server import Server
from tests.support.site import ApiStudy

pytestmark = pytest.mark.slow

PASSWORD = "long enough to pass"


def test_nobody_is_locked_out_after_https_is_switched_off(new_page, tmp_path):
    database = f"sqlite:///{tmp_path}/a.db"
    page = new_page(**TABLET, ignore_https_errors=True)

    def send_account(address):
        page.goto(address)
        page.locator("[name=username]").fill("manager")
        page.locator("[name=password]").fill(PASSWORD)
        page.locator("form button").click()
        expect(page.get_by_role("link", name="Account")).to_be_visible()

    with Server(database, tmp_path, "--https") as server:
        send_account(server.setup_link.replace(server.url, on_lan(server)))
        study = ApiStudy(server.client(server.account("other")[1]))
        Tablet(page).join(f"{on_lan(server)}/join/{server.link(study)}")
    held = {one["name"] for one in page.context.cookies() if one["secure"]}
    assert held == {"snapread_visitor", "snapread_session", f"snapread_device_{study.id}"}

    with Server(database, tmp_path) as server:
        Tablet(page).join(f"{on_lan(server)}/join/{server.link(study)}").expect_status("✓ Saved")
        send_account(f"{on_lan(server)}/sign-in")
        page.get_by_role("link", name="Account").click()
        page.get_by_role("button", name="Sign out").click()
        page.wait_for_url("**/sign-in")
        assert "snapread_session_http" not in {one["name"] for one in page.context.cookies()}

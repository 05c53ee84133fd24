import pytest
from playwright.sync_api import expect

from tests.support.site import ApiStudy

pytestmark = pytest.mark.slow


def test_the_observer_is_told_when_waiting_taps_went_into_the_pilot(http, join, laptop):
    study = ApiStudy(http, pilot=True)
    tablet = join(study)
    tablet.page.route("**/entries", lambda route: route.abort())
    tablet.press("Observe now")
    expect(tablet.page.locator("#round")).to_be_visible()
    tablet.page.keyboard.type("1")
    tablet.expect_status("1 waiting, offline")
    laptop.goto(study.url)
    token = laptop.locator("meta[name=csrf-token]").get_attribute("content")
    assert laptop.request.post(
        f"{study.url}/pilot", form={"csrf": token, "decision": "set_aside"}
    ).ok
    tablet.page.unroute("**/entries")
    expect(tablet.page.locator("#line")).to_contain_text(
        "1 tap went into the pilot", timeout=30_000
    )
    assert study.summary()["n"] == 0

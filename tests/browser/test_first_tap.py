"""From the first page of a new installation to the first recorded tap, in at most 10 touches."""

import pytest
from playwright.sync_api import expect

from tests.support.browser import LAN_HOST, PHONE, TABLET, Tablet

# A click that the browser itself makes, as on a label's input, has no `detail`.
REPORT_TOUCHES = """addEventListener("click", ({ detail, target }) => {
  if (detail) console.debug(`touched ${target.name || target.textContent.trim()}`);
}, true)"""


@pytest.fixture
def touches():
    return []


@pytest.fixture
def watched(new_page, touches):
    def note(line):
        if line.text.startswith("touched "):
            touches.append(line.text.removeprefix("touched "))

    def make(**options):
        page = new_page(**options)
        page.add_init_script(REPORT_TOUCHES)
        page.on("console", note)
        return page

    return make


def type_into(page, label, text):
    """A field that has the focus already needs no touch."""
    expect(page.get_by_label(label)).to_be_focused()
    page.keyboard.insert_text(text)


def set_up(page, server):
    page.goto(server.setup_link)
    type_into(page, "User name", "ada")
    page.get_by_label("Password").click()
    type_into(page, "Password", "correct horse")
    page.get_by_role("button", name="Create the account").click()
    page.get_by_role("link", name="New study").click()
    type_into(page, "Title", "Line 1")
    # No round can then be due, which would save the touch of "Observe now".
    page.get_by_label("First day").fill("2090-01-02")
    page.get_by_role("button", name="Create the study").click()


def tap_once(tablet):
    tablet.start_shift()
    tablet.round("Waiting")
    tablet.expect_status("✓ Saved")


def test_it_takes_ten_touches_with_a_tablet_and_eight_on_one_device(server, watched, touches):
    page = watched(viewport=PHONE)
    set_up(page, server)
    of_setting_up = touches.copy()

    page.get_by_role("button", name="Invite an observer").click()
    expect(page.locator(".qr > svg")).to_be_in_viewport(ratio=0.9)
    link = page.get_by_label("Link to join").input_value()
    tablet = Tablet(watched(**TABLET))
    touches.append("the link that the camera offers")
    tablet.page.goto(link.replace("127.0.0.1", LAN_HOST))
    type_into(tablet.page, "Your name", "Observer A")
    tablet.press("Join")
    tap_once(tablet)
    expect(page.locator("#standing")).to_contain_text("1 of about")
    assert len(touches) == 10, touches
    expect(tablet.page.get_by_role("link", name="Dashboard")).to_have_count(0)

    # Both ways share the set-up.
    touches[:] = of_setting_up
    page.get_by_role("button", name="Observe here").click()
    tap_once(Tablet(page))
    assert len(touches) == 8, touches
    Tablet(page).settle()
    with page.expect_popup() as dashboard:
        page.get_by_role("link", name="Dashboard").click()
    expect(dashboard.value.locator("#standing")).to_contain_text("2 of about")

"""A person's private page on a phone, from its card to an answer."""

from contextlib import closing

import pytest
from playwright.sync_api import expect

from app.store.migrate import open_database
from tests.support.browser import COUNT_ALARMS, PHONE, on_lan, sign_in
from tests.support.respondents import Office

PLACE = {"name": "Place", "choices": [{"name": "Home"}, {"name": "Site"}]}
# A headless browser has no screen to keep awake, and only Safari has an audio session.
GRANT_WAKE_LOCK = """
navigator.wakeLock.request = async () => ({ released: false });
navigator.audioSession = {};
"""


@pytest.mark.slow
def test_the_private_page_rings_and_takes_an_answer_across_a_restart(new_page, server):
    session, token = server.account()
    with server.client(token) as http, closing(open_database(server.database_url)) as database:
        office = Office(http, database, questions=[PLACE])
        page = new_page(viewport=PHONE, has_touch=True)
        sign_in(page.context, on_lan(server), session)
        page.goto(f"{on_lan(server)}{office.url}/people")
        page.get_by_role("button", name="Make a link").first.click()
        link = page.get_by_label("Private page").input_value()
        page.context.clear_cookies()

        page.add_init_script(COUNT_ALARMS)
        with page.expect_request(lambda sent: "known=" in sent.url and sent.url[-1] != "="):
            page.goto(link)
        page.get_by_role("button", name="Turn on the sound").tap()
        expect(page.get_by_text("The sound is on.")).to_be_visible()
        # Plain HTTP has no wake lock.
        expect(page.get_by_text("cannot keep the screen awake")).to_be_visible()
        first = office.moment(minutes_ago=-0.01)
        expect(page).to_have_title("(1) What are you doing?")
        assert page.evaluate("[alarms.beeps, alarms.vibrations]") == [1 + 4, 1 + 1]

        page.get_by_role("button", name="Meeting").tap()
        page.get_by_role("button", name="Home").tap()
        expect(page.locator("h1")).to_contain_text("Thank you")
        expect(page).to_have_title("Office")
        assert office.outcome(first) == "answered"

        server.kill()
        expect(page.get_by_text("No connection")).to_be_visible()
        second = office.moment(minutes_ago=0)
        server.start()
        page.get_by_role("button", name="I was not at work").tap()
        expect(page.locator("h1")).to_contain_text("Thank you")
        assert page.evaluate("alarms.vibrations") == 3
        assert (office.outcome(second), len(office.stored())) == ("absent", 1)
        assert link.rpartition("/")[2] not in server.log.read_text()


def test_the_private_page_keeps_the_screen_awake_and_lets_its_person_leave(new_page, server):
    _session, token = server.account()
    with server.client(token) as http, closing(open_database(server.database_url)) as database:
        link = Office(http, database).private_page()
    page = new_page(viewport=PHONE, has_touch=True)
    page.add_init_script(GRANT_WAKE_LOCK)
    page.goto(server.url + link)
    page.get_by_role("button", name="Turn on the sound").tap()
    expect(page.get_by_text("The screen stays awake")).to_be_visible()
    assert page.evaluate("navigator.audioSession.type") == "playback"
    page.get_by_role("link", name="Stop asking me").tap()
    page.get_by_role("button", name="Stop asking me").tap()
    expect(page.locator("h1")).to_have_text("You will not be asked again")

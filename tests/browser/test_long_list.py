import pytest
from playwright.sync_api import expect

from tests.support.browser import sign_in
from tests.support.site import ApiStudy


@pytest.mark.slow
def test_the_oldest_of_many_studies_gets_its_figures_when_it_scrolls_into_view(new_page, server):
    session, token = server.account()
    http, laptop = server.client(token), new_page(base_url=server.url)
    sign_in(laptop.context, server.url, session)
    line = ApiStudy(http)
    line.record(Working=7)
    for _ in range(70):
        ApiStudy(http)
    laptop.goto("/")
    card = laptop.locator(f'a.card[href="{line.url}"]')
    expect(card.locator("progress")).to_have_count(0)
    card.scroll_into_view_if_needed()
    expect(card).to_contain_text("7 of about")
    card.click()
    expect(laptop.locator("#standing")).to_contain_text("7 of about")

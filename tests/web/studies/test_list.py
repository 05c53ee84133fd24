"""The home page fills in the newest studies' cards, and the browser fetches the rest."""

import re

from app.web.studies import routes
from tests.support.site import ApiStudy, words


def test_an_older_study_is_listed_and_its_fetched_card_reads_the_same(manager, monkeypatch):
    older = ApiStudy(manager.http, title="Line <1>")
    older.record(Working=146, Waiting=54)
    ApiStudy(manager.http, title="Line 2")
    filled = manager.read("/")
    monkeypatch.setattr(routes, "_FILLED_CARDS", 1)
    page = manager.get("/")
    assert f'href="{older.url}"' in page.text and "Line &lt;1&gt;" in page.text
    assert "No observations yet" in page.text and "200 of about" not in page.text
    (url,) = re.findall(r'hx-get="([^"]+/card)"', page.text)
    card = manager.read(url)
    assert card.startswith("200 of about 347 observations.")
    assert words(page).replace("Line <1>", f"Line <1> {card}") == filled

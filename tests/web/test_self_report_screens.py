"""A self-report study's screens offer only what it can do, in its own words."""

import re
from types import SimpleNamespace

import pytest

from tests.support.respondents import Office
from tests.support.site import words
from tests.web.answer.test_answering import QUESTIONS

pytestmark = pytest.mark.parametrize("database_url", ["sqlite"], indirect=True)
SCREENS = ("", "/time", "/trust", "/pages", "/report", "/people", "/schedule")
SEED = 918273645


def answer(site, office):
    site.client().post(office.link(office.moment()), data={"activity": office.activities["Mail"]})


@pytest.mark.parametrize("anonymous", [False, True])
def test_no_screen_speaks_of_rounds_tablets_or_subjects(site, manager, anonymous):
    details = {"questions": QUESTIONS, "anonymous": anonymous, "verdict_on": "cautious"}
    office = Office(manager.http, site.database, **details)
    office.schedule(1, 2, rounds_per_shift=5)
    answer(site, office)
    foreign = re.compile(
        r"(?i).{0,30}\b(?:round|tablet|subject|cautious|(?<!no )observer)s?\b.*?\."
    )
    screens = (*SCREENS, "/observations", "/files", "/settings")
    for tail in screens:
        html = re.sub(
            r"<span data-kinds=[^>]* hidden>.*?</span>",
            "",
            manager.http.get(office.url + tail).text,
        )
        assert foreign.findall(words(SimpleNamespace(text=html))) == []


def test_what_would_be_refused_is_not_offered(site, manager):
    named = Office(manager.http, site.database)
    settings = manager.read(f"{named.url}/settings")
    assert "A typical week" in settings and "Make it anonymous" in settings
    answer(site, named)
    assert "Make it anonymous" not in manager.read(f"{named.url}/settings")
    assert "Standard time" not in manager.read(f"{named.url}/time")
    sealed = Office(manager.http, site.database, anonymous=True)
    assert "A typical week" not in manager.read(f"{sealed.url}/settings")


def test_a_report_keeps_the_seed_back_while_moments_are_to_come(site, manager):
    office = Office(manager.http, site.database)
    office.schedule(-1, 2, rounds_per_shift=5, seed=SEED)
    assert str(SEED) not in manager.read(f"{office.url}/report")
    assert str(SEED) in manager.http.get(f"{office.url}/schedule").text
    office.set_status("completed")
    assert manager.read(f"{office.url}/report").count(str(SEED)) == 3


def test_a_rate_that_open_moments_can_raise_says_so(site, manager):
    office = Office(manager.http, site.database)
    answer(site, office)
    link = office.link(office.moment())
    assert "50.0% so far" in manager.read(office.url)
    site.client().post(link, data={"absent": "on"})
    assert "100.0% Required" in manager.read(office.url)

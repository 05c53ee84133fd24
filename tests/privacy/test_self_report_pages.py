"""What a moment's link and a manager's pages show of an anonymous self-report study."""

import re
from uuid import uuid4

import pytest

from tests.privacy.attacks import PEOPLE, SEEN
from tests.privacy.office import Office
from tests.support.site import words

pytestmark = pytest.mark.parametrize("database_url", ["sqlite"], indirect=True)

PLACE = {"name": "Place", "choices": [{"name": "Home"}, {"name": "Desk"}]}
TEAM = {"name": "Team", "choices": [{"name": "Red"}, {"name": "Blue"}], "asked": "of_subject"}
TABS = ("", "/time", "/trust", "/pages", "/observations", "/people", "/schedule")
ROUTES = ("summary", "pages/1", "breakdown?by=day", "all-observations.csv", "corrections.csv")
ROUTES += ("response.csv", "visits.csv", "moments.csv", "schedule.csv")


def without_secrets(page):
    return re.sub(r"[\w-]{32,}", "", page.text)


@pytest.mark.parametrize("anonymous", [False, True])
def test_a_link_shows_its_own_moment_and_nothing_else(site, manager, monkeypatch, anonymous):
    office = Office(site, manager, monkeypatch, anonymous=anonymous)
    *earlier, own = office.moments[:26]
    link, phone = office.link(own), site.client()
    before = phone.get(link)
    now, office.now = office.now, earlier[0].due_at
    for moment in earlier:
        office.answer(moment)
    office.now = now
    after = phone.get(link)
    assert after.status_code == 200 and without_secrets(after) == without_secrets(before)
    assert not any(name in after.text for name in PEOPLE)
    assert not any(moment.id in after.text for moment in office.moments)

    phone.post(link, data={"activity": office.ids[0], "round_id": office.moments[26].id})
    assert sum(bool(row["outcome"]) for row in office.stored("rounds")) == 26
    assert [task for task in SEEN if task in phone.get(link).text] == [SEEN[0]]
    for url in (office.study.url, f"{office.study.api}/summary", link.replace("answer", "me")):
        assert phone.get(url).status_code in (303, 401, 404)


def test_another_browser_can_neither_read_nor_change_a_sealed_answer(site, manager, monkeypatch):
    office = Office(site, manager, monkeypatch, questions=[PLACE])
    link, phone = office.link(office.moments[0]), site.client()
    (place,) = office.study.made["questions"]
    phone.post(link, data={"activity": office.ids[3]})
    phone.post(link, data={"question": place["id"], "choice": place["choices"][0]["id"]})
    kept = office.stored("sealed_answers")
    assert SEEN[3] in words(phone.get(link)) and "Home" in words(phone.get(link))
    for query in ("", "?ask=activity", f"?ask={place['id']}"):
        assert not re.search("Task|Home", words(manager.http.get(link + query)))
    for tried in ({"activity": office.ids[3]}, {"activity": office.ids[4]}, {"absent": "on"}):
        assert manager.http.post(link, data=tried).status_code == 303
    assert office.stored("sealed_answers") == kept


def test_nothing_that_a_manager_reads_depends_on_a_sealed_answer(site, manager, monkeypatch):
    office = Office(site, manager, monkeypatch, questions=[PLACE, TEAM])
    study, (place, _team) = office.study, office.study.made["questions"]
    home, desk = ({place["id"]: (one["id"],)} for one in place["choices"])
    for moment in office.moments[:30]:
        office.answer(moment, answers=home)

    def everything():
        pages = [manager.get(study.url + tab) for tab in TABS]
        assert {page.status_code for page in pages} == {200}
        return [*map(words, pages), *(study.http.get(f"{study.api}/{r}").text for r in ROUTES)]

    receipt = office.answer(office.moments[30], office.ids[0], answers=home)
    office.wait(minutes=1)
    before = everything()
    office.answer(office.moments[30], office.ids[1], receipt, desk)
    assert everything() == before
    stored = office.stored("rounds"), office.stored("visits")
    office.answer(office.moments[30], None, receipt)
    assert everything() == before
    assert (office.stored("rounds"), office.stored("visits")) == stored
    assert office.counts() and not any("Home" in row.values() for row in study.rows())


def test_a_link_in_other_hands_tells_only_whether_its_moment_was_answered(
    site, manager, monkeypatch
):
    office = Office(site, manager, monkeypatch)
    link, phone, pages = office.link(office.moments[0]), site.client(), set()
    for said in ({"activity": office.ids[0]}, {"absent": "on"}):
        phone.post(link, data=said)
        pages |= {words(manager.http.get(link + query)) for query in ("", "?ask=activity")}
        manager.http.post(link, data={"activity": office.ids[1]})
    assert len(pages) == 1 and "not at work" not in pages.pop()
    assert "I was not at work Change" in words(phone.get(link))


def test_absences_leave_the_rate_once_they_are_mixed_and_name_no_moment(site, manager, monkeypatch):
    office = Office(site, manager, monkeypatch)
    for number, moment in enumerate(office.moments[:11]):
        office.answer(moment, "any" if number % 4 else None)
    office.now = office.moments[11].due_at
    skip = {"id": str(uuid4()), "round_id": office.moments[11].id, "skipped": "Ill"}
    sent = {"visits": [skip | {"observed_at": office.now.isoformat()}] * 2}
    results = office.study.http.post(f"{office.study.api}/visits", json=sent).json()["results"]
    assert [one["status"] for one in results] == ["recorded", "duplicate"]
    assert office.study.summary()["response"]["invalid"] == 0

    office.study.set_status("completed")
    summary = office.study.summary()
    response = summary["response"]
    assert (summary["n"], response["answered"], response["invalid"]) == (8, 8, 4)
    assert response["rate"] == 1
    assert {row["outcome"] for row in office.stored("rounds")} == {"answered", None}
    assert not office.stored("visits")


def test_a_study_with_a_named_absence_cannot_claim_to_be_anonymous(site, manager, monkeypatch):
    office = Office(site, manager, monkeypatch, anonymous=False)
    office.answer(office.moments[0], None)
    assert "answered by name" in manager.refusal(f"{office.study.url}/anonymous")

"""A moment is answered once: from its link, from a private page, or through the API."""

import csv
import io
import re
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime, timedelta
from uuid import uuid4

import pytest

from app.store.tables import subjects
from app.web.answer import routes
from tests.support.respondents import Office
from tests.support.site import words

QUESTIONS = [
    {"name": "Place", "choices": [{"name": "Home"}, {"name": "Site"}], "asked": "until_changed"},
    {"name": "Team", "choices": [{"name": "North"}, {"name": "South"}], "asked": "of_subject"},
    {
        "name": "With",
        "choices": [{"name": "Client"}, {"name": "Peer"}],
        "any_of": True,
        "only_if": ["Meeting"],
    },
]
on_sqlite = pytest.mark.parametrize("database_url", ["sqlite"], indirect=True)


@pytest.fixture
def office(site, manager):
    return Office(manager.http, site.database)


@pytest.fixture
def phone(site):
    http = site.client()
    http.follow_redirects = True
    return http


def tap(phone, office, link, activity):
    return words(phone.post(link, data={"activity": office.activities[activity]}))


def skip(office, moment, **more):
    visit = {"id": str(uuid4()), "round_id": moment, "skipped": "Ill"}
    body = {"visits": [visit | {"observed_at": datetime.now(UTC).isoformat()} | more]}
    return office.http.post(f"{office.api}/visits", json=body).json()["results"][0]


@on_sqlite
def test_opening_a_link_names_the_moment_and_records_nothing(office, phone):
    moment = office.moment()
    link, due_at = office.link(moment), office.stored_moment(moment).due_at
    assert phone.head(link).status_code == 200
    page = phone.get(link, params={"activity": office.activities["Mail"]})
    assert f"What were you doing at {due_at + timedelta(hours=9):%H:%M}?" in words(page)
    assert page.headers["cache-control"] == "no-store"
    assert page.headers["referrer-policy"] == "no-referrer"
    assert "<script" not in page.text and not phone.cookies
    assert (office.stored(), office.outcome(moment)) == ([], None)


def test_taps_at_once_count_once_and_a_change_keeps_the_original(office, phone, site):
    moment = office.moment(minutes_ago=10)
    links = [office.link(moment), office.link(moment)] * 2
    form = {"activity": office.activities["Mail"]}
    with ThreadPoolExecutor(4) as pool:
        replies = list(pool.map(lambda link: site.client().post(link, data=form), links))
    assert {one.status_code for one in replies} == {303}
    (first,) = office.stored()
    assert (first.source, first.observed_at) == ("self", office.stored_moment(moment).due_at)
    assert 600 <= first.delay < 3600 and office.rows("corrections") == []

    assert "Meeting Change" in tap(phone, office, links[1], "Meeting")
    assert office.counts() == {"Mail": 0, "Meeting": 1}
    assert "“Mail” → “Meeting”" in office.csv("corrections")

    for _again in range(2):
        assert "I was not at work Change" in words(phone.post(links[0], data={"absent": "on"}))
    assert (office.summary()["n"], office.outcome(moment)) == (0, "absent")
    tap(phone, office, links[0], "Mail")
    (last,) = office.stored()
    assert (last.delay, last.status, office.outcome(moment)) == (first.delay, "counted", "answered")
    assert office.counts() == {"Mail": 1, "Meeting": 0}


def test_questions_come_one_by_one_and_only_a_private_page_keeps_one(site, manager, phone):
    office = Office(manager.http, site.database, questions=QUESTIONS)
    link = office.link(office.moment(minutes_ago=20))

    def choose(question, *names):
        chosen = [office.choices[name] for name in names]
        return phone.post(link, data={"question": office.questions[question], "choice": chosen})

    assert "Saved: Meeting Place" in tap(phone, office, link, "Meeting")
    assert office.summary()["n"] == 1
    assert "takes only one choice" in words(choose("Place", "Home", "Site"))
    assert choose("Team", "North").status_code == 422
    assert "Saved: Meeting With" in words(choose("Place", "Home"))
    assert "Place Home Change With Client, Peer Change" in words(choose("With", "Client", "Peer"))
    assert "Client, Peer" in tap(phone, office, link, "Meeting")
    assert office.rows("corrections") == []
    assert "Client" not in tap(phone, office, link, "Mail")

    for person, said in (("Desk A", "Place Home Change"), ("Desk B", "Saved: Mail Place")):
        listed = f"{office.private_page(person)}/moments/{office.moment(person)}"
        assert said in tap(phone, office, listed, "Mail")
    # Whoever is passed a mail must not learn what was said of another moment.
    assert "Saved: Mail Place" in tap(phone, office, office.link(office.moment()), "Mail")
    assert office.stored()[-1].answers is None


@on_sqlite
def test_a_link_that_is_not_open_says_why_and_reveals_nothing(office, phone):
    page = office.private_page()
    for link, status, said in (
        (office.link(office.moment(minutes_ago=61)), 410, "The time to answer is over."),
        (office.link(office.moment(cancelled=True)), 410, "was cancelled"),
        (office.link(office.moment(outcome="left")), 410, "was cancelled"),
        (office.link(office.moment(minutes_ago=-5)), 404, "is incomplete"),
        (f"{page}/moments/{office.moment(minutes_ago=-5)}", 404, "is incomplete"),
        (f"{page}/moments/{office.moment('Desk B')}", 404, "is incomplete"),
        (page.replace("/me/", "/answer/"), 404, "is incomplete"),
    ):
        for reply in (phone.get(link), phone.post(link, data={"absent": "on"})):
            assert reply.status_code == status and said in words(reply)
            assert not re.search(r"Office|Desk|Meeting|\d:\d\d", words(reply))
    link = office.link(office.moment())
    assert phone.get(link.replace("/answer/", "/me/")).status_code == 404
    assert phone.post(link, data={"activity": 999}).status_code == 422
    office.set_status("paused")
    assert "not taking answers" in tap(phone, office, link, "Mail")
    assert office.stored() == []


def test_the_api_answers_a_moment_once_and_names_what_is_wrong(office):
    moment, coming = office.moment(minutes_ago=90), office.moment(minutes_ago=-5)
    at = office.stored_moment(moment).due_at + timedelta(minutes=70)
    results = office.send(
        [
            office.tap("Mail", "Desk B", at, round_id=moment),
            office.tap("Mail", "Desk A", at, round_id=coming),
        ]
    )
    results += [skip(office, moment, subject_id=office.subjects["Desk B"]), skip(office, coming)]
    causes = ["This moment belongs to another person.", "This moment has not come yet."]
    assert [(one["status"], one["reason"]) for one in results] == [
        ("rejected", cause) for cause in causes * 2
    ]
    assert skip(office, moment)["status"] == "recorded" and office.outcome(moment) == "absent"
    office.send([office.tap(name, None, at, round_id=moment) for name in ("Mail", "Meeting")])
    skip(office, moment)
    first = office.stored()[0]
    assert (first.delay, first.late, first.subject_id) == (4200, True, office.subjects["Desk A"])
    assert (office.counts(), office.outcome(moment)) == ({"Mail": 1, "Meeting": 0}, "answered")


@on_sqlite
def test_the_outcome_follows_held_void_restored_and_pilot_answers(office, manager):
    moment = office.moment(minutes_ago=90)
    office.change(pilot=True)
    office.set_status("paused")
    sent = office.tap("Mail", "Desk A", datetime.now(UTC), round_id=moment)
    assert office.send([sent])[0]["held"] and office.outcome(moment) is None
    manager.submit(f"{office.url}/held", decision="accept")
    assert office.outcome(moment) == "answered"
    row = f"{office.url}/observations/{sent['id']}"
    moved = {"activity_id": sent["activity_id"], "subject_id": office.subjects["Desk B"]}
    assert "another person" in manager.refusal(row, moved, reason="Slip")
    for action, outcome in (("void", None), ("restore", "answered")):
        manager.submit(f"{row}/status", change=action, reason="Checked")
        assert office.outcome(moment) == outcome
    manager.submit(f"{office.url}/pilot", decision="set_aside")
    assert (office.outcome(moment), office.summary()["n"]) == (None, 0)


def test_a_private_page_hears_of_its_own_moments_and_of_none_ahead(office, phone, monkeypatch):
    page, due = office.private_page(), office.moment()
    hidden = [office.moment(minutes_ago=-1), office.moment("Desk B"), office.moment(minutes_ago=61)]
    text, news = phone.get(page).text, phone.get(f"{page}/news").json()
    assert due in text and not any(key in text for key in hidden) and news["owed"] == [due]
    monkeypatch.setattr(routes, "WAIT_SECONDS", 0.01)
    assert phone.get(f"{page}/news", params={"known": news["state"]}).status_code == 204
    assert "Thank you" in tap(phone, office, f"{page}/moments/{due}", "Mail")
    assert phone.get(f"{page}/news", params={"known": news["state"]}).json()["owed"] == []


def test_people_shows_each_persons_moments_and_hands_out_links(office, manager, phone, site):
    for ago, outcome in ((5, None), (6, "answered"), (7, "absent"), (90, None), (-5, None)):
        office.moment(minutes_ago=ago, outcome=outcome)
    office.moment(cancelled=True)
    people = f"{office.url}/people"
    assert "Desk A No mail address 4 1 1 1" in manager.read(people)
    assert "Desk B" not in manager.read(people, owing="on")
    assert "Desk A" not in manager.read(people, find="desk b")

    def make(whose, **more):
        return manager.post(f"{people}/links", {"as": "csv", "whose": whose} | more)

    def made(whose):
        rows = csv.DictReader(io.StringIO(make(whose).content.decode("utf-8-sig")))
        return {row["name"]: row["link"] for row in rows}

    before = datetime.now(UTC).isoformat()
    old = made(office.subjects["Desk A"])["Desk A"]
    assert list(made("missing")) == ["Desk B"]
    assert make("all", drawn_at=before).status_code == 409
    assert "Private page of Desk A" in words(phone.get(old))
    new = made("all")["Desk A"]
    assert (phone.get(old).status_code, phone.get(new).status_code) == (404, 200)

    left = int(datetime.now(UTC).timestamp() * 1e6)
    with site.database.write() as connection:
        connection.execute(subjects.update().values(spells=[[None, left], [left + 1, None]]))
    office.change(setup_revision=99)
    assert phone.get(new).status_code == 404


@on_sqlite
def test_only_the_browser_that_answered_anonymously_sees_the_answer(site, manager, phone):
    people = [f"Desk {letter}" for letter in "ABCDE"]
    office = Office(manager.http, site.database, people, anonymous=True, questions=QUESTIONS[:1])
    link, other = office.link(office.moment()), site.client()
    other.follow_redirects = True
    assert "Saved: Mail Place" in tap(phone, office, link, "Mail")
    assert "Saved: Meeting Place" in tap(phone, office, link, "Meeting")
    for page in (words(other.get(link)), tap(other, office, link, "Mail")):
        assert "only the browser that gave it" in page and "Meeting" not in page
    assert "Meeting Change" in words(phone.get(link))


@on_sqlite
def test_a_late_answer_is_told_whether_it_counted(office, phone):
    missed = office.link(office.moment(minutes_ago=61))
    said = tap(phone, office, missed, "Mail")
    assert "came too late" in said and "was not counted" in said and "counts" not in said
    assert "No answer is counted" in words(phone.get(missed))
    answered = office.link(office.moment(minutes_ago=50))
    assert "It came in time, and counts." in tap(phone, office, answered, "Mail")
    office.set_status("completed")
    said = tap(phone, office, answered, "Meeting")
    assert "was not counted. The answer that you gave in time counts." in said
    assert office.counts() == {"Mail": 1, "Meeting": 0}


@on_sqlite
def test_a_person_learns_who_runs_the_study_and_can_stop_being_asked(site, manager, phone):
    people, terms = ["Desk A", "Desk B", "Desk C"], {"contact": "Works office, <b>room 4</b>"}
    office = Office(manager.http, site.database, people, anonymous=True, self_report=terms)
    page, closed = office.private_page("Desk B"), office.link(office.moment(minutes_ago=90))
    assert "Run by: Works office, &lt;b&gt;room 4" in phone.get(page).text
    for left, link in enumerate((closed, page)):
        assert f"{link}/stop" in phone.get(link).text
        assert "Stop being asked?" in words(phone.get(f"{link}/stop"))
        assert manager.read(f"{office.url}/people").count("Has left") == left
        assert "will not be asked again" in words(phone.post(f"{link}/stop"))
    assert "will not be asked again" in words(phone.post(f"{closed}/stop"))
    assert manager.read(f"{office.url}/people").count("Has left") == 2
    assert phone.get(page).status_code == phone.post("/answer/guess/stop").status_code == 404


@on_sqlite
def test_completing_asks_first_and_says_what_becomes_of_open_moments(office, manager):
    assert re.search(r'hx-confirm="[^"]*still open stay unanswered', manager.get(office.url).text)

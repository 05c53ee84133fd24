"""What is mailed and when. The tests turn the sender's handle themselves."""

from contextlib import closing
from datetime import UTC, datetime, timedelta
from io import BytesIO

import pytest
from sqlalchemy import update

from app import clock
from app.mail import queue, sender, smtp_account, status
from app.mail.failures import Cause
from app.observations.self_report import links
from app.settings import Settings
from app.store.backup import write_backup
from app.store.migrate import open_database
from app.store.restore import restore
from app.store.tables import studies, subjects
from app.studies.storage import load
from tests.support.mail import HANG_UP, SENDER, PostOffice, bring_due, change_moments, end_waits
from tests.support.server import wait_for
from tests.support.site import ApiStudy, running_site

A, B = "a@example.org", "b@example.org"
both_databases = pytest.mark.parametrize("kind", ["sqlite", "postgresql"])


class Office:
    def __init__(self, site, post, folder, **more):
        self.database, self.post = site.database, post
        usual = {"smtp_url": post.url, "mail_from": SENDER, "public_url": "https://s.example/"}
        settings = Settings(data_dir=folder, **usual | more)
        self.sender = sender.Sender(self.database, smtp_account.from_settings(settings), settings)
        self.manager = site.account("manager")
        self.study = ApiStudy(
            self.manager.http,
            subjects="ABC",
            kind="self_report",
            timezone="Asia/Kolkata",
            self_report={"window_minutes": 60, "reminder_minutes": [10, 20, 30]},
        )
        self.study.schedule(2, 3, method="random", rounds_per_shift=100)
        self.change_person("A", email=A)
        self.change_person("B", email=B)

    def change_person(self, name, **values):
        with self.database.write() as connection:
            own = subjects.c.id == self.study.subjects[name]
            connection.execute(update(subjects).where(own).values(values))

    def due(self, name, minutes_ago=0, count=1):
        return bring_due(self.database, self.study.subjects[name], minutes_ago, count)

    def age(self, ids, minutes):
        change_moments(self.database, ids, due_at=clock.now() - timedelta(minutes=minutes))

    def send(self):
        """Who has had mail so far."""
        self.sender.look()
        self.sender.wait_for_lanes(60)
        return self.post.recipients

    def status(self):
        with self.database.read() as connection:
            return status.of_study(connection, load(connection, self.study.id))


@pytest.fixture
def kind():
    return "sqlite"


@pytest.fixture
def office(kind, new_database_url, tmp_path, monkeypatch):
    monkeypatch.setattr(sender, "POLL_SECONDS", 0)
    with running_site(new_database_url(kind, True), tmp_path) as site, PostOffice() as post:
        yield Office(site, post, tmp_path)


def test_a_moment_is_mailed_once_with_its_local_time_and_link_and_not_before(office, monkeypatch):
    (moment,) = office.due("A")
    at = datetime(2026, 3, 2, 8, 7, 30, tzinfo=UTC)
    change_moments(office.database, [moment], due_at=at)
    monkeypatch.setattr(clock, "now", lambda: at - clock.MICROSECOND)
    assert office.send() == []
    monkeypatch.setattr(clock, "now", lambda: at)
    assert office.send() == office.send() == [A]

    (mail,) = office.post.mails_to(A)
    assert mail["Subject"] == "What were you doing at 13:37? (Line 1)"
    assert "Mon 2 Mar 2026, 13:37 (Asia/Kolkata)" in mail.get_content()
    assert "until Mon 2 Mar 2026, 14:37" in mail.get_content()
    assert "Run by: manager" in mail.get_content() and "Stop asking me" in mail.get_content()
    origin, secret = office.post.link_for(A).split("/answer/")
    with office.database.read() as connection:
        assert links.moment_of(connection, secret).round_id == moment
    assert origin == "https://s.example"


def test_nothing_is_mailed_for_a_moment_that_awaits_no_answer_or_has_no_address(office):
    office.due("A", minutes_ago=60)
    change_moments(office.database, office.due("A"), cancelled=True)
    for outcome in ("answered", "absent", "left"):
        change_moments(office.database, office.due("A"), outcome=outcome)
    office.due("B")
    office.change_person("B", retired=True)
    office.due("C")
    assert office.send() == []
    office.change_person("C", email="c@example.org")
    assert office.send() == ["c@example.org"]


@both_databases
def test_reminders_go_once_each_while_unanswered_and_do_not_pile_up(office):
    moment = office.due("A", minutes_ago=11)
    assert office.send() == office.send() == [A]
    office.age(moment, 19)
    assert office.send() == [A]
    office.age(moment, 31)
    assert office.send() == office.send() == [A, A]
    assert [one["Subject"][:4] for one in office.post.mails_to(A)] == ["What", "Remi"]

    answered = office.due("B")
    office.send()
    change_moments(office.database, answered, outcome="answered")
    office.age(answered, 11)
    assert office.send() == [A, A, B]


@pytest.mark.parametrize(
    ("stage", "reply"),
    [
        ("RCPT", "451 4.7.1 Greylisted"),
        ("DATA", "452 Out of room"),
    ],
)
def test_a_passing_failure_is_retried_after_a_pause_within_the_window_only(
    office, monkeypatch, stage, reply
):
    office.post.replies = {(stage, A): reply, (stage, B): reply}
    office.due("A")
    closing_soon = office.due("B")
    now = clock.now()
    monkeypatch.setattr(clock, "now", lambda: now)
    assert office.send() == []
    going = office.status()
    assert (going.waiting, going.refusals, going.delay.detail) == (2, [], reply)
    office.post.replies = {}
    assert office.send() == []
    office.age(closing_soon, 60)
    now += timedelta(seconds=2)
    assert office.send() == [A]
    assert office.status()[:4] == (1, 0, 1, 0)


def test_an_outage_and_an_idle_sender_write_nothing(office, monkeypatch):
    office.due("A")
    office.post.close()
    writes, write = [], office.database.write
    monkeypatch.setattr(office.database, "write", lambda: writes.append(1) or write())
    assert office.send() == []
    assert (office.sender.outage[1].cause, writes) == (Cause.UNREACHABLE, [])
    office.post.open()
    assert (office.send(), office.sender.outage) == ([A], None)
    writes.clear()
    assert (office.send(), writes) == ([A], [])


@both_databases
def test_a_refused_address_is_shown_and_tried_again_only_once_changed(office):
    office.post.replies["RCPT", A] = "550 5.1.1 No such user"
    moment = office.due("A")
    office.due("B")
    office.send()
    office.age(moment, 11)
    assert (office.send(), office.post.heard.count(("RCPT", A))) == ([B], 1)
    assert office.status().refusals == [("A", A, (Cause.ADDRESS, "550 5.1.1 No such user"))]
    office.change_person("A", email="a2@example.org")
    assert office.status().refusals == []
    assert office.send() == ["a2@example.org", B]

    office.post.replies["RCPT", B] = "552 Mailbox full"
    office.due("B")
    office.send()
    assert [one.name for one in office.status().refusals] == ["B"]
    office.post.replies = {}
    office.due("B")
    assert (office.send(), office.status().refusals) == (["a2@example.org", B, B], [])


def test_a_mail_that_was_never_confirmed_is_in_doubt_and_is_not_sent_again(office):
    office.post.replies["DATA", A] = HANG_UP
    office.due("A")
    office.send()
    end_waits(office.database)
    assert office.send() == [A]
    assert [one.name for one in office.status().doubts] == ["A"]


def test_a_stalled_address_holds_up_no_other_and_no_writer(office):
    office.post.stalls.add(("RCPT", A))
    office.due("A", minutes_ago=1, count=30)
    office.due("B", count=30)
    wait_for(lambda: office.sender.look() or office.post.recipients == [B] * 30)
    office.post.stalls.clear()
    office.sender.wait_for_lanes(60)
    assert office.send() == [A] * 30 + [B] * 30


def test_an_answer_that_comes_while_the_server_is_slow_stops_the_mail(office):
    office.post.stalls.add(("RCPT", A))
    moment = office.due("A")
    office.sender.look()
    wait_for(lambda: office.post.heard)
    change_moments(office.database, moment, outcome="answered")
    office.post.stalls.clear()
    assert office.send() == []


@both_databases
def test_a_sender_that_lost_its_lease_cannot_send(office):
    office.due("A")
    with office.database.write() as connection:
        (owed,) = queue.owed(connection)
        slow = queue.claim(connection, owed)
        assert queue.claim(connection, owed) is None
    end_waits(office.database)
    with office.database.write() as connection:
        quick = queue.claim(connection, owed)
        assert queue.commit(connection, slow, "") is None
        assert queue.commit(connection, quick, "") is not None


@pytest.mark.parametrize("state", ["paused", "completed"])
def test_no_mail_leaves_while_a_study_is_not_collecting(office, state):
    moment = office.due("A")
    office.send()
    office.due("B")
    office.age(moment, 11)
    with office.database.write() as connection:
        under_way = queue.claim(connection, queue.owed(connection)[0])
    office.study.set_status(state)
    with office.database.write() as connection:
        assert queue.commit(connection, under_way, "") is None
    assert (office.send(), office.status().waiting) == ([A], 0)
    office.study.set_status("collecting")
    assert office.send() == [A, A, B]


@both_databases
def test_a_longer_time_to_answer_opens_no_closed_moment(office):
    closed = office.due("A", minutes_ago=59)
    office.send()
    office.age(closed, 61)
    office.due("A", minutes_ago=90)
    office.due("B", minutes_ago=50)
    terms = {"answer_unit": "hours", "reminder_unit": "minutes", "mail_language": "en"}
    for hours in (4, 8):
        url = f"{office.study.url}/terms"
        office.manager.submit(url, terms, answer_time=hours, reminders="60", required_rate=85)
    assert office.send() == [A, B]
    assert office.study.summary()["response"]["open"] == 1
    link = office.post.link_for(A).removeprefix("https://s.example")
    assert office.manager.http.get(link).status_code == 410


@both_databases
def test_an_undelivered_moment_is_in_the_rate_and_is_not_owed(office):
    office.post.replies["RCPT", A] = "550 5.1.1 No such user"
    closing_soon = office.due("A") + office.due("B")
    office.due("A"), office.due("B"), office.due("C")
    office.send()
    office.age(closing_soon, 61)
    # As in an outage: it closed before any mail was tried.
    office.due("B", minutes_ago=70)
    people = office.manager.read(f"{office.study.url}/people")
    assert " 2 0 0 0 2 Make a link B " in people and " 3 0 0 1 1 Make a link C " in people
    assert "No mail address 1 0 0 1 0" in people
    (row,) = office.study.rows("response")
    assert [row[key] for key in ("drawn", "unanswered", "undelivered")] == ["6", "3", "2"]
    trust = office.manager.read(f"{office.study.url}/trust")
    assert "Of these, not delivered 2" in trust and "A 0% 0 of 2 0 1" in trust


def roster_form(office, **more):
    with office.database.read() as connection:
        people = load(connection, office.study.id).subjects
    fields = {
        f"subject.{one.id}.{name}": value
        for one in people
        for name, value in vars(one).items()
        if value and name in ("id", "name", "email", "retired")
    }
    return f"{office.study.url}/subjects", fields | more


@both_databases
def test_a_namesake_is_asked_about_and_a_new_address_ends_the_old_links(office):
    office.due("A"), office.due("B")
    office.send()
    paths = [office.post.link_for(one).removeprefix("https://s.example") for one in (A, B)]
    with office.database.write() as connection:
        ids = [office.study.subjects[name] for name in "AB"]
        made = links.issue_for_people(connection, load(connection, office.study.id), ids)
    paths += [f"/me/{secret}" for secret in made.values()]
    url, form = roster_form(office, roster=f"a, new@example.org\nB, {B.upper()}")
    assert f"another address: A ({A})." in office.manager.refusal(url, form)
    assert office.send() == [A, B]
    office.manager.submit(url, form, same_person="on")
    assert [office.manager.http.get(one).status_code for one in paths] == [404, 200, 404, 200]
    assert office.send() == [A, B, "new@example.org"]


def test_adding_a_leaver_again_brings_them_back(office):
    office.manager.submit(
        *roster_form(office, **{f"subject.{office.study.subjects['A']}.retired": "on"})
    )
    assert "Has left" in office.manager.read(f"{office.study.url}/people")
    office.manager.submit(*roster_form(office, roster="A"))
    office.due("A")
    assert office.send() == [A]


def test_a_demo_sends_nothing(office):
    office.due("A")
    with office.database.write() as connection:
        connection.execute(update(studies).values(simulated=True))
    assert office.send() == []


def test_a_restored_copy_sends_nothing_until_an_administrator_says_so(office, tmp_path):
    office.due("A")
    office.send()
    office.due("B")
    backup, url = BytesIO(), f"sqlite:///{tmp_path / 'copy.db'}"
    write_backup(office.database, backup)
    restore(url, backup)
    with closing(open_database(url)) as copy, copy.read() as connection:
        assert queue.owed(connection) == []
    with running_site(url, tmp_path, smtp_url=office.post.url, mail_from=SENDER) as site:
        admin = site.account("administrator", is_admin=True)
        assert "restored copy" in admin.read(f"{office.study.url}/mail")
        assert "restored copy" in admin.refusal("/admin/mail/test", to=A)
        assert "Allow this copy to send mail" in admin.read("/admin")
        admin.submit("/admin/mail/allow")
        wait_for(lambda: B in office.post.recipients)
    assert office.post.recipients == [A, B]


def test_a_mail_is_in_the_studys_mail_language(office):
    with office.database.write() as connection:
        connection.execute(update(studies).values(self_report={"language": "de"}))
    change_moments(office.database, office.due("A"), due_at=(at := clock.now()))
    office.send()
    (mail,) = office.post.mails_to(A)
    local = at + timedelta(hours=5, minutes=30)
    assert mail["Subject"] == f"Was haben Sie um {local:%H:%M} Uhr gemacht? (Line 1)"
    assert mail["Content-Language"] == "de"


def test_the_people_tab_says_how_to_go_on_with_no_mail_server(office):
    assert "give each person their private page" in office.manager.read(
        f"{office.study.url}/people"
    )
    assert "No mail server" in office.manager.refusal(f"{office.study.url}/mail/test", to=A)

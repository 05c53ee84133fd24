"""A mail server that refuses the sender, or takes only so much."""

from contextlib import closing
from datetime import timedelta

import pytest

from app import clock
from app.mail import quotas, smtp_account
from app.mail.failures import Cause, NotSent
from app.mail.mime_messages import Letter, Mailbox
from app.mail.quotas import Quota
from app.mail.smtp import Session
from app.settings import Settings
from tests.mail.test_queue import A, B, Office
from tests.support.mail import SENDER, PostOffice, change_moments, end_waits
from tests.support.server import wait_for
from tests.support.site import running_site

on_sqlite = pytest.mark.parametrize("database_url", ["sqlite"], indirect=True)
SEND_AS = "554 5.2.0 STOREDRV.Submission.Exception:SendAsDeniedException.MapiExceptionSendAsDenied"
REPLIES = [
    ("DATA", SEND_AS, Cause.SENDER),
    ("RCPT", SEND_AS, Cause.SENDER),
    ("DATA", "550 5.4.5 Daily user sending quota exceeded.", Cause.QUOTA),
    ("DATA", "554 5.2.0 STOREDRV.Submission.Exception:SubmissionQuotaExceeded", Cause.QUOTA),
    ("RCPT", "504 5.5.2 <pc>: Helo command rejected: need a full hostname", Cause.GREETING),
    ("RCPT", "550 5.1.0 <s@example.org>: Sender address rejected: User unknown", Cause.SENDER),
    ("RCPT", "550 5.1.8 Access denied", Cause.SENDER),
    ("RCPT", "530 5.7.0 Authentication required", Cause.SENDER),
    ("RCPT", "554 5.7.1 Relay access denied", Cause.SENDER),
    ("RCPT", "550 5.7.1 Not allowed", Cause.SENDER),
    ("DATA", "554 Transaction failed", Cause.MESSAGE),
    ("RCPT", "550 5.7.30 Basic authentication is not supported", Cause.PASSWORDS_OFF),
    ("RCPT", "550 5.1.1 <spam.sender@example.org>: Recipient address rejected", Cause.ADDRESS),
    ("RCPT", "550 5.4.1 Recipient address rejected: Access denied.", Cause.ADDRESS),
    ("RCPT", "552 5.2.2 The account is over quota", Cause.ADDRESS),
    ("RCPT", "550 Mailbox unavailable", Cause.ADDRESS),
    ("DATA", "550 5.1.1 Gone", Cause.ADDRESS),
    ("DATA", "432 4.3.2 Concurrent connections limit exceeded", Cause.LATER),
]


@pytest.fixture
def post():
    with PostOffice() as opened:
        yield opened


def test_only_a_bad_mailbox_condemns_an_address(post):
    account = smtp_account.from_settings(Settings(smtp_url=post.url, mail_from=SENDER))
    for stage, reply, cause in REPLIES:
        post.replies = {(stage, A): reply}
        with pytest.raises(NotSent) as raised, closing(Session(account)) as session:
            session.address(A)
            session.hand_over(Letter("Subject", ["Hello"], "en"), Mailbox("", A))
        failure = raised.value.failure
        assert (failure, failure.is_refusal) == ((cause, reply), cause == Cause.ADDRESS)


@on_sqlite
def test_a_refused_sender_holds_the_queue_until_it_is_mended(site, post, tmp_path, later):
    office = Office(site, post, tmp_path, smtp_connections=1)
    post.replies = {("DATA", A): SEND_AS, ("DATA", B): SEND_AS}
    office.due("A", count=5), office.due("B", count=5)
    for seconds, tries in ((0, 1), (1, 1), (2, 2)):
        later(seconds)
        assert (office.send(), len(post.greetings)) == ([], tries)
    assert (office.status().waiting, office.status().refusals) == (10, [])
    assert office.sender.outage[1] == (Cause.SENDER, SEND_AS)
    post.replies = {}
    later(5)
    end_waits(office.database)
    assert (office.send(), office.sender.outage) == ([A] * 5 + [B] * 5, None)


@on_sqlite
def test_one_recipient_who_is_not_relayed_to_starves_nobody(site, post, tmp_path, later):
    office = Office(site, post, tmp_path, smtp_connections=1)
    post.replies["RCPT", A] = "554 5.7.1 Relay access denied"
    office.due("A", minutes_ago=1), office.due("B")
    office.send()
    later(2)
    assert office.send() == [B]


def test_the_administrator_is_told_and_a_test_mail_ends_the_hold(new_database_url, post, tmp_path):
    url, told = new_database_url("sqlite", True), "Mail is not going out."
    post.replies["DATA", A] = SEND_AS
    with running_site(url, tmp_path, smtp_url=post.url, mail_from=SENDER) as site:
        office, admin = Office(site, post, tmp_path), site.account("administrator", is_admin=True)
        (moment,) = office.due("A")
        wait_for(lambda: told in admin.read("/"))
        assert "SendAsDenied" in admin.read("/admin") and told not in office.manager.read("/")
        change_moments(site.database, [moment], cancelled=True)
        admin.submit("/admin/mail/test", to=B)
        assert told not in admin.read("/")


@on_sqlite
def test_connections_and_mails_a_minute_keep_to_the_quota(site, post, tmp_path, later):
    office = Office(site, post, tmp_path, smtp_connections=3, smtp_per_minute=5)
    office.due("A", count=7)
    post.stalls.add(("RCPT", A))
    wait_for(lambda: office.sender.look() or len(post.heard) == 3)
    office.sender.look()
    assert len(office.sender._lanes) == 3
    post.stalls.clear()
    for seconds, sent in ((0, 5), (59, 5), (3, 7)):
        office.sender.wait_for_lanes(60)
        later(seconds)
        assert len(office.send()) == sent


def test_known_providers_have_their_limits_unless_they_are_set():
    assert quotas.of("smtp.office365.com", SENDER, Settings()) == (3, 30, 10_000)
    assert quotas.of("smtp.gmail.com", "me@gmail.com", Settings()).per_day == 500
    assert quotas.of("smtp.gmail.com", SENDER, Settings()).per_day == 2000
    assert quotas.of("smtp.gmail.com", SENDER, Settings(smtp_per_day=9)).per_day == 9
    assert quotas.of("mail.example.org", SENDER, Settings()) == (24, None, None)


def test_a_schedule_that_needs_more_mail_than_the_server_takes_is_found(site, post, tmp_path):
    office = Office(site, post, tmp_path)
    office.change_person("B", email=None)
    crowded = office.due("A", count=30)
    with site.database.write() as connection:
        connection.exec_driver_sql("UPDATE rounds SET cancelled = true")
    change_moments(site.database, crowded, due_at=clock.now() + timedelta(days=1), cancelled=False)
    # 30 moments within five minutes, each with three reminders.
    with site.database.read() as connection:
        assert quotas.overload(connection, Quota(3, 5, 119)) == ((6, 5), (120, 119))
        assert quotas.overload(connection, Quota(3, 6, 120)) == (None, None)

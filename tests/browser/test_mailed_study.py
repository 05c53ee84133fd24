"""From roster to answer to dashboard, with real servers that are killed and a real mail server."""

from collections import Counter
from contextlib import ExitStack, closing
from datetime import timedelta

import pytest
from playwright.sync_api import expect

from app import clock
from app.store.migrate import open_database
from tests.support.browser import PHONE, sign_in
from tests.support.mail import SENDER, PostOffice, bring_due, end_waits
from tests.support.server import Server, wait_for
from tests.support.site import ApiStudy

DESKS = [f"Desk {number}" for number in range(1, 7)]
ADDRESS = {desk: f"desk{desk[-1]}@example.org" for desk in DESKS}
AT_ONCE = 40


def set_up(laptop):
    laptop.goto("/studies/new")
    laptop.get_by_label("Title").fill("Büro, “West”")
    first = laptop.locator("[name='activity.1.name']")
    observed = first.input_value()
    laptop.get_by_label("Ask people what they are doing").check()
    expect(first).not_to_have_value(observed)
    laptop.get_by_label("People, one on each line").fill(
        "\n".join(f"{desk}, {ADDRESS[desk]}" for desk in DESKS)
    )
    laptop.get_by_label("Moments a shift").fill("60")
    # No moment comes by itself while the test runs.
    laptop.get_by_label("First day").fill(str(clock.now().date() + timedelta(2)))
    laptop.get_by_role("button", name="Create the study").click()
    laptop.wait_for_url(lambda url: "/new" not in url)
    return int(laptop.url.split("/")[4].split("?")[0])


@pytest.mark.parametrize(("kind", "server_count"), [("sqlite", 1), ("postgresql", 2)])
@pytest.mark.slow
def test_each_moment_is_mailed_once_through_a_kill_and_an_outage_and_its_answer_counts(
    new_page, new_database_url, tmp_path, kind, server_count
):
    url = new_database_url(kind, migrated=True)
    with ExitStack() as stack:
        database = stack.enter_context(closing(open_database(url)))
        post = stack.enter_context(PostOffice())
        settings = {"SNAPREAD_SMTP_URL": post.url, "SNAPREAD_MAIL_FROM": SENDER}
        servers = [
            stack.enter_context(Server(url, tmp_path, **settings)) for _ in range(server_count)
        ]
        session, token = servers[0].account()
        laptop = new_page(viewport={"width": 1366, "height": 768}, base_url=servers[0].url)
        sign_in(laptop.context, servers[0].url, session)
        study = ApiStudy.existing(stack.enter_context(servers[0].client(token)), set_up(laptop))

        def come_due(desk, count=1):
            bring_due(database, study.subjects[desk], count=count)

        laptop.goto(f"{study.url}/people")
        laptop.get_by_label("Send a test mail to").fill("manager@example.org")
        laptop.get_by_role("button", name="Send a test mail").click()
        expect(laptop.locator("#mail")).to_contain_text("took the test mail")
        come_due("Desk 1", AT_ONCE)
        wait_for(lambda: len(post.received) > AT_ONCE)

        # The mail server is away, and the manager is told.
        post.close()
        come_due("Desk 2")
        wait_for(lambda: "Mail is waiting" in servers[0].log.read_text())
        laptop.goto(study.url)
        laptop.clock.install()
        laptop.get_by_role("link", name="See why").click()
        expect(laptop.locator("#mail")).to_contain_text("1 mail is waiting")
        post.open()
        wait_for(lambda: post.mails_to(ADDRESS["Desk 2"]))
        wait_for(
            lambda: "41 moments have been mailed" in laptop.request.get(f"{study.url}/mail").text()
        )

        # Every server is killed, with one mail not yet handed over and one not yet confirmed.
        post.stalls = {("RCPT", ADDRESS["Desk 3"]), ("DATA", ADDRESS["Desk 4"])}
        come_due("Desk 3")
        come_due("Desk 4")
        wait_for(lambda: post.stalls <= set(post.heard))
        for server in servers:
            server.kill()
        post.stalls = set()
        post.replies["RCPT", ADDRESS["Desk 6"]] = "550 No such user"
        come_due("Desk 5")
        come_due("Desk 6")
        end_waits(database)
        for server in servers:
            server.start()
        wait_for(lambda: all(post.mails_to(ADDRESS[desk]) for desk in DESKS[:5]))
        wait_for(lambda: "No such user" in laptop.request.get(f"{study.url}/mail").text())
        laptop.clock.fast_forward(15_000)
        expect(laptop.locator("#mail .bad li")).to_contain_text("Desk 6")
        expect(laptop.locator("#mail .warn li")).to_contain_text("Desk 4")

        phone, activity = new_page(viewport=PHONE, has_touch=True), next(iter(study.activities))
        for answered, desk in enumerate(DESKS[:5]):
            phone.goto(post.link_for(ADDRESS[desk]))
            assert study.summary()["n"] == answered
            phone.get_by_role("button", name=activity).first.click()
            wait_for(lambda answered=answered: study.summary()["n"] > answered)

        response = study.summary()["response"]
        assert (response["drawn"], response["answered"]) == (AT_ONCE + 5, 5)
        assert study.counts()[activity] == 5
        laptop.goto(study.url)
        expect(laptop.locator("#field")).to_contain_text(f"Moments open now{AT_ONCE}")
        once = ["manager@example.org", *(ADDRESS[desk] for desk in DESKS[1:5])]
        assert Counter(post.recipients) == dict.fromkeys(once, 1) | {ADDRESS["Desk 1"]: AT_ONCE}
        assert "Büro, “West”" in post.mails_to(ADDRESS["Desk 5"])[0]["Subject"]
        assert not any("Traceback" in server.log.read_text() for server in servers)

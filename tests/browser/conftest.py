"""Chromium, a real server, and a manager who is signed in to it."""

import shutil
from contextlib import closing
from datetime import UTC, datetime, timedelta
from uuid import uuid4

import pytest
from playwright.sync_api import Error, sync_playwright

from app.store.migrate import open_database
from app.store.tables import rounds
from tests.support.availability import unavailable
from tests.support.browser import (
    COUNT_ALARMS,
    FLAGS,
    ONE_ALARM,
    TABLET,
    Tablet,
    find_chromium,
    on_lan,
    sign_in,
)
from tests.support.server import Server
from tests.support.site import ApiStudy

MINUTE = timedelta(minutes=1)


@pytest.fixture(scope="session")
def playwright():
    with sync_playwright() as started:
        yield started


@pytest.fixture(scope="session")
def launch_options(playwright):
    if (path := find_chromium(playwright)) is None:
        unavailable("No Chromium is on PATH, and Playwright could not install its own")
    return {"executable_path": path, "args": FLAGS}


@pytest.fixture(scope="session")
def browser(playwright, launch_options):
    """Chromium's headless shell has the same engine, and builds no window for each profile."""
    path = shutil.which("chromium-headless-shell") or launch_options["executable_path"]
    try:
        running = playwright.chromium.launch(**launch_options | {"executable_path": path})
    except Error as error:
        unavailable(f"Chromium does not start: {error.message[:300]}")
    yield running
    running.close()


@pytest.fixture
def new_page(browser):
    """Each in a profile of its own. A script's error or a blocked resource fails the test."""
    contexts, faults = [], []

    def make(**options):
        contexts.append(browser.new_context(**options))
        contexts[-1].set_default_timeout(60_000)
        contexts[-1].on("weberror", lambda fault: faults.append(fault.error))
        contexts[-1].on(
            "console", lambda line: "Security Policy" in line.text and faults.append(line.text)
        )
        return contexts[-1].new_page()

    yield make
    for context in contexts:
        context.close()
    assert not faults


@pytest.fixture(scope="session")
def shared_server(browser, tmp_path_factory):
    """For tests that do not stop it."""
    folder = tmp_path_factory.mktemp("server")
    with Server(f"sqlite:///{folder / 'site.db'}", folder) as running:
        running.session, running.token = running.account(is_admin=True)
        yield running


@pytest.fixture
def http(shared_server):
    with shared_server.client(shared_server.token) as client:
        yield client


@pytest.fixture
def line(http):
    return ApiStudy(
        http,
        [{"name": "Working", "definition": "Hands on the part"}, "Waiting"],
        ["Press", "Lathe", "Saw"],
    )


@pytest.fixture
def laptop(new_page, shared_server):
    page = new_page(viewport={"width": 1366, "height": 768}, base_url=shared_server.url)
    sign_in(page.context, shared_server.url, shared_server.session)
    return page


@pytest.fixture
def join(new_page, shared_server):
    """Joins on a host name that is not a secure context."""

    def joined(study, page=None, server=shared_server):
        return Tablet(page or new_page(**TABLET)).join(
            f"{on_lan(server)}/join/{server.link(study)}"
        )

    return joined


@pytest.fixture
def an_hour_ago(new_page, join, shared_server):
    """A tablet that joined an hour ago and then lost the network, with rounds since."""

    def joined(study, *minutes_later):
        start, page = datetime.now(UTC) - 60 * MINUTE, new_page(**TABLET)
        study.schedule(5, 5)
        due = [{"id": str(uuid4()), "due_at": start + k * MINUTE} for k in minutes_later]
        with (
            closing(open_database(shared_server.database_url)) as database,
            database.write() as connection,
        ):
            connection.execute(rounds.insert().values(study_id=study.id, shift="00:00–00:00"), due)

        def back_then(route):
            reply = route.fetch(
                url=f"{shared_server.url}/observe/{study.id}/entries",
                headers=route.request.all_headers(),
            )
            route.fulfill(json=reply.json() | {"now": start.timestamp() * 1000})

        page.add_init_script(COUNT_ALARMS)
        page.clock.install(time=start)
        page.route("**/entries", back_then)
        tablet = join(study, page)
        page.route("**/entries", lambda route: route.abort())
        assert page.evaluate("alarms") == ONE_ALARM
        page.evaluate("alarms = { beeps: 0, vibrations: 0, flashes: 0 }")
        tablet.start = start
        tablet.wait_until = lambda minute: page.clock.fast_forward(
            round((start + minute * MINUTE).timestamp() * 1000) - page.evaluate("Date.now()")
        )
        return tablet

    return joined

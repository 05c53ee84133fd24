"""Chromium, a real server, and a manager who is signed in to it."""

import pytest
from playwright.sync_api import Error, sync_playwright

from tests.support.availability import unavailable
from tests.support.browser import FLAGS, TABLET, Tablet, find_chromium, on_lan, sign_in
from tests.support.server import Server
from tests.support.site import ApiStudy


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
    try:
        running = playwright.chromium.launch(**launch_options)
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

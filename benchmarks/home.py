"""The home page of a manager with 500 studies, beside that of one with 50."""

from functools import partial
from pathlib import Path
from typing import Any

from app.web import cookies
from benchmarks import simulated
from benchmarks.client import Findings, alternating, seconds
from tests.support.site import ApiStudy


def opened(http: Any, tapped: ApiStudy, url: str) -> float:
    tapped.send([simulated.tap_now(tapped)])
    return seconds(partial(http.get, url))


def run(folder: Path) -> Findings:
    with simulated.new_server(folder) as server:
        pages = []
        for count in (50, 500):
            session, token = server.account(f"manager of {count}")
            http = server.client(token)
            http.cookies.set(cookies.SESSION, session)
            # Sizes differ, so that no two studies share their cached figures.
            studies = [simulated.new_study(server, http, 100 + at) for at in range(count)]
            pages.append(partial(opened, http, studies[-1], "/"))
        server.wait_until_warm()
        few, many = alternating(9, *pages)
        yield f"500 studies: {many:.2f} s, {many / few:.2f}× that with 50", many <= 2 * few
        (card,) = alternating(9, partial(opened, http, studies[0], f"{studies[0].url}/card"))
        yield f"an older study's card, as it scrolls into view: {card * 1e3:.0f} ms", card < 0.1

"""The home page of a manager with 500 studies, beside that of one with 50."""

from functools import partial
from pathlib import Path
from typing import Any

from app.web import cookies
from benchmarks import simulated
from benchmarks.client import Findings, alternating, seconds
from tests.support.site import ApiStudy


def under_way(http: Any) -> ApiStudy:
    study = ApiStudy(http, simulated.ACTIVITIES, simulated.SUBJECTS)
    study.schedule()
    study.send([simulated.tap_now(study) for _ in range(60)])
    return study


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
            studies = [under_way(http) for _ in range(count)]
            pages.append(partial(opened, http, studies[-1], "/"))
        server.wait_until_warm()
        few, many = alternating(9, *pages)
        yield f"500 studies: {many:.2f} s, {many / few:.2f}× that with 50", many <= 2 * few
        (card,) = alternating(9, partial(opened, http, studies[0], f"{studies[0].url}/card"))
        yield f"an older study's card, as it scrolls into view: {card * 1e3:.0f} ms", card < 0.1

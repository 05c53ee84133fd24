"""Pages of a million observations straight after a tap, beside a thousand's and Datasette."""

import random
from collections.abc import Callable
from datetime import UTC, datetime, timedelta
from functools import partial
from pathlib import Path
from typing import Any

import httpx2

from app.web import cookies
from benchmarks import peer, simulated
from benchmarks.client import Findings, alternating, seconds
from tests.support.site import ApiStudy

FEW, MANY = 1000, 10**6
TURNS = 21
# Flat in n: a thousand times the observations may take twice as long. After a late tap, the
# running totals are summed again from its place on.
MOST, MOST_AFTER_LATE = 2, 4

Change = Callable[[ApiStudy, int], None]
Ask = Callable[[ApiStudy, int], Any]


def run(folder: Path) -> Findings:
    chance = random.Random(1)
    with simulated.new_server(folder) as server, peer.datasette(folder, MANY) as other:
        session, token = server.account()
        http, browser = server.client(token), server.client()
        browser.cookies.set(cookies.SESSION, session)
        sized = [(simulated.new_study(server, http, n), n) for n in (FEW, MANY)]
        their_http = httpx2.Client(
            base_url=f"http://127.0.0.1:{other.port}",
            headers={"Authorization": f"Bearer {other.token}"},
            trust_env=False,
            timeout=60,
        )

        def in_time(study: ApiStudy, n: int) -> None:
            study.send([simulated.tap_now(study)])

        def late(study: ApiStudy, n: int) -> None:
            # The simulated observations are a minute apart on average.
            at = datetime.now(UTC) - timedelta(minutes=chance.uniform(n / 2, n))
            study.send([study.tap(simulated.ACTIVITIES[0], at=at)])

        def api(study: ApiStudy, page: int) -> Any:
            return http.get(f"{study.api}/pages/{page}")

        def screen(study: ApiStudy, page: int) -> Any:
            return browser.get(f"{study.url}/pages", params={"page": page})

        def listed(study: ApiStudy, page: int) -> Any:
            return browser.get(f"{study.url}/observations")

        def ours(
            change: Change, ask: Ask, part: tuple[float, float], study: ApiStudy, n: int
        ) -> float:
            change(study, n)
            page = max(1, round(n // 50 * chance.uniform(*part)))
            return seconds(lambda: ask(study, page))

        def theirs() -> float:
            row = simulated.tap_now(sized[0][0]) | {"study_id": 1}
            their_http.post(peer.INSERT, json={"row": row}).raise_for_status()
            return seconds(
                lambda: their_http.get("/peer/-/query.json", params={"sql": peer.SUMMARY})
            )

        for name, change, ask, part, most in (
            ("The first page", in_time, api, (0, 0), MOST),
            ("Any page", in_time, api, (0, 1), MOST),
            ("The last page", in_time, api, (1, 1), MOST),
            ("Any page on screen", in_time, screen, (0, 1), MOST),
            ("The list of observations", in_time, listed, (0, 0), MOST),
            ("A page after a late tap", late, api, (0.5, 1), MOST_AFTER_LATE),
        ):
            measures = (partial(ours, change, ask, part, *one) for one in sized)
            few, many = alternating(TURNS, *measures)
            text = f"{name}: {many * 1e3:.0f} ms, {many / few:.2f}× the {few * 1e3:.0f} ms at 1,000"
            yield text, many / few <= most

        page, datasette = alternating(TURNS, partial(ours, in_time, api, (0, 1), *sized[1]), theirs)
        text = f"Any page: {page * 1e3:.0f} ms against Datasette's {datasette * 1e3:.0f}"
        yield f"{text}: {datasette / page:.1f}× (no target)", True

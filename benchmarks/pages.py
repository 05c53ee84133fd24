"""Pages of a million observations beside those of a thousand, straight after a change."""

import random
from collections.abc import Callable
from datetime import UTC, datetime, timedelta
from functools import partial
from pathlib import Path
from typing import Any

from benchmarks import simulated
from benchmarks.client import Findings, alternating, seconds
from tests.support.site import ApiStudy

FEW, MANY = 1000, 10**6
TURNS = 15
# Flat in n: a thousand times the observations may take twice as long. A late tap has the stretch
# that it fell in counted and stored again.
MOST, MOST_AFTER_LATE = 2, 4


def run(folder: Path) -> Findings:
    chance = random.Random(1)
    with simulated.new_server(folder) as server:
        account = server.account()
        http = server.client(account[1])
        browser = server.client(session=account[0])
        sized = [(simulated.new_study(server, http, n), n) for n in (FEW, MANY)]

        def in_time(study: ApiStudy, n: int) -> None:
            study.send([simulated.tap_now(study)])

        def late(study: ApiStudy, n: int) -> None:
            # The simulated observations are a minute apart on average.
            at = datetime.now(UTC) - timedelta(minutes=chance.uniform(n / 2, n))
            study.send([study.tap(simulated.ACTIVITIES[0], at=at)])

        def api(study: ApiStudy, page: int) -> Any:
            return http.get(f"{study.api}/pages/{page}", timeout=600)

        def screen(study: ApiStudy, page: int) -> Any:
            return browser.get(f"{study.url}/pages", params={"page": page})

        def timed(
            change: Callable[[ApiStudy, int], None],
            ask: Callable[[ApiStudy, int], Any],
            part: tuple[float, float],
            study: ApiStudy,
            n: int,
        ) -> float:
            change(study, n)
            page = max(1, round(n // 50 * chance.uniform(*part)))
            return seconds(lambda: ask(study, page))

        unprepared = seconds(lambda: api(sized[1][0], MANY // 50))
        yield f"Storing every stretch, as an import does at its end: {unprepared:.1f} s", True
        for name, change, ask, part, most in (
            ("The first page", in_time, api, (0, 0), MOST),
            ("Any page", in_time, api, (0, 1), MOST),
            ("The last page", in_time, api, (1, 1), MOST),
            ("Any page on screen", in_time, screen, (0, 1), MOST),
            ("A page after a late tap", late, api, (0.5, 1), MOST_AFTER_LATE),
        ):
            measures = (partial(timed, change, ask, part, *one) for one in sized)
            few, many = alternating(TURNS, *measures)
            text = f"{name}: {many * 1e3:.0f} ms, {many / few:.2f}× the {few * 1e3:.0f} ms at 1,000"
            yield text, many / few <= most

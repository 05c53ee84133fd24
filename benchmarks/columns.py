"""Results from the cached columns straight after a tap, beside SQLite and Datasette."""

import sqlite3
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from functools import partial
from pathlib import Path
from typing import Any

import httpx2

from benchmarks import peer, simulated
from benchmarks.client import Findings, alternating, percentile, seconds
from tests.support.server import Server
from tests.support.site import ApiStudy

TURNS = 25
_GROUP_BY = (
    "select {0}, activity_id, count(*) from observations where study_id = 1 {1} group by 1, 2"
)


def _after_a_tap(study: ApiStudy, url: str) -> float:
    study.send([simulated.tap_now(study)])
    return seconds(lambda: study.http.get(url))


def _questions(study: ApiStudy) -> dict[str, tuple[str, str]]:
    """Each one's query string, and its SQL."""
    first, second, *_ = study.activities.values()
    return {
        "by hour": ("by=hour", _GROUP_BY.format("hour", "")),
        "by subject": ("by=subject", _GROUP_BY.format("subject_id", "")),
        "filtered": (
            f"by=hour&activity_id={first}&activity_id={second}",
            _GROUP_BY.format("hour", "and activity_id in (1, 2)"),
        ),
    }


def _beside_sqlite(server: Server, http: Any, n: int) -> Findings:
    study = simulated.new_study(server, http, n)
    with closing(sqlite3.connect(":memory:")) as bare:
        bare.execute("create table observations (study_id, activity_id, subject_id, hour)")
        rows = (
            (row.activity + 1, row.subject, peer.local_hour(str(row.observed_at)))
            for row in simulated.rows(n)
        )
        bare.executemany("insert into observations values (1, ?, ?, ?)", rows)

        def group(sql: str) -> float:
            return seconds(lambda: bare.execute(sql).fetchall())

        for name, (query, sql) in _questions(study).items():
            ours = partial(_after_a_tap, study, f"{study.api}/breakdown?{query}")
            taken, theirs = alternating(TURNS, ours, partial(group, sql))
            text = f"{n:,} {name}, API: {taken * 1e3:.0f} ms, {taken / theirs:.2f}× SQLite's time"
            yield text, taken <= theirs


def _first_read(study: ApiStudy) -> Findings:
    # The next write cuts back the huge log that filling the study has left.
    study.send([simulated.tap_now(study)])
    taps = []
    with ThreadPoolExecutor(1) as thread:
        url = f"{study.api}/breakdown?by=hour"
        first = thread.submit(seconds, lambda: study.http.get(url, timeout=120))
        while not first.done():
            taps.append(seconds(lambda: study.post([simulated.tap_now(study)])))
            time.sleep(0.05)
    slow = percentile(taps, 0.99)
    yield (
        f"first read: {first.result():.1f} s; taps meanwhile, p99: {slow * 1e3:.0f} ms",
        slow < 0.25,
    )


def _beside_datasette(server: Server, signed_in: Any, n: int) -> Findings:
    study = simulated.new_study(server, signed_in, n)
    yield from _first_read(study)
    with peer.datasette(server.folder, n, hours=True) as other:
        headers = {"Authorization": f"Bearer {other.token}"}
        http = httpx2.Client(headers=headers, trust_env=False, timeout=60)

        def theirs(sql: str) -> float:
            url = f"http://127.0.0.1:{other.port}/peer/-/query.json"
            return seconds(lambda: http.get(url, params={"sql": sql}))

        for name, (query, sql) in _questions(study).items():
            screen = f"by=hour&activity={min(study.activities.values())}" if "&" in query else query
            urls = f"{study.api}/breakdown?{query}", f"{study.url}/time?{screen}"
            ours = (partial(_after_a_tap, study, url) for url in urls)
            *times, datasette = alternating(TURNS, *ours, partial(theirs, sql))
            (scanning,) = alternating(3, partial(theirs, sql.replace("where", "not indexed where")))
            for where, taken in zip(("API", "Results"), times, strict=True):
                faster = datasette / taken
                text = (
                    f"{taken * 1e3:.1f} ms against Datasette's {datasette * 1e3:.0f}: "
                    f"{faster:.1f}×; {scanning / taken:.0f}× if it has no index"
                )
                yield f"{n:,} {name}, {where}: {text}", faster >= 10


def run(folder: Path) -> Findings:
    with simulated.new_server(folder) as server:
        http = server.signed_in()
        server.wait_until_warm()
        yield from _beside_sqlite(server, http, 200_000)
        yield from _beside_datasette(server, http, 10**6)

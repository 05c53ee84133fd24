"""Crowds of tablets beside 50 open dashboards, on each database."""

import asyncio
import html
import json
import random
import re
import tempfile
import time
from collections import defaultdict
from contextlib import AsyncExitStack, closing
from dataclasses import dataclass, field
from datetime import timedelta
from functools import partial
from itertools import accumulate
from pathlib import Path
from typing import Any, NamedTuple
from uuid import uuid4

import psutil
from sqlalchemy import insert

from app import clock
from app.access import links
from app.http.open_file_limit import allow_many
from app.store.migrate import open_database
from app.store.tables import rounds
from app.web.cookies import csrf_token
from benchmarks import simulated
from benchmarks.client import Client, Findings, cpu_seconds, drive, percentile
from tests.support.postgresql import Cluster
from tests.support.server import Server
from tests.support.site import ApiStudy

DASHBOARDS, STUDIES, STARTING_N = 50, 10, 1000
# As in `static/js/observe/sync.js`: a tablet with nothing to send reports this often.
IDLE_SECONDS = 5
# From the bell to the last observer's first tap.
REACTION_SECONDS = 2


class Crowd(NamedTuple):
    """All start together, and then tap every `pace` seconds, give or take a quarter.

    With `scheduled`, a round falls due in every study at once, and each tablet has subjects of
    its own in it. Otherwise each walks unscheduled rounds of all the subjects.
    """

    name: str
    tablets: int
    taps: int
    pace: int
    scheduled: bool

    @property
    def seconds(self) -> int:
        return self.taps * self.pace + 2 * IDLE_SECONDS

    def tap_times(self) -> list[float]:
        gaps = (self.pace * random.uniform(0.75, 1.25) for _ in range(self.taps - 1))
        return list(accumulate(gaps, initial=IDLE_SECONDS + REACTION_SECONDS * random.random()))


CROWDS = (
    Crowd("200 tablets at a tap a second", 200, 20, 1, scheduled=False),
    Crowd("1,000 tablets at a tap every 4 seconds", 1000, 6, 4, scheduled=True),
)


@dataclass
class Run:
    """Its clock starts once every tablet has joined."""

    crowd: Crowd
    round_ids: dict[int, str] = field(default_factory=lambda: defaultdict(lambda: str(uuid4())))
    start: float = 0
    taps: list[float] = field(default_factory=list)
    polls: list[float] = field(default_factory=list)
    refreshes: list[float] = field(default_factory=list)
    errors: int = 0
    megabytes: float = 0

    async def reach(self, second: float) -> float:
        """When a request was meant to start, so that a slow reply counts against the next."""
        due = self.start + second
        await asyncio.sleep(due - time.perf_counter())
        return due


class Tablet:
    def __init__(self, port: int, study: ApiStudy, secret: str, subjects: list[int]) -> None:
        cookie = f"snapread_device_{study.id}={secret}"
        self.client = Client(port, {"Cookie": cookie, "X-CSRF-Token": csrf_token(secret)})
        self._study, self._subjects, self._version = study, subjects, ""

    async def sync(self, *entries: dict[str, Any]) -> bool:
        parcel = {"nonce": "0", "counts": True, "version": self._version, "entries": entries}
        status, body = await self.client.ask(f"/observe/{self._study.id}/entries", parcel)
        reply = json.loads(body)
        self._version = reply.get("briefing", {}).get("version", self._version)
        return status == 200 and all(one["status"] == "recorded" for one in reply["results"])

    async def work(self, run: Run) -> None:
        """It reports before the round falls due and after its last tap, as an idle one does."""
        crowd, round_id = run.crowd, run.round_ids[self._study.id]
        times, idle = crowd.tap_times(), IDLE_SECONDS * random.random()
        while idle < times[0]:
            await self._poll(run, idle)
            idle += IDLE_SECONDS
        walk: list[int] = []
        for at in times:
            due = await run.reach(at)
            if not walk:
                walk, round_id = self._subjects[::-1], round_id if crowd.scheduled else str(uuid4())
            place = {"kind": "tap", "round_id": round_id, "subject_id": walk.pop()}
            recorded = await self.sync(simulated.tap_now(self._study) | place)
            run.taps.append(time.perf_counter() - due)
            run.errors += not recorded
        await self._poll(run, times[-1] + IDLE_SECONDS)

    async def _poll(self, run: Run, at: float) -> None:
        due = await run.reach(at)
        answered = await self.sync()
        run.polls.append(time.perf_counter() - due)
        run.errors += not answered


class Dashboard:
    """As a browser does, it fetches the chart again whenever the chart's address changes."""

    def __init__(self, port: int, study: ApiStudy, session: str) -> None:
        self._client = partial(Client, port, {"Cookie": f"snapread_session={session}"})
        self._url, self._chart = study.url, ""

    async def open(self) -> None:
        async with self._client() as client:
            self._read((await client.ask(self._url))[1])
            assert (await client.ask(self._chart))[0] == 200

    async def watch(self, run: Run) -> None:
        shown, first, fetching = self._chart, random.random(), []
        async with self._client() as client:
            for second in range(run.crowd.seconds):
                due = await run.reach(first + second)
                status, body = await client.ask(self._url)
                run.refreshes.append(time.perf_counter() - due)
                run.errors += status not in (200, 204)
                if status == 200:
                    self._read(body)
                if self._chart != shown:
                    shown = self._chart
                    fetching.append(asyncio.create_task(self._fetch_chart(run)))
        await asyncio.gather(*fetching)

    def _read(self, page: bytes) -> None:
        self._url, self._chart = (
            html.unescape(re.findall(pattern, page.decode())[0])
            for pattern in (r'hx-get="([^"]+/live[^"]*)"', r'src="([^"]+/limits[^"]+)"')
        )

    async def _fetch_chart(self, run: Run) -> None:
        async with self._client() as client:
            status, _ = await client.ask(self._chart)
        run.errors += status != 200


async def watch_memory(server: Server, run: Run) -> None:
    main = psutil.Process(server.process.pid)
    for second in range(run.crowd.seconds):
        await run.reach(second)
        sizes = (one.memory_info().rss / 1e6 for one in (main, *main.children()))
        run.megabytes = max(run.megabytes, *sizes)


def set_up(server: Server, http: Any, run: Run) -> tuple[list[ApiStudy], list[Tablet]]:
    crowd, tablets = run.crowd, []
    each = crowd.tablets // STUDIES
    names = [f"Station {at + 1}" for at in range(each * crowd.taps if crowd.scheduled else 10)]
    studies = [simulated.at_work(server, http, STARTING_N, subjects=names) for _ in range(STUDIES)]
    with closing(open_database(server.database_url)) as database, database.write() as connection:
        for study in studies:
            subjects = list(study.subjects.values())
            for number in range(each):
                own = subjects[number::each] if crowd.scheduled else subjects
                secret = links.join(connection, study.id, f"Observer {number + 1}")
                tablets.append(Tablet(server.port, study, secret, own))
    return studies, tablets


def let_round_fall_due(server: Server, studies: list[ApiStudy], run: Run) -> None:
    due = {"due_at": clock.now() + timedelta(seconds=IDLE_SECONDS), "shift": ""}
    rows = [due | {"study_id": study.id, "id": run.round_ids[study.id]} for study in studies]
    with closing(open_database(server.database_url)) as database, database.write() as connection:
        connection.execute(insert(rounds), rows)


def measure(name: str, server: Server, session: str, http: Any, crowd: Crowd) -> Findings:
    run = Run(crowd)
    studies, tablets = set_up(server, http, run)
    dashboards = [
        Dashboard(server.port, studies[at % STUDIES], session) for at in range(DASHBOARDS)
    ]
    server.wait_until_warm()

    async def everyone() -> float:
        async with AsyncExitStack() as connections:
            for tablet in tablets:
                async with tablet.client:
                    assert await tablet.sync()
            for dashboard in dashboards:
                await dashboard.open()
            # Only now, since the server closes a connection that has rested for long.
            for tablet in tablets:
                await connections.enter_async_context(tablet.client)
            if crowd.scheduled:
                let_round_fall_due(server, studies, run)
            run.start, used = time.perf_counter(), cpu_seconds(server)
            await asyncio.gather(
                *(tablet.work(run) for tablet in tablets),
                *(dashboard.watch(run) for dashboard in dashboards),
                watch_memory(server, run),
            )
            return (cpu_seconds(server) - used) / crowd.seconds

    busy, name = drive(everyone()), f"{name}, {crowd.name}"
    lost = crowd.tablets * crowd.taps - sum(study.summary()["n"] - STARTING_N for study in studies)
    tap, poll, refresh = (
        percentile(one, 0.99) * 1e3 for one in (run.taps, run.polls, run.refreshes)
    )
    yield (
        f"{name}: {len(run.taps):,} taps, {run.errors} errors, {lost} lost",
        not (run.errors or lost),
    )
    yield f"{name}: p99 {tap:.0f} ms a tap, {poll:.0f} ms a poll", max(tap, poll) < 250
    usual = percentile(run.refreshes, 0.5) * 1e3
    yield f"{name}: p99 {refresh:.0f} ms a dashboard's refresh, median {usual:.0f}", refresh < 250
    yield (
        f"{name}: the server used {busy:.0%} of a core, its largest process {run.megabytes:.0f} MB",
        run.megabytes < 300,
    )


def on_database(name: str, server: Server) -> Findings:
    with server:
        session, token = server.account()
        for crowd in CROWDS:
            yield from measure(name, server, session, server.client(token), crowd)


def run(folder: Path) -> Findings:
    allow_many()
    yield from on_database("SQLite", simulated.new_server(folder))
    cluster = Cluster(Path(tempfile.mkdtemp(prefix="snapread-pg-")))
    try:
        url = cluster.new_database("crowd")
        yield from on_database("PostgreSQL", simulated.new_server(folder, url))
    finally:
        cluster.remove()

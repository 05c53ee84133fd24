"""200 tablets at a tap a second and 50 open dashboards, for a minute, on each database."""

import asyncio
import html
import json
import random
import re
import tempfile
import time
from collections.abc import AsyncIterator
from contextlib import closing
from dataclasses import dataclass, field
from pathlib import Path
from uuid import uuid4

import psutil

from app.access import links
from app.store.migrate import open_database
from app.web.cookies import csrf_token
from benchmarks import simulated
from benchmarks.client import Client, Findings, percentile
from tests.support.postgresql import Cluster
from tests.support.server import Server
from tests.support.site import ApiStudy

TABLETS, DASHBOARDS, STUDIES, SECONDS = 200, 50, 10, 60
STARTING_N = 1000


@dataclass
class Tally:
    taps: list[float] = field(default_factory=list)
    refreshes: list[float] = field(default_factory=list)
    errors: int = 0
    megabytes: float = 0


async def each_second() -> AsyncIterator[float]:
    """When each request was meant to start, so that a slow reply counts against those behind it."""
    start = time.perf_counter() + random.random()
    for number in range(SECONDS):
        await asyncio.sleep(start + number - time.perf_counter())
        yield start + number


async def tablet(port: int, study: ApiStudy, secret: str, tally: Tally) -> None:
    headers = {"Cookie": f"snapread_device_{study.id}={secret}", "X-CSRF-Token": csrf_token(secret)}
    url, subjects = f"/observe/{study.id}/entries", list(study.subjects.values())
    async with Client(port, headers) as client:
        version = json.loads((await client.ask(url, {"nonce": "0"}))[1])["briefing"]["version"]
        await asyncio.sleep(5)
        walk: list[int] = []
        async for due in each_second():
            if not walk:
                walk, round_id = subjects.copy(), str(uuid4())
            place = {"kind": "tap", "round_id": round_id, "subject_id": walk.pop()}
            parcel = {
                "nonce": "0",
                "version": version,
                "entries": [simulated.tap_now(study) | place],
            }
            status, body = await client.ask(url, parcel)
            tally.taps.append(time.perf_counter() - due)
            reply = json.loads(body)
            tally.errors += status != 200 or reply["results"][0]["status"] != "recorded"
            version = reply.get("briefing", {}).get("version", version)


async def dashboard(port: int, study: ApiStudy, session: str, tally: Tally) -> None:
    """As a browser does, it fetches the chart again whenever the chart's address changes."""
    headers, url, shown = {"Cookie": f"snapread_session={session}"}, f"{study.url}/live", ""
    fetching: asyncio.Task[None] | None = None

    async def fetch_chart(address: str) -> None:
        async with Client(port, headers) as own:
            tally.errors += (await own.ask(address))[0] != 200

    async with Client(port, headers) as client:
        await client.ask(study.url)
        await asyncio.sleep(5)
        async for due in each_second():
            status, body = await client.ask(url)
            tally.refreshes.append(time.perf_counter() - due)
            tally.errors += status not in (200, 204)
            if status == 200:
                url, chart = (_attribute(name, body) for name in ("hx-get", "img src"))
                if chart != shown and (fetching is None or fetching.done()):
                    shown, fetching = chart, asyncio.create_task(fetch_chart(chart))
    if fetching:
        await fetching


def _attribute(name: str, body: bytes) -> str:
    return html.unescape(re.findall(f'{name}="([^"]+)"', body.decode())[0])


async def watch_memory(server: Server, tally: Tally) -> None:
    main = psutil.Process(server.process.pid)
    await asyncio.sleep(5)
    async for _ in each_second():
        sizes = (one.memory_info().rss / 1e6 for one in (main, *main.children()))
        tally.megabytes = max(tally.megabytes, *sizes)


def measure(name: str, server: Server) -> Findings:
    session, token = server.account()
    http, tally = server.client(token), Tally()
    studies = [simulated.new_study(server, http, STARTING_N) for _ in range(STUDIES)]
    with closing(open_database(server.database_url)) as database, database.write() as connection:
        theirs = [studies[number % STUDIES] for number in range(TABLETS)]
        devices = [(study, links.join(connection, study.id, "Observer")) for study in theirs]

    async def everyone() -> None:
        await asyncio.gather(
            *(tablet(server.port, study, secret, tally) for study, secret in devices),
            *(dashboard(server.port, study, session, tally) for study in theirs[:DASHBOARDS]),
            watch_memory(server, tally),
        )

    server.wait_until_warm()
    asyncio.run(everyone())
    lost = TABLETS * SECONDS - sum(study.summary()["n"] - STARTING_N for study in studies)
    tap, refresh = (percentile(taken, 0.99) * 1e3 for taken in (tally.taps, tally.refreshes))
    yield (
        f"{name}: {len(tally.taps):,} taps, {tally.errors} errors, {lost} lost",
        not (tally.errors or lost),
    )
    yield f"{name}: p99 {tap:.0f} ms a tap, {refresh:.0f} ms a refresh", max(tap, refresh) < 250
    yield f"{name}: largest process {tally.megabytes:.0f} MB", tally.megabytes < 300


def run(folder: Path) -> Findings:
    with simulated.new_server(folder) as server:
        yield from measure("SQLite", server)
    cluster = Cluster(Path(tempfile.mkdtemp(prefix="snapread-pg-")))
    try:
        with simulated.new_server(folder, cluster.new_database("crowd")) as server:
            yield from measure("PostgreSQL", server)
    finally:
        cluster.remove()

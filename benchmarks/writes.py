"""One observation a request from 20 clients, beside Datasette."""

import asyncio
import random
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import count
from pathlib import Path
from typing import Any
from uuid import uuid4

from benchmarks import peer, simulated
from benchmarks.client import Client, Findings, alternating, cpu_seconds, drive
from tests.support.server import Server
from tests.support.site import ApiStudy

CLIENTS = 20
SECONDS = 3
TURNS = 5
PEOPLE_IN_AN_AREA = 5

# Gives one client's observations.
Taps = Callable[[ApiStudy], Iterator[dict[str, Any]]]


def lone(study: ApiStudy) -> Iterator[dict[str, Any]]:
    return (simulated.tap_now(study) for _ in count())


def in_rounds(study: ApiStudy, each: int = 1) -> Iterator[dict[str, Any]]:
    while True:
        round_id = str(uuid4())
        for subject_id in study.subjects.values():
            for _ in range(each):
                yield simulated.tap_now(study) | {"round_id": round_id, "subject_id": subject_id}


def with_answers(study: ApiStudy) -> Iterator[dict[str, Any]]:
    for tap in in_rounds(study):
        answers = [
            {"question_id": one["id"], "choice_ids": [random.choice(one["choices"])["id"]]}
            for one in study.made["questions"]
        ]
        yield tap | {"answers": answers}


async def send(
    port: int, token: str, path: str, bodies: Callable[[], Iterator[Any]]
) -> tuple[int, float]:
    """How many were sent, and how many a second."""
    start = time.perf_counter()

    async def one_client() -> int:
        done, own = 0, bodies()
        async with Client(port, {"Authorization": f"Bearer {token}"}) as client:
            while time.perf_counter() < start + SECONDS:
                status, reply = await client.ask(path, next(own))
                assert status in (200, 201), reply
                done += 1
        return done

    sent = sum(await asyncio.gather(*(one_client() for _ in range(CLIENTS))))
    return sent, sent / (time.perf_counter() - start)


@dataclass
class Load:
    name: str
    study: ApiStudy
    taps: Taps
    least_ratio: float
    sent: int = 0
    cpu: float = 0

    def rate(self, server: Server, token: str) -> float:
        def bodies() -> Iterator[Any]:
            return ({"observations": [tap]} for tap in self.taps(self.study))

        used = cpu_seconds(server)
        sent, rate = drive(send(server.port, token, f"{self.study.api}/observations", bodies))
        self.sent += sent
        self.cpu += cpu_seconds(server) - used
        return rate


def run(folder: Path) -> Findings:
    with simulated.new_server(folder) as server, peer.datasette(folder, 0) as other:
        _, token = server.account()
        new_study = partial(simulated.at_work, server, server.client(token), 0)
        heads = partial(in_rounds, each=PEOPLE_IN_AN_AREA)
        loads = [
            Load("Single taps", new_study(), lone, 5),
            Load("In rounds, with two answers", new_study(questions=True), with_answers, 4),
            Load("In a count study's rounds", new_study(kind="count"), heads, 4),
        ]
        server.wait_until_warm()

        def rows() -> Iterator[Any]:
            return ({"row": tap | {"study_id": 1}} for tap in lone(loads[0].study))

        *ours, datasette = alternating(
            TURNS,
            *(partial(load.rate, server, token) for load in loads),
            lambda: drive(send(*other, peer.INSERT, rows))[1],
        )
        assert all(load.study.summary()["n"] == load.sent for load in loads)
    for load, rate in zip(loads, ours, strict=True):
        ratio, cpu = rate / datasette, load.cpu / load.sent * 1e3
        yield (
            f"{load.name}: {rate:,.0f} a second against Datasette's {datasette:,.0f}: "
            f"{ratio:.1f}×, at {cpu:.2f} ms of the server's CPU each",
            ratio >= load.least_ratio,
        )

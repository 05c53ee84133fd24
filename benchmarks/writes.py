"""One observation a request from 20 clients, beside Datasette."""

import asyncio
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

from benchmarks import peer, simulated
from benchmarks.client import Client, Findings, alternating

CLIENTS = 20
SECONDS = 5
TURNS = 5


async def rate(port: int, token: str, path: str, body: Callable[[], Any], sent: list[int]) -> float:
    start = time.perf_counter()

    async def one_client() -> int:
        done = 0
        async with Client(port, {"Authorization": f"Bearer {token}"}) as client:
            while time.perf_counter() < start + SECONDS:
                status, reply = await client.ask(path, body())
                assert status in (200, 201), reply
                done += 1
        return done

    sent.append(sum(await asyncio.gather(*(one_client() for _ in range(CLIENTS)))))
    return sent[-1] / (time.perf_counter() - start)


def run(folder: Path) -> Findings:
    with simulated.new_server(folder) as server, peer.datasette(folder, 0) as other:
        _, token = server.account()
        study = simulated.new_study(server, server.client(token), 0)
        server.wait_until_warm()
        sent: list[int] = []

        def ours() -> float:
            def body() -> Any:
                return {"observations": [simulated.tap_now(study)]}

            return asyncio.run(rate(server.port, token, f"{study.api}/observations", body, sent))

        def theirs() -> float:
            def body() -> Any:
                return {"row": simulated.tap_now(study) | {"study_id": 1}}

            return asyncio.run(rate(*other, peer.INSERT, body, []))

        snapread, datasette = alternating(TURNS, ours, theirs)
        assert study.summary()["n"] == sum(sent)
    ratio = snapread / datasette
    yield f"{snapread:,.0f} a second against Datasette's {datasette:,.0f}: {ratio:.1f}×", ratio >= 3

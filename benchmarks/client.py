"""A client light enough to share two cores with the server that it measures."""

import asyncio
import json
import statistics
import threading
import time
from collections.abc import Callable, Coroutine, Iterator
from typing import Any, TypeVar

import httptools
import psutil
from uvicorn.loops.auto import auto_loop_factory

from tests.support.server import Server

Findings = Iterator[tuple[str, bool]]
Result = TypeVar("Result")


class Client:
    """One kept-alive connection to a port on loopback."""

    def __init__(self, port: int, headers: dict[str, str]) -> None:
        self._port = port
        lines = {"Host": f"127.0.0.1:{port}", "Content-Type": "application/json"} | headers
        self._head = "".join(f"{name}: {value}\r\n" for name, value in lines.items())
        self._body, self._complete = b"", False

    async def __aenter__(self) -> "Client":
        self._reader, self._writer = await asyncio.open_connection("127.0.0.1", self._port)
        return self

    async def __aexit__(self, *_: object) -> None:
        self._writer.close()

    async def ask(self, path: str, document: Any = None) -> tuple[int, bytes]:
        """A GET, or with a document a POST."""
        method, body = ("GET", "") if document is None else ("POST", json.dumps(document))
        request = f"{method} {path} HTTP/1.1\r\n{self._head}Content-Length: {len(body)}\r\n\r\n"
        self._writer.write((request + body).encode())
        self._body, self._complete = b"", False
        parser = httptools.HttpResponseParser(self)
        while not self._complete:
            if not (data := await self._reader.read(65536)):
                raise ConnectionError("The server closed the connection.")
            parser.feed_data(data)
        return parser.get_status_code(), self._body

    def on_body(self, part: bytes) -> None:
        self._body += part

    def on_message_complete(self) -> None:
        self._complete = True


def drive(clients: Coroutine[Any, Any, Result]) -> Result:
    """On uvloop where there is one, which leaves more of the machine to the server."""
    with asyncio.Runner(loop_factory=auto_loop_factory()) as runner:
        return runner.run(clients)


def cpu_seconds(server: Server) -> float:
    """Of its main process so far."""
    used = psutil.Process(server.process.pid).cpu_times()
    return float(used.user + used.system)


def seconds(work: Callable[[], Any]) -> float:
    """A reply that is an error stops the benchmark."""
    start = time.perf_counter()
    reply = work()
    taken = time.perf_counter() - start
    if hasattr(reply, "raise_for_status"):
        reply.raise_for_status()
    return taken


def time_and_memory(server: Server, work: Callable[[], Any]) -> tuple[float, float]:
    """Seconds, and the most megabytes that the server's largest process held."""
    main, done, sizes = psutil.Process(server.process.pid), threading.Event(), [0]

    def watch() -> None:
        while not done.wait(0.05):
            sizes.extend(one.memory_info().rss for one in (main, *main.children()))

    watcher = threading.Thread(target=watch)
    watcher.start()
    try:
        return seconds(work), max(sizes) / 1e6
    finally:
        done.set()
        watcher.join()


def alternating(turns: int, *measures: Callable[[], float]) -> list[float]:
    """Each one's median. They take turns, so that the machine's moods hit all alike."""
    results = [[measure() for measure in measures] for _ in range(turns)]
    return [statistics.median(own) for own in zip(*results, strict=True)]


def percentile(values: list[float], part: float) -> float:
    return sorted(values)[min(len(values) - 1, int(part * len(values)))]

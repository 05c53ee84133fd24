"""The loop that Windows uses, when a client vanishes during the handshake.

asyncio's own proactor loop runs here on any system. Only the completion port is a stand-in.
"""

import asyncio
import runpy
import socket
import sys
import time
from asyncio.proactor_events import BaseProactorEventLoop
from contextlib import closing, suppress

import pytest
import uvicorn

from app.http import windows_loop
from tests.support.loops import in_own_thread


class FailingPort:
    """Accepts on real sockets. The first three tries fail as they do on Windows."""

    def __init__(self):
        self.failures, self.waiting = 3, []

    def set_loop(self, loop):
        self.loop = loop

    def accept(self, listener):
        self.waiting.append((listener, self.loop.create_future()))
        return self.waiting[-1][1]

    def select(self, _timeout):
        time.sleep(0.001)
        for listener, future in self.waiting:
            if future.done():
                continue
            if self.failures:
                self.failures -= 1
                future.set_exception(OSError(64, "The network name is no longer available"))
            else:
                with suppress(BlockingIOError):
                    future.set_result(listener.accept())
        return []

    def recv_into(self, _connection, _buffer):
        return self.loop.create_future()

    def _stop_serving(self, _listener):
        pass

    def close(self):
        pass


@pytest.fixture
def served_loop(monkeypatch):
    """The loop that uvicorn makes on Windows, given what `serve` passes it."""
    with monkeypatch.context() as windows:
        windows.setattr(sys, "platform", "win32")
        windows.setattr(asyncio, "IocpProactor", FailingPort, raising=False)
        loaded = runpy.run_path(windows_loop.__file__)
        named = windows_loop.uvicorn_loop(workers=1)
    monkeypatch.setattr(asyncio, "ProactorEventLoop", BaseProactorEventLoop, raising=False)
    monkeypatch.setattr(windows_loop, "new_loop", loaded["new_loop"], raising=False)
    return uvicorn.Config("unused:app", loop=named, log_config=None).get_loop_factory()()


async def takes_a_client():
    loop, arrived = asyncio.get_running_loop(), asyncio.Event()

    class Greeter(asyncio.Protocol):
        def connection_made(self, transport):
            transport.close()
            arrived.set()

    listener = socket.create_server(("127.0.0.1", 0))
    with socket.create_connection(listener.getsockname()):
        server = await loop.create_server(Greeter, sock=listener)
        while not arrived.is_set() and listener.fileno() != -1:
            await asyncio.sleep(0.001)
        if listener.fileno() != -1:
            server.close()
        await asyncio.sleep(0.001)
    return arrived.is_set()


def test_the_server_listens_on_after_failed_accepts_and_still_stops(served_loop, caplog):
    with closing(served_loop):
        assert in_own_thread(served_loop.run_until_complete, takes_a_client())
        assert not asyncio.all_tasks(served_loop)
    assert caplog.text.count("A connection could not be accepted") == 1


@pytest.mark.skipif(sys.version_info >= (3, 15), reason="A later Python may mend it")
def test_the_injected_error_deafens_pythons_own_loop():
    with closing(BaseProactorEventLoop(FailingPort())) as loop:
        assert not in_own_thread(loop.run_until_complete, takes_a_client())

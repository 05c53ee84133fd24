"""Workers' jobs end at their time limit, and when nobody waits for them."""

import asyncio
import os
import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import psutil
import pytest

from app.errors import Invalid, Unavailable
from app.http import workers
from app.http.disconnects import Departures
from app.web.charts import serving
from tests.support.server import Server, wait_for
from tests.support.site import ApiStudy


def never_end(file):
    file.with_suffix(".new").write_text(str(os.getpid()))
    file.with_suffix(".new").rename(file)
    time.sleep(3600)


def refuse():
    raise Invalid("Not so.", "field")


def request(handler):
    """The task that answers it, and the event by which its client leaves."""
    left = asyncio.Event()

    async def receive():
        await left.wait()
        return {"type": "http.disconnect"}

    app = Departures(lambda *_: handler())
    return asyncio.create_task(app({"type": "http"}, receive, None)), left


def run(scenario):
    """In a thread, since a browser's driver may have a loop in this one."""
    with ThreadPoolExecutor(1) as thread:
        thread.submit(asyncio.run, scenario).result()


def test_a_job_is_stopped_at_its_time_limit_and_the_pool_goes_on(tmp_path):
    async def scenario():
        with pytest.raises(Unavailable, match=r"stopped after 0\.2 seconds"):
            await workers.run_within(0.2, partial(never_end, tmp_path / "pid"))
        with pytest.raises(Unavailable, match="interrupted"):
            await workers.run(os._exit, 1)
        with pytest.raises(Invalid, match="Not so"):
            await workers.run(refuse)
        assert await workers.run(pow, 2, 5) == 32

    run(scenario())


def test_a_shared_drawing_ends_when_the_last_client_has_left(tmp_path):
    file = tmp_path / "pid"

    async def scenario():
        draw = partial(serving._once, file, lambda: workers.run(never_end, file))
        clients = [request(draw), request(draw)]
        await asyncio.to_thread(wait_for, file.exists)
        drawing = serving._drawing[file]
        for answer, left in clients:
            assert not drawing.done() and not drawing.cancelling()
            left.set()
            with pytest.raises(Unavailable, match="connection was closed"):
                await answer
        await asyncio.to_thread(wait_for, lambda: not psutil.pid_exists(int(file.read_text())))

    run(scenario())


def test_a_job_ends_when_its_client_leaves(tmp_path):
    file = tmp_path / "pid"

    async def scenario():
        answer, left = request(lambda: workers.run(never_end, file))
        await asyncio.to_thread(wait_for, file.exists)
        left.set()
        with pytest.raises(Unavailable):
            await answer
        await asyncio.to_thread(wait_for, lambda: not psutil.pid_exists(int(file.read_text())))

    run(scenario())


def test_a_stopped_server_leaves_all_its_data_in_the_one_file(tmp_path):
    """A worker keeps its connection open, and only the last to close takes in SQLite's log."""
    with Server(f"sqlite:///{tmp_path / 'data.db'}", tmp_path) as server:
        study = ApiStudy(server.signed_in())
        study.record(Working=3)
        assert study.http.get(f"{study.api}/breakdown?by=hour").json()["rows"][0]["n"] == 3
        assert (tmp_path / "data.db-wal").exists()
        server.process.terminate()
        wait_for(lambda: server.process.poll() is not None)
    assert not (tmp_path / "data.db-wal").exists()

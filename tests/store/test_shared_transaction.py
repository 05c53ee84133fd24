"""Which jobs share a transaction."""

import asyncio
from contextlib import closing, nullcontext

import pytest

from app.store.shared_transaction import SharedTransaction
from tests.support.loops import in_own_thread


@pytest.mark.parametrize(
    ("first", "expected"),
    [
        (["tablet", "tablet"], [["tablet", "tablet"], ["meanwhile", "late"]]),
        (["tablet"], [["tablet"], ["meanwhile"], ["late"]]),
        (["program", "program"], [["program", "program"], ["meanwhile"], ["late"]]),
    ],
)
def test_only_a_stream_of_patient_jobs_is_gathered(monkeypatch, first, expected):
    batches = []

    def work(_connection, jobs):
        batches.append(jobs)
        return jobs

    async def story(shared):
        gathering, gathered = asyncio.Event(), asyncio.Event()

        async def gather_until_told(_seconds):
            gathering.set()
            await gathered.wait()

        monkeypatch.setattr(asyncio, "sleep", gather_until_told)
        await asyncio.gather(*map(shared.submit, first))
        meanwhile = asyncio.create_task(shared.submit("meanwhile"))
        if not gathering.is_set():
            await meanwhile
        late = asyncio.create_task(shared.submit("late"))
        asyncio.get_running_loop().call_soon(gathered.set)
        assert await asyncio.gather(meanwhile, late) == ["meanwhile", "late"]

    with closing(SharedTransaction(nullcontext, work, lambda job: job != "program")) as shared:
        in_own_thread(asyncio.run, story(shared))
    assert batches == expected


def test_an_urgent_job_passes_those_that_are_being_gathered(monkeypatch):
    async def story(shared):
        gathered = asyncio.Event()
        monkeypatch.setattr(asyncio, "sleep", lambda _seconds: gathered.wait())
        await asyncio.gather(shared.submit("tablet"), shared.submit("tablet"))
        next_tablet = asyncio.create_task(shared.submit("tablet"))
        assert await asyncio.wait_for(shared.submit("dashboard"), 10) == "dashboard"
        assert not next_tablet.done()
        gathered.set()
        assert await next_tablet == "tablet"

    shared = SharedTransaction(nullcontext, lambda _, jobs: jobs, lambda job: job == "tablet")
    with closing(shared):
        in_own_thread(asyncio.run, story(shared))

"""Exports: against Datasette's streamed CSV, beside taps, and at five times the rows."""

import csv
import io
import sqlite3
import statistics
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from functools import partial
from pathlib import Path

import httpx2

from benchmarks import peer, simulated
from benchmarks.client import Findings, alternating, percentile, seconds, time_and_memory
from tests.support.server import Server
from tests.support.site import ApiStudy

COMPARED, MANY, TURNS = 30_000, 150_000, 3
CSV, WORKBOOK = "observations.csv", "workbook.xlsx"
LEAST_SPEED_UP, MOST_TIMES_THE_CSV = 2, 4
MOST_TAP_SECONDS = 0.25
# Five times the rows, with room for noise.
MOST_GROWTH, MOST_MORE_MEGABYTES = 6.5, 30


def download(http: httpx2.Client, address: str) -> float:
    def read() -> None:
        with http.stream("GET", address, timeout=900) as reply:
            assert sum(map(len, reply.raise_for_status().iter_bytes())) > COMPARED

    return seconds(read)


def copy_to_peer(folder: Path, content: str) -> int:
    """Datasette is given the export itself as a table, so it has nothing to join or to format."""
    header, *rows = csv.reader(io.StringIO(content))
    names = ", ".join(f'"{name}"' for name in header)
    with closing(sqlite3.connect(folder / "peer.db")) as connection, connection:
        connection.execute(f"CREATE TABLE export ({names}, PRIMARY KEY (id)) WITHOUT ROWID")
        connection.executemany(f"INSERT INTO export VALUES ({','.join('?' * len(header))})", rows)
    return len(header)


def against_peer(folder: Path, study: ApiStudy, label: str) -> Findings:
    content = study.http.get(f"{study.api}/{CSV}", timeout=900).raise_for_status().text
    columns = copy_to_peer(folder, content)
    alike, narrow = (f"/peer/{one}.csv?_stream=on&_size=max" for one in ("export", "observations"))
    with peer.datasette(folder, COMPARED) as (port, token):
        headers = {"Authorization": f"Bearer {token}"}
        with httpx2.Client(base_url=f"http://127.0.0.1:{port}", headers=headers) as http:
            same = http.get(alike, timeout=900).raise_for_status().text
            assert sorted(same.splitlines()) == sorted(content.splitlines())
            theirs, bare, ours, book = alternating(
                TURNS,
                *(partial(download, http, address) for address in (alike, narrow)),
                *(partial(download, study.http, f"{study.api}/{one}") for one in (CSV, WORKBOOK)),
            )
    text = (
        f"{theirs / ours:.1f}× Datasette on the same {columns} columns, "
        f"{bare / ours:.1f}× on its own bare table ({ours:.2f} s)"
    )
    yield f"CSV of {label}: {text}", theirs >= LEAST_SPEED_UP * ours
    text = f"{book / ours:.1f}× the CSV's time ({book:.2f} s)"
    yield f"Workbook of {label}: {text}", book <= MOST_TIMES_THE_CSV * ours


def beside_taps(study: ApiStudy, name: str) -> Findings:
    def tap() -> float:
        time.sleep(0.01)
        return seconds(partial(study.send, [simulated.tap_now(study)]))

    alone, taken = statistics.median(tap() for _ in range(20)), []
    with ThreadPoolExecutor(1) as thread:
        export = thread.submit(download, study.http, f"{study.api}/{name}")
        while not export.done():
            taken.append(tap())
    export.result()
    median, p99 = statistics.median(taken), percentile(taken, 0.99)
    text = f"{median / alone:.1f}× their time alone ({median * 1000:.0f} ms)"
    yield f"Taps during {name}: {text}; p99 {p99 * 1000:.0f} ms", p99 <= MOST_TAP_SECONDS


def cautious_study(server: Server, n: int, *, questions: bool) -> ApiStudy:
    """With a schedule, and judged as a study that is made in the browser is."""
    http = server.signed_in()
    return simulated.new_study(server, http, n, questions=questions, verdict_on="cautious")


def costs(server: Server, study: ApiStudy) -> dict[str, tuple[float, float]]:
    """The fewest seconds and most megabytes, in a new process, so that only exports count."""
    found = {}
    with server:
        server.wait_until_warm()
        for name in (CSV, "pages.csv", WORKBOOK):
            export = partial(download, study.http, f"{study.api}/{name}")
            taken, sizes = zip(
                *(time_and_memory(server, export) for _ in range(TURNS)), strict=True
            )
            found[name] = min(taken), max(sizes)
    return found


def run(folder: Path) -> Findings:
    for questions, label in ((False, f"{COMPARED:,}"), (True, f"{COMPARED:,} with questions")):
        with (server := simulated.new_server(own := folder / f"questions-{questions}")):
            study = cautious_study(server, COMPARED, questions=questions)
            server.wait_until_warm()
            yield from against_peer(own, study, label)
            for name in (CSV, WORKBOOK) * questions:
                yield from beside_taps(study, name)
    few = costs(server, study)
    with (server := simulated.new_server(folder / "many")):
        study = cautious_study(server, MANY, questions=True)
    for name, (taken, megabytes) in costs(server, study).items():
        growth, more = taken / few[name][0], megabytes - few[name][1]
        text = (
            f"{taken:.1f} s, {growth:.1f}× that at {COMPARED:,}; {megabytes:.0f} MB ({more:+.0f})"
        )
        yield f"{name} of {MANY:,}: {text}", growth <= MOST_GROWTH and more <= MOST_MORE_MEGABYTES

"""Import at 100,000 and at 1,000,000 rows."""

import json
from pathlib import Path

from benchmarks import simulated
from benchmarks.client import Findings, time_and_memory

SIZES = (100_000, 1_000_000)
# Ten times the rows, with room for the noise of a single run.
MOST_GROWTH = 13


def as_csv(n: int) -> bytes:
    lines = (
        f"{row.observed_at:%Y-%m-%d %H:%M:%S}Z,{simulated.SUBJECTS[row.subject or 0]},"
        f"{simulated.ACTIVITIES[row.activity]},{row.round_key}\n"
        for row in simulated.rows(n)
    )
    return ("time,subject,activity,round\n" + "".join(lines)).encode()


def measure(folder: Path, n: int) -> tuple[float, float]:
    content, server = as_csv(n), simulated.new_server(folder / str(n))
    with server:
        http = server.signed_in()
        http.timeout = 900

        def upload() -> None:
            address = http.post("/uploads", files={"file": ("a.csv", content)}).headers[
                "HX-Redirect"
            ]
            form = {"title": "A", "half_width": 5, "confidence": 95, "round_columns": "=round"}
            last = json.loads(http.post(address, data=form).text.splitlines()[-1])
            assert last.get("done") == f"Imported {n:,} observations.", last

        server.wait_until_warm()
        return time_and_memory(server, upload)


def run(folder: Path) -> Findings:
    (few, few_megabytes), (taken, megabytes) = (measure(folder, n) for n in SIZES)
    growth, memory = taken / few, f"{megabytes:.0f} MB ({megabytes - few_megabytes:+.0f})"
    yield f"import: {taken:.0f} s, {growth:.1f}× that at 100,000; {memory}", growth <= MOST_GROWTH

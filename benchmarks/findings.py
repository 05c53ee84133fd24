"""The findings of a million observations beside one breakdown, each straight after a new tap."""

from functools import partial
from pathlib import Path

from benchmarks import simulated
from benchmarks.client import Findings, alternating, seconds

N = 10**6
TURNS = 15


def run(folder: Path) -> Findings:
    with simulated.new_server(folder) as server:
        http = server.signed_in()
        classes = ["productive"] * 3 + ["supporting"] * 2 + ["lost"] * 3
        study = simulated.new_study(
            server, http, N, questions=True, classes=classes, subjects_are="machines"
        )

        def timed(path: str) -> float:
            study.send([simulated.tap_now(study)])
            return seconds(lambda: http.get(f"{study.api}/{path}"))

        server.wait_until_warm()
        # This reads the columns, which all that follow share.
        timed("breakdown?by=observer")
        paths = ("findings", "breakdown?by=hour", "breakdown?by=subject", "breakdown?by=day")
        first, *firsts = map(timed, paths)
        findings, *times = alternating(TURNS, *(partial(timed, path) for path in paths))
    for path, taken, its_first in zip(paths[1:], times, firsts, strict=True):
        yield (
            f"{findings * 1e3:.0f} ms against {taken * 1e3:.0f} for {path}: "
            f"{findings / taken:.1f}×; the first time {first:.2f} s against {its_first:.2f}",
            findings <= 5 * taken,
        )

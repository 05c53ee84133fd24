"""The slides of 100,000 observations beside the report, each straight after a new tap."""

from functools import partial
from pathlib import Path

from benchmarks import simulated
from benchmarks.client import Findings, alternating, seconds

N = 100_000
TURNS = 7
MOST_TIMES_THE_REPORT = 2


def run(folder: Path) -> Findings:
    with simulated.new_server(folder) as server:
        http = server.signed_in()
        classes = ["productive"] * 3 + ["supporting"] * 2 + ["lost"] * 3
        study = simulated.new_study(
            server, http, N, questions=True, classes=classes, subjects_are="machines"
        )

        def timed(address: str) -> float:
            study.send([simulated.tap_now(study)])
            return seconds(lambda: http.get(address, timeout=300).raise_for_status())

        server.wait_until_warm()
        addresses = f"{study.url}/report", f"{study.api}/slides.pptx"
        # The first report reads the columns, and the first slides import python-pptx.
        first_report, first_slides = map(timed, addresses)
        report, slides = alternating(TURNS, *(partial(timed, one) for one in addresses))
    yield (
        f"Slides of {N:,}: {slides:.2f} s, {slides / report:.1f}× the report's {report:.2f} s; "
        f"the first time {first_slides:.2f} s against {first_report:.2f}",
        slides <= MOST_TIMES_THE_REPORT * report,
    )

"""Each planner page's usual case, and taps while the heaviest calculations run."""

import itertools
import statistics
import threading
from pathlib import Path

from app.web.planner.routes import PAGES
from benchmarks import simulated
from benchmarks.client import Findings, percentile, seconds
from benchmarks.screens import page_and_charts

TURNS = 5
TAPS = 300


def run(folder: Path) -> Findings:
    with simulated.new_server(folder) as server:
        http = server.signed_in()
        server.wait_until_warm()
        for slug in PAGES:
            # Another input each time, so that nothing comes from a cache.
            urls = (
                f"/planner/{slug}?confidence=95.{k}&power=90.{k}&seed={k}" for k in range(TURNS)
            )
            pages, charts = zip(*(page_and_charts(http, url) for url in urls), strict=True)
            page, chart = statistics.median(pages), statistics.median(charts)
            yield f"{slug}: the answer {page:.2f} s, its slowest chart {chart:.2f} s", page < 1

        study, stop = simulated.new_study(server, http, 0), threading.Event()

        def taps() -> float:
            taken = [seconds(lambda: study.send([simulated.tap_now(study)])) for _ in range(TAPS)]
            return percentile(taken, 0.99)

        def calculate() -> None:
            for step in itertools.takewhile(lambda _: not stop.is_set(), range(1000)):
                query = {"confidence": 0.99 + step / 200_000, "half_width": 0.005}
                http.get("/api/v1/plan/stopping", params=query).raise_for_status()

        quiet = taps()
        heavy = [threading.Thread(target=calculate) for _ in range(4)]
        for thread in heavy:
            thread.start()
        busy = taps()
        stop.set()
        for thread in heavy:
            thread.join()
        text = (
            f"a tap's p99: {busy * 1e3:.0f} ms beside 4 heavy calculations, {quiet * 1e3:.0f} alone"
        )
        yield text, busy < 0.25

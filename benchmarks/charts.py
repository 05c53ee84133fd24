"""A chart after its page, at 10,000 and at 100,000 observations, and the first after a start."""

import html
import re
from functools import partial
from pathlib import Path
from typing import Any
from uuid import uuid4

from benchmarks import simulated
from benchmarks.client import Findings, alternating, seconds
from tests.support.site import ApiStudy

PAGES = {
    "limits by page": "",
    "Pareto": "/time",
    "Pareto with a filter": "/time?observer=Observer",
    "day by day": "/trust",
}
MOST_SECONDS = 0.3


def _chart_after_a_tap(http: Any, study: ApiStudy, tab: str) -> float:
    study.send([simulated.tap_now(study)])
    page = http.get(study.url + tab).raise_for_status().text
    (chart,) = re.findall(r'<img src="([^"]+\.svg\?[^"]*)"', page)
    # An address of its own, so that no earlier drawing answers.
    return seconds(partial(http.get, f"{html.unescape(chart)}&turn={uuid4()}"))


def run(folder: Path) -> Findings:
    with simulated.new_server(folder) as server:
        http, first = server.signed_in(), {}
        studies = [simulated.new_study(server, http, n) for n in (10_000, 100_000)]
        for name, tab in PAGES.items():
            server.kill()
            server.start()
            first[name] = _chart_after_a_tap(http, studies[-1], tab)
        server.wait_until_warm()
        for name, tab in PAGES.items():
            measures = (partial(_chart_after_a_tap, http, study, tab) for study in studies)
            few, many = alternating(5, *measures)
            text = (
                f"{name}: {many:.2f} s, {many / few:.1f}× that at 10,000; "
                f"the first after a start {first[name]:.2f} s"
            )
            yield text, max(many, first[name]) <= MOST_SECONDS

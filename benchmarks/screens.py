"""The dashboard's refresh and the other tabs, at 10,000 and at 100,000 observations."""

import html
import re
from functools import partial
from pathlib import Path
from typing import Any

from benchmarks import simulated
from benchmarks.client import Findings, alternating, seconds
from tests.support.site import ApiStudy

TABS = (
    *("", "/time", "/time?by=subject", "/time?by=hour&level=groups", "/time?by=day", "/trust"),
    *("/standard-time?hours=100&units=100&allowance=15&activity_ids={activity}", "/compare"),
    *("/pages", "/report", "/observers", "/schedule", "/observations", "/files", "/settings"),
)


def page_and_charts(http: Any, url: str) -> tuple[float, float]:
    """Seconds until the page has come, and then for its slowest chart."""
    replies = []
    taken = seconds(lambda: replies.append(http.get(url).raise_for_status()))
    charts = re.findall(r'<img src="([^"]+\.svg\?[^"]*)"', replies[0].text)
    return taken, max((seconds(partial(http.get, html.unescape(one))) for one in charts), default=0)


def run(folder: Path) -> Findings:
    with simulated.new_server(folder) as server:
        http = server.signed_in()
        studies = [simulated.new_study(server, http, n) for n in (10_000, 100_000)]
        slowest_charts = {}

        def opened(tab: str, study: ApiStudy) -> float:
            study.send([simulated.tap_now(study)])
            url = study.url + tab.format(activity=min(study.activities.values()))
            if tab == "/live":
                return seconds(lambda: http.get(url))
            page, chart = page_and_charts(http, url)
            slowest_charts[tab] = max(chart, slowest_charts.get(tab, 0))
            return page

        server.wait_until_warm()
        few, many = alternating(50, *(partial(opened, "/live", study) for study in studies))
        yield f"refresh: {many * 1e3:.1f} ms, {many / few:.2f}× that at 10,000", many <= 2 * few
        for tab in TABS:
            few, many = alternating(5, *(partial(opened, tab, study) for study in studies))
            chart = f"; a chart {slowest_charts[tab]:.2f} s" if slowest_charts[tab] else ""
            text = (
                f"{tab[:26] or 'dashboard'}: {many:.2f} s, {many / few:.1f}× that at 10,000{chart}"
            )
            yield text, many < 1 and many <= 10 * few

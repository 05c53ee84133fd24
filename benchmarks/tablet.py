"""The Observe page's size, and from a tap to the dashboard and to the next subject on screen."""

import time
from itertools import cycle, islice
from pathlib import Path
from typing import Any

from playwright.sync_api import CDPSession, Locator, Page, sync_playwright

from benchmarks import simulated
from benchmarks.client import Findings, percentile
from tests.support.browser import FLAGS, TABLET, Tablet, find_chromium, on_lan, sign_in
from tests.support.site import ApiStudy

TARGET_MS = 50
TAPS, FEWER_TAPS = 60, 40
NETWORKS = {
    "a good network": {"offline": False, "latency": 0},
    "2 seconds of latency": {"offline": False, "latency": 2000},
    "no network": {"offline": True, "latency": 0},
}
# Each with the element that a tap changes, and the buttons that are tapped in turn.
OTHER_STUDIES: dict[str, tuple[dict[str, Any], str, list[str]]] = {
    "a question after each tap": (
        {"questions": simulated.QUESTIONS[:1]},
        "last",
        ["Activity 5", "Store"],
    ),
    "a count": ({"kind": "count"}, "head-count", ["Activity 5"]),
}
# The clock stops once the frame that shows the change has been drawn.
_STOPWATCH = """(id) => {
  window.taken = [];
  document.onclick = (event) => (window.tappedAt = event.timeStamp);
  window.stopwatch = new MutationObserver(() =>
    requestAnimationFrame(() => setTimeout(() => taken.push(performance.now() - tappedAt))),
  );
  stopwatch.observe(document.getElementById(id), { childList: true });
}"""
# The least that a durable tap can cost in this browser, on this disk.
_BARE_PAGE = """() => {
  document.body.innerHTML = "<button id=bare>0</button>";
  const opening = indexedDB.open("bare");
  opening.onupgradeneeded = () => opening.result.createObjectStore("taps");
  bare.ontouchend = (event) => {
    event.preventDefault();
    bare.click();
    const write = opening.result.transaction("taps", "readwrite", { durability: "strict" });
    write.objectStore("taps").put(1, event.timeStamp);
    write.oncomplete = () => (bare.textContent = Number(bare.textContent) + 1);
    write.commit();
  };
}"""
_BYTES = """performance.getEntries().reduce((sum, one) => sum + (one.{}BodySize ?? 0), 0)"""


def to_the_dashboard(tablet: Tablet, dashboard: Page, url: str, session: str) -> Findings:
    sign_in(dashboard.context, url.partition("/studies")[0], session)
    dashboard.goto(url)
    delays = []
    for n in range(1, 16):
        dashboard.wait_for_timeout(70 * n)
        tablet.settle()
        start = time.perf_counter()
        tablet.press("Activity 5")
        counted = "n => document.querySelector('#standing b').textContent.startsWith(`${n} `)"
        dashboard.wait_for_function(counted, arg=n)
        delays.append(time.perf_counter() - start)
    dashboard.close()
    yield f"a tap is on another browser's dashboard within {max(delays):.2f} s", max(delays) < 2


def timed(page: Page, changing: str, spots: list[Locator], taps: int) -> list[float]:
    """Milliseconds from each tap, on the spots in turn, until the element `changing` is redrawn."""
    page.evaluate(_STOPWATCH, changing)
    centres = {}
    for spot in islice(cycle(spots), taps):
        if spot not in centres:
            spot.wait_for()
            box = spot.bounding_box()
            assert box is not None
            centres[spot] = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
        page.touchscreen.tap(*centres[spot])
        page.wait_for_timeout(500)
    page.wait_for_function("taps => taken.length >= taps", arg=taps)
    taken: list[float] = page.evaluate("stopwatch.disconnect(), taken")
    assert len(taken) == taps
    return taken


def slowed(page: Page) -> CDPSession:
    page.wait_for_function("() => !document.getAnimations().length")
    devtools = page.context.new_cdp_session(page)
    devtools.send("Emulation.setCPUThrottlingRate", {"rate": 4})
    return devtools


def spread(taken: list[float]) -> str:
    usual, slow = percentile(taken, 0.5), percentile(taken, 0.95)
    return f"median {usual:.0f} ms, p95 {slow:.0f}, most {max(taken):.0f}"


def judged(name: str, taken: list[float], bare: list[float]) -> tuple[str, bool]:
    slow = percentile(taken, 0.95)
    ratio = slow / percentile(bare, 0.95)
    return f"{name}: {spread(taken)}; p95 is {ratio:.1f}× a bare page's", slow <= TARGET_MS


def run(folder: Path) -> Findings:
    with simulated.new_server(folder) as server, sync_playwright() as playwright:
        activities = [{"name": f"Activity {at}", "group": f"Group {at % 7}"} for at in range(32)]
        subjects = [f"Station {number}" for number in range(200)]
        session, token = server.account()
        server.wait_until_warm()
        browser = playwright.chromium.launch(executable_path=find_chromium(playwright), args=FLAGS)

        def joined(**details: Any) -> tuple[ApiStudy, Tablet]:
            study = ApiStudy(server.client(token), activities, subjects, **details)
            page = browser.new_context(**TABLET).new_page()
            return study, Tablet(page).join(f"{on_lan(server)}/join/{server.link(study)}")

        page = browser.new_context(**TABLET).new_page()
        page.goto(f"{on_lan(server)}/join")
        page.evaluate(_BARE_PAGE)
        slowed(page)
        bare = timed(page, "bare", [page.locator("#bare")], FEWER_TAPS)
        page.close()
        yield f"a bare page that stores a number and shows it: {spread(bare)}", True

        study, tablet = joined()
        page = tablet.page
        devtools = page.context.new_cdp_session(page)
        devtools.send("Network.enable")
        devtools.send("Network.clearBrowserCache")
        page.reload()
        tablet.start_shift()
        sent, unpacked = (page.evaluate(_BYTES.format(how)) / 1e3 for how in ("encoded", "decoded"))
        yield f"the page: {unpacked:.1f} kB, sent as {sent:.0f} kB", unpacked < 150

        tablet.round()
        page.wait_for_function("() => !document.getAnimations().length")
        yield from to_the_dashboard(tablet, browser.new_page(), server.url + study.url, session)
        slowed(page)
        for name, conditions in NETWORKS.items():
            unlimited = {"downloadThroughput": -1, "uploadThroughput": -1}
            devtools.send("Network.emulateNetworkConditions", conditions | unlimited)
            yield judged(name, timed(page, "subject", [tablet.button("Activity 5")], TAPS), bare)
        page.close()

        for name, (details, changing, buttons) in OTHER_STUDIES.items():
            _, tablet = joined(**details)
            tablet.round()
            slowed(tablet.page)
            tablet.settle()
            spots = [tablet.button(one) for one in buttons]
            yield judged(name, timed(tablet.page, changing, spots, FEWER_TAPS), bare)
            tablet.page.close()

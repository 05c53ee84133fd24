"""A million observations by day straight after a new tap, beside Datasette's group-by."""

from pathlib import Path

import httpx2

from benchmarks import peer, simulated
from benchmarks.client import Findings, alternating, seconds

N = 10**6
TURNS = 30


def run(folder: Path) -> Findings:
    with simulated.new_server(folder) as server, peer.datasette(folder, N, days=True) as other:
        http = server.signed_in()
        study = simulated.new_study(server, http, N)
        headers = {"Authorization": f"Bearer {other.token}"}
        their_http = httpx2.Client(
            base_url=f"http://127.0.0.1:{other.port}", headers=headers, trust_env=False, timeout=60
        )
        api, screen = f"{study.api}/breakdown?by=day", f"{study.url}/time?by=day"

        def ours(url: str) -> float:
            study.send([simulated.tap_now(study)])
            return seconds(lambda: http.get(url))

        def theirs() -> float:
            row = simulated.tap_now(study) | {"study_id": 1}
            row["day"] = peer.local_day(row["observed_at"])
            their_http.post(peer.INSERT, json={"row": row}).raise_for_status()
            return seconds(
                lambda: their_http.get("/peer/-/query.json", params={"sql": peer.BY_DAY})
            )

        server.wait_until_warm()
        firsts = ours(api), ours(screen)
        *times, datasette = alternating(TURNS, lambda: ours(api), lambda: ours(screen), theirs)
        days = http.get(api).json()["rows"]
        assert sum(day["n"] for day in days) == N + 2 * (TURNS + 1)
    for name, taken, first in zip(("API", "Results"), times, firsts, strict=True):
        faster = datasette / taken
        text = f"{taken * 1e3:.1f} ms against Datasette's {datasette * 1e3:.0f}: {faster:.1f}×"
        yield f"{name}, {len(days)} days: {text}; the first time {first:.2f} s", faster >= 10

"""The summary of a million observations straight after a new tap, beside Datasette's group-by."""

from pathlib import Path

import httpx2

from benchmarks import peer, simulated
from benchmarks.client import Findings, alternating, seconds
from tests.support.site import ApiStudy

TURNS = 50


def run(folder: Path) -> Findings:
    with simulated.new_server(folder) as server, peer.datasette(folder, 10**6) as other:
        http = server.client(server.account()[1])
        small, large = (simulated.new_study(server, http, n) for n in (1000, 10**6))
        headers = {"Authorization": f"Bearer {other.token}"}
        their_http = httpx2.Client(
            base_url=f"http://127.0.0.1:{other.port}", headers=headers, trust_env=False, timeout=60
        )

        def ours(study: ApiStudy) -> float:
            study.send([simulated.tap_now(study)])
            return seconds(lambda: http.get(f"{study.api}/summary"))

        def theirs() -> float:
            row = simulated.tap_now(small) | {"study_id": 1}
            their_http.post(peer.INSERT, json={"row": row}).raise_for_status()
            return seconds(
                lambda: their_http.get("/peer/-/query.json", params={"sql": peer.SUMMARY})
            )

        few, many, datasette = alternating(TURNS, lambda: ours(small), lambda: ours(large), theirs)
        assert large.summary()["n"] == 10**6 + TURNS
    faster, growth = datasette / many, many / few
    yield (
        f"{many * 1e3:.1f} ms against Datasette's {datasette * 1e3:.0f}: {faster:.1f}×",
        faster >= 10,
    )
    yield f"{growth:.2f}× our own {few * 1e3:.1f} ms at 1,000", growth <= 2

"""The summary of a million observations straight after a new tap, beside Datasette's group-by."""

from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any
from uuid import uuid4

import httpx2

from app.studies.model import Kind
from benchmarks import peer, simulated
from benchmarks.client import Findings, alternating, seconds
from tests.support.site import ApiStudy

# One whole page, since the verdict has to set the open page aside.
TURNS = 50
FEW, MANY = 1000, 10**6
KINDS: dict[Kind, str] = {"observe": "With questions", "count": "Count study"}


def _taps(study: ApiStudy) -> Iterator[dict[str, Any]]:
    """Round after round, with an answer to every question."""
    answers = [
        {"question_id": one["id"], "choice_ids": [one["choices"][0]["id"]]}
        for one in study.made["questions"]
    ]
    while True:
        shared = {"round_id": str(uuid4()), "answers": answers}
        for subject in study.subjects.values():
            yield simulated.tap_now(study) | shared | {"subject_id": subject}


def _summary_after_a_tap(study: ApiStudy) -> Callable[[], float]:
    taps = _taps(study)

    def measure() -> float:
        study.send([next(taps)])
        return seconds(lambda: study.http.get(f"{study.api}/summary"))

    return measure


def run(folder: Path) -> Findings:
    with simulated.new_server(folder) as server, peer.datasette(folder, MANY) as other:
        http = server.client(server.account()[1])
        small, large = (
            [
                simulated.new_study(server, http, n, questions=kind == "observe", kind=kind)
                for kind in KINDS
            ]
            for n in (FEW, MANY)
        )
        headers = {"Authorization": f"Bearer {other.token}"}
        their_http = httpx2.Client(
            base_url=f"http://127.0.0.1:{other.port}", headers=headers, trust_env=False, timeout=60
        )

        def theirs() -> float:
            row = simulated.tap_now(small[0]) | {"study_id": 1}
            their_http.post(peer.INSERT, json={"row": row}).raise_for_status()
            return seconds(
                lambda: their_http.get("/peer/-/query.json", params={"sql": peer.SUMMARY})
            )

        *ours, datasette = alternating(TURNS, *map(_summary_after_a_tap, small + large), theirs)
        for summary in map(ApiStudy.summary, large):
            assert summary["n"] == MANY + TURNS
            assert all(one["cautious"] and one["typical"] for one in summary["activities"])
    for name, few, many in zip(KINDS.values(), ours[: len(KINDS)], ours[len(KINDS) :], strict=True):
        faster, growth = datasette / many, many / few
        against = f"against Datasette's {datasette * 1e3:.0f}"
        yield f"{name}: {many * 1e3:.1f} ms {against}: {faster:.1f}×", faster >= 10
        yield f"{name}: {growth:.2f}× our own {few * 1e3:.1f} ms at {FEW:,}", growth <= 2

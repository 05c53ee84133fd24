"""The report of 100,000 and the larger crowd on SQLite, here and in another checkout, in turns.

python -m benchmarks.beside OTHER_CHECKOUT [TURNS]
"""

import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import median

# Each checkout runs its own code, since a database made by one may be too new for the other.
_PROGRAM = """
import sys
from pathlib import Path
from benchmarks import client, crowd, simulated

with simulated.new_server(Path(sys.argv[1]) / "report") as server:
    study = simulated.new_study(server, server.signed_in(), 100_000)
    server.wait_until_warm()

    def report():
        study.send([simulated.tap_now(study)])
        return client.seconds(lambda: study.http.get(f"{study.url}/report"))

    print(f"median {client.alternating(15, report)[0] * 1e3:.0f} ms the report")

crowd.allow_many()
crowd.CROWDS = crowd.CROWDS[-1:]
for text, _ in crowd.on_database("SQLite", simulated.new_server(Path(sys.argv[1]))):
    print(text)
"""
# The most that each time may be of the other's. A tap's allows for the spread between runs.
_TARGETS = {"the report": 1 / 3, "a dashboard's refresh": 0.5, "a tap": 1.1}


def _findings(checkout: Path) -> str:
    with tempfile.TemporaryDirectory(prefix=".benchmark-", dir=".") as folder:
        command = [sys.executable, "-c", _PROGRAM, Path(folder).resolve()]
        environment = os.environ | {"PYTHONPATH": str(checkout)}
        found = subprocess.check_output(command, cwd=checkout, env=environment, encoding="utf-8")
    print(checkout, found, sep="\n", flush=True)
    return found


def main(other: str, turns: str = "1") -> int:
    checkouts = Path(__file__).parents[1], Path(other).resolve()
    runs = [[_findings(one) for one in checkouts] for _ in range(int(turns))]
    missed = any(" 0 errors, 0 lost" not in own for own, _ in runs)
    for name, target in _TARGETS.items():
        here, there = (
            median(int(re.findall(rf"(?:p99|median) (\d+) ms {name}", text)[0]) for text in side)
            for side in zip(*runs, strict=True)
        )
        missed |= here > target * there
        print(f"{name}: {here:.0f} ms, {here / there:.2f}× the other's (target {target:.2f}×)")
    return int(missed)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))

"""The larger crowd on SQLite, here and in another checkout, in turns.

python -m benchmarks.crowd_beside OTHER_CHECKOUT [TURNS]
"""

import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import median

# Each checkout runs its own `crowd`, since a database made by one may be too new for the other.
_PROGRAM = """
import sys
from pathlib import Path
from benchmarks import crowd, simulated

crowd.allow_many()
crowd.CROWDS = crowd.CROWDS[-1:]
for text, _ in crowd.on_database("SQLite", simulated.new_server(Path(sys.argv[1]))):
    print(text)
"""
# The most that each p99 may be of the other's. A tap's allows for the spread between runs.
_TARGETS = {"a dashboard's refresh": 0.5, "a tap": 1.1}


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
            median(int(re.findall(rf"p99 (\d+) ms {name}", text)[0]) for text in side)
            for side in zip(*runs, strict=True)
        )
        missed |= here > target * there
        print(f"p99 of {name}: {here:.0f} ms, {here / there:.2f}× the other's (target {target}×)")
    return int(missed)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))

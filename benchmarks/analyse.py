"""`snapread analyse` beside a pandas and SciPy script: whole commands, start-up included."""

import csv
import json
import os
import random
import subprocess
import sys
from collections.abc import Iterator
from datetime import datetime, timedelta
from functools import partial
from importlib.metadata import version
from pathlib import Path
from statistics import median

from benchmarks.client import Findings, seconds
from tests.support.server import ROOT

ROWS, TURNS = 1_000_000, 3
PEER = "pandas==3.1.2", f"scipy=={version('scipy')}"
NURSING = ROOT.parent / "shared" / "data" / "nursing.csv"
ACTIVITIES = "Assembly", "Walking", "Waiting", "Set-up", "Inspection", "Rework", "Break", "Absent"

_HOME = ROOT / ".venv-pandas"
_SCRIPT = Path(__file__).with_name("analyse_with_pandas.py")


def _installed() -> Path:
    python = _HOME / "bin" / "python"
    if not python.exists():
        subprocess.run([sys.executable, "-m", "venv", _HOME], check=True)
    install = [python, "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    subprocess.run([*install, *PEER], check=True)
    return python


def _activities(n: int) -> list[str]:
    return random.Random(1).choices(ACTIVITIES, range(len(ACTIVITIES), 0, -1), k=n)


def timed(n: int) -> Iterator[str]:
    """Simulated: rounds of 10 subjects, and a time that differs in every row."""
    chance, at = random.Random(2), datetime(2024, 1, 1)  # noqa: DTZ001
    yield "time,subject,activity,round\n"
    for row, activity in enumerate(_activities(n)):
        at += timedelta(seconds=chance.randint(1, 9 if row % 10 else 500))
        yield f"{at},Station {row % 10 + 1},{activity},{row // 10 + 1}\n"


def like_nursing(n: int) -> Iterator[str]:
    """Simulated: numbered days, times of day, and some rows with no activity."""
    yield "day,time,ward,qual,category,action\n"
    for row, activity in enumerate(_activities(n)):
        day, minute = divmod(row * 2 // 3, 960)
        category = activity if row % 35 else "NA"
        clock = f"{6 + minute // 60:02}:{minute % 60:02}"
        yield f"{day + 1},{clock},Ward {row % 3},PP,{category},{activity.lower()} {row % 7}\n"


def compare(python: Path, file: Path, columns: list[str], folder: Path) -> tuple[float, float]:
    ours = [sys.executable, "-m", "app", "analyse", file, "--activity-column", columns[0]]
    ours += ["--round-column", columns[2]] if columns[2:] else []
    theirs = [python, _SCRIPT, file, *columns]
    # Both run from compiled modules, as installed programs do.
    env = os.environ | {"PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": str(folder / "pyc")}
    output = partial(subprocess.check_output, cwd=ROOT, env=env, stderr=subprocess.DEVNULL)
    found = json.loads(output([*ours, "--json"]))["activities"]
    expected = list(csv.reader(output(theirs).decode().split("\n")))[1:]
    assert {one["name"]: (one["count"], one["required_n"]) for one in found} == {
        row[0]: (int(row[1]), int(row[5])) for row in expected if row
    }
    turns = [[seconds(partial(output, one)) for one in (ours, theirs)] for _ in range(TURNS)]
    return median(turn[0] for turn in turns), median(turn[1] for turn in turns)


def run(folder: Path) -> Findings:
    python, stamped, numbered = _installed(), folder / "timed.csv", folder / "numbered.csv"
    stamped.write_text("".join(timed(ROWS)))
    numbered.write_text("".join(like_nursing(ROWS)))
    for name, file, columns, most in (
        (NURSING.name, NURSING, ["category"], 1),
        (f"{ROWS:,} rows with numbered days", numbered, ["category"], 2),
        (f"{ROWS:,} timestamps", stamped, ["activity", "time"], 2),
        (f"{ROWS:,} timestamps in rounds", stamped, ["activity", "time", "round"], 2),
    ):
        if not file.exists():
            yield f"{name}: not measured, as it is not in ../shared/data", True
            continue
        ours, theirs = compare(python, file, columns, folder)
        ratio = f"{ours / theirs:.2f}× pandas ({theirs:.2f} s; at most {most}×)"
        yield f"{name}: {ours:.2f} s, {ratio}", ours <= most * theirs

"""Run the named benchmarks, or all. The exit status is 1 if any target is missed."""

import os
import platform
import sqlite3
import sys
import tempfile
from importlib import import_module
from pathlib import Path

NAMES = (
    "writes",
    "summary",
    "breakdown",
    "findings",
    "columns",
    "pages",
    "screens",
    "home",
    "charts",
    "planner",
    "crowd",
    "files",
    "exports",
    "slides",
    "analyse",
    "bulk",
    "tablet",
    "coverage",
)


def main(names: list[str]) -> int:
    if unknown := set(names) - set(NAMES):
        sys.exit(f"No benchmark is called {', '.join(unknown)}. Choose from {', '.join(NAMES)}.")
    versions = f"Python {platform.python_version()}, SQLite {sqlite3.sqlite_version}"
    print(f"{platform.system()} {platform.machine()}, {os.cpu_count()} cores, {versions}")
    missed = 0
    for name in names or NAMES:
        print(f"\n{name}", flush=True)
        # Not the system's temporary folder, which may be in memory, where a sync costs nothing.
        with tempfile.TemporaryDirectory(prefix=".benchmark-", dir=".") as folder:
            for text, met in import_module(f"benchmarks.{name}").run(Path(folder).resolve()):
                missed += not met
                print(f"  {'ok    ' if met else 'MISSED'} {text}", flush=True)
    return int(missed > 0)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))

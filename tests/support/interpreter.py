"""Loaded before anything else, for pytest's own process and for every one that it starts."""

import gc
import os
import sys

# Otherwise each process compiles the project again.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
sys.dont_write_bytecode = False
# NumPy's idle threads spin, on cores that other tests need.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
gc.set_threshold(50_000, 20, 20)


def pytest_collection_finish():
    """The libraries and the list of tests stay to the end, so no collection need walk them."""
    gc.freeze()

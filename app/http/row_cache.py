"""A cache of a breakdown's rendered rows, one for each day or shift. A tap changes only one."""

from collections.abc import Callable, Hashable
from typing import Any, NamedTuple, TypeVar

from cachetools import LRUCache
from starlette.concurrency import run_in_threadpool

from app import language
from app.http import workers
from app.results.estimates import Goal
from app.results.from_totals.sums import Part
from app.results.parts import By
from app.studies.model import Activity

Written = TypeVar("Written")

# A cell is one activity in one part.
_MOST_CELLS = 50_000
# More than these would hold taps up, so they go to a worker.
_FEW_CELLS = 200


class Table(NamedTuple):
    """All that the look of a part depends on, besides its sums and the language."""

    by: By
    listed: tuple[Activity, ...]
    goal: Goal


class _Entry(NamedTuple):
    cells: int
    parts: dict[Part, Any]


_cache: LRUCache[Hashable, _Entry] = LRUCache(_MOST_CELLS, lambda one: one.cells)


async def written(
    write: Callable[[list[Part], Table], list[Written]], parts: list[Part], table: Table
) -> list[Written]:
    """`write(parts, table)`. A part's sums are its key, so the cache is never stale."""
    key, width = (write, table, language.current()), len(table.listed)
    known = _cache[key].parts if key in _cache else {}
    if missing := [part for part in parts if part not in known]:
        run = run_in_threadpool if len(missing) * width <= _FEW_CELLS else workers.run
        known = known | dict(zip(missing, await run(write, missing, table), strict=True))
        if (cells := len(parts) * width) <= _MOST_CELLS:
            _cache[key] = _Entry(cells, {part: known[part] for part in parts})
    return [known[part] for part in parts]

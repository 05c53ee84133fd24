"""Remember the parts of a breakdown as they were written, since a tap changes only one."""

from collections.abc import Callable, Hashable
from typing import Any, NamedTuple, TypeVar

from cachetools import LRUCache
from starlette.concurrency import run_in_threadpool

from app import language
from app.http import workers
from app.results.estimates import Goal
from app.results.kept.sums import Part
from app.results.parts import By
from app.studies.model import Activity

Written = TypeVar("Written")

# A cell is one activity in one part.
_CELLS_KEPT = 50_000
# More than these would hold taps up, so they go to a worker.
_FEW_CELLS = 200


class Table(NamedTuple):
    """All that the look of a part depends on, besides its sums and the language."""

    by: By
    listed: tuple[Activity, ...]
    goal: Goal


class _Remembered(NamedTuple):
    cells: int
    parts: dict[Part, Any]


_remembered: LRUCache[Hashable, _Remembered] = LRUCache(_CELLS_KEPT, lambda one: one.cells)


async def written(
    write: Callable[[list[Part], Table], list[Written]], parts: list[Part], table: Table
) -> list[Written]:
    """`write(parts, table)`. A part is known again by its sums, so none is ever out of date."""
    key, width = (write, table, language.current()), len(table.listed)
    known = _remembered[key].parts if key in _remembered else {}
    if missing := [part for part in parts if part not in known]:
        run = run_in_threadpool if len(missing) * width <= _FEW_CELLS else workers.run
        known = known | dict(zip(missing, await run(write, missing, table), strict=True))
        if (cells := len(parts) * width) <= _CELLS_KEPT:
            _remembered[key] = _Remembered(cells, {part: known[part] for part in parts})
    return [known[part] for part in parts]

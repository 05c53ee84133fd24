"""What a cache of a breakdown's rendered rows offered. The rows are now written each time."""

from collections.abc import Callable
from typing import NamedTuple, TypeVar

from starlette.concurrency import run_in_threadpool

from app.compat.parts_from_totals import Part
from app.results.estimates import Goal
from app.results.parts import By
from app.studies.model import Activity

Written = TypeVar("Written")


class Table(NamedTuple):
    by: By
    listed: tuple[Activity, ...]
    goal: Goal


async def written(
    write: Callable[[list[Part], Table], list[Written]], parts: list[Part], table: Table
) -> list[Written]:
    return await run_in_threadpool(write, parts, table)

"""Tells the observations of a sheet from its totals and from the notes under it."""

from __future__ import annotations

from contextlib import suppress
from typing import TYPE_CHECKING

from app.errors import SnapreadError
from app.files.roles import RowRole
from app.files.tables.table import Table
from app.files.totals.rows import find_totals
from app.files.totals.sorting import frame_of, set_aside

if TYPE_CHECKING:
    from app.files.mapping import Mapping

__all__ = ["find_totals", "frame_of", "roles_of", "set_aside"]


def roles_of(table: Table, mapping: Mapping) -> dict[int, RowRole]:
    """The best that is known of the rows that are not data, given a suggested mapping."""
    body, found = set_aside(table, mapping)
    with suppress(SnapreadError):
        found |= find_totals(body, mapping)
    return frame_of(table) | found.roles()

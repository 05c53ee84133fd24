"""Tells the observations of a sheet from its totals and from the notes under it."""

from contextlib import suppress

from app.errors import SnapreadError
from app.files.mapping import Mapping
from app.files.row_roles import RowRole
from app.files.tables.table import Table
from app.files.totals.exclusion import frame_of, set_aside
from app.files.totals.rows import find_totals

__all__ = ["find_totals", "frame_of", "roles_of", "set_aside"]


def roles_of(table: Table, mapping: Mapping) -> dict[int, RowRole]:
    """The roles of the rows that are not data, as far as a suggested mapping shows them."""
    body, found = set_aside(table, mapping)
    with suppress(SnapreadError):
        found |= find_totals(body, mapping)
    return frame_of(table) | found.roles()

"""Gives each row of a sheet its role."""

from app.files.mapping import Mapping
from app.files.roles import RowRole
from app.files.tables.table import Table


def roles_of(table: Table, mapping: Mapping) -> dict[int, RowRole]:
    """The best that is known of the rows that are not data. It never raises."""
    roles: dict[int, RowRole] = dict.fromkeys(table.above, "left_out")
    roles |= dict.fromkeys(filter(None, [table.header_row, *table.repeated_headers]), "heading")
    return roles | decided(table, mapping)


def decided(table: Table, mapping: Mapping) -> dict[int, RowRole]:
    roles: dict[int, RowRole] = dict.fromkeys(mapping.left_out_rows or (), "left_out")
    roles |= dict.fromkeys(mapping.total_rows or (), "total")
    kept = set(mapping.kept_rows or ())
    return {row: role for row, role in roles.items() if row > table.header_row and row not in kept}

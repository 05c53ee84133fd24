"""Removes the footer and the rows that a person excluded, before the columns are mapped."""

from app.files.mapping import Mapping
from app.files.row_roles import RowRole
from app.files.tables.table import Table
from app.files.totals.excluded_rows import ExcludedRows
from app.files.totals.footers import find_footer
from app.files.totals.summaries import rows_below


def set_aside(table: Table, mapping: Mapping) -> tuple[Table, ExcludedRows]:
    """The table without its footer and the rows that a person has ruled out."""
    kept = frozenset(mapping.kept_rows or ())
    totals, others = set(mapping.total_rows or ()) - kept, set(mapping.left_out_rows or ()) - kept
    there = _present(table, totals | others)
    found = ExcludedRows(totals=totals & there, by_choice=(others - totals) & there)
    footer = ExcludedRows()
    for sheet in table.without(there).by_sheet():
        summary = rows_below(sheet, kept)
        footer |= summary | find_footer(sheet.without(summary.totals), kept)
    return table.without(there | footer.roles().keys()), found | footer


def frame_of(table: Table) -> dict[int, RowRole]:
    """The roles of the headings and of the titles above them."""
    roles: dict[int, RowRole] = dict.fromkeys(table.above, "left_out")
    return roles | dict.fromkeys(
        filter(None, [table.header_row, *table.repeated_headers]), "heading"
    )


def _present(table: Table, wanted: set[int]) -> set[int]:
    """A number may be of an empty row, or left over from another sheet."""
    if not wanted:
        return set()
    tail = [number for number, _cells in table.tail()]
    found = wanted.intersection(tail)
    last = max((number for number in wanted if not tail or number < tail[0]), default=0)
    for number, _cells in table if last else ():
        if number > last:
            break
        if number in wanted:
            found.add(number)
    return found

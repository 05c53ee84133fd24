"""Says which of the columns that were not read are totals."""

from __future__ import annotations

from typing import TYPE_CHECKING

from app.files import own_exports
from app.files.columns import profile
from app.files.tables.table import Table
from app.files.tallies import sort_numbers

if TYPE_CHECKING:
    from app.files.mapping import Mapping


def total_columns(table: Table, mapping: Mapping) -> list[str]:
    if not (mapping.count_column or mapping.tally_columns) or own_exports.is_summary(table):
        return []
    counted = {mapping.count_column, mapping.total_column, *(mapping.tally_columns or ())}
    used = {value for field, value in mapping if field.endswith("_column")} - counted
    columns = [one for one in profile(table) if one.values and one.name not in used]
    return [name for name in sort_numbers(columns).totals if name not in counted]

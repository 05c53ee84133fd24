"""The ways in which a sheet is laid out. Each has a module that recognises and reads it."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

from app.files import own_exports
from app.files.layouts import (
    counts,
    counts_across,
    grid,
    groups_across,
    out_of,
    rounds_across,
    rows,
    subjects_across,
    tally_sheet,
    ticks,
)
from app.files.layouts.base import (
    CellReader,
    Count,
    CountColumns,
    Layout,
    cell_reader,
    too_many_activities,
)
from app.files.layouts.draft import Draft
from app.files.layouts.out_of import OutOf
from app.files.layouts.rows import ActivityColumn, OwnObservations
from app.files.layouts.tally_sheet import TallySheet
from app.files.layouts.unfolded import Plain
from app.files.tables.table import Table

if TYPE_CHECKING:
    from app.files.mapping import Mapping

__all__ = [
    "KINDS",
    "ActivityColumn",
    "CellReader",
    "Count",
    "CountColumns",
    "Layout",
    "OutOf",
    "OwnObservations",
    "TallySheet",
    "cell_reader",
    "layout_of",
    "too_many_activities",
    "unfold",
]


class Kind(NamedTuple):
    """`settle` fills in the fields that the layout `uses`."""

    settle: Callable[[Draft], None]
    uses: tuple[str, ...]
    unfold: Callable[[Table, Mapping], Plain] = Plain


_NAMED = "activity_column", "group_column"
_DATA = ("tally_columns",)
KINDS = {
    "rows": Kind(rows.settle, _NAMED),
    "counts": Kind(counts.settle, (*_NAMED, "count_column")),
    "tallies": Kind(tally_sheet.settle, _DATA),
    "out_of": Kind(out_of.settle, ("count_column", "total_column")),
    "ticks": Kind(ticks.settle, _DATA, ticks.Ticks),
    "subjects_across": Kind(grid.settle, _DATA, subjects_across.SubjectsAcross),
    "rounds_across": Kind(rounds_across.settle, _DATA, rounds_across.RoundsAcross),
    "groups_across": Kind(groups_across.settle, _DATA, groups_across.GroupsAcross),
    **dict.fromkeys(
        ("days_across", "subject_counts", "counts_across"),
        Kind(counts_across.settle, (*_NAMED, *_DATA), counts_across.CountsAcross),
    ),
}


def unfold(table: Table, mapping: Mapping) -> Plain:
    return KINDS[mapping.layout or "rows"].unfold(table, mapping)


def layout_of(table: Table, mapping: Mapping) -> Layout:
    if mapping.layout == "tallies":
        return TallySheet(table, mapping)
    if mapping.layout == "out_of":
        return OutOf(table, mapping)
    if own_exports.is_observations(table):
        return OwnObservations(table, mapping)
    return ActivityColumn(table, mapping)

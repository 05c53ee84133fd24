"""For each layout, the fields of a mapping that it uses and the class that reads it."""

from collections.abc import Callable
from typing import NamedTuple

from app.errors import Invalid
from app.files import own_exports
from app.files.candidates.mapping_draft import Draft
from app.files.candidates.several_activities import makes_one_look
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
    Layout,
)
from app.files.layouts.head_counts import OwnCount, PeopleByActivity, PeopleInColumns
from app.files.layouts.out_of import OutOf
from app.files.layouts.rows import ActivityColumn, OwnObservations
from app.files.layouts.tally_sheet import TallySheet
from app.files.layouts.wide_to_long import Plain
from app.files.mapping import Mapping
from app.files.tables.table import Table
from app.language import _


class LayoutSpec(NamedTuple):
    """`settle` fills in the fields that the layout `uses`."""

    settle: Callable[[Draft], None]
    uses: tuple[str, ...]
    unfold: Callable[[Table, Mapping], Plain] = Plain


_NAMED = "activity_column", "group_column"
_DATA = ("tally_columns",)
LAYOUT_SPECS = {
    "rows": LayoutSpec(rows.settle, _NAMED),
    "counts": LayoutSpec(counts.settle, (*_NAMED, "count_column")),
    "tallies": LayoutSpec(tally_sheet.settle, _DATA),
    "out_of": LayoutSpec(out_of.settle, ("count_column", "total_column")),
    "ticks": LayoutSpec(ticks.settle, _DATA, ticks.Ticks),
    "subjects_across": LayoutSpec(grid.settle, _DATA, subjects_across.SubjectsAcross),
    "rounds_across": LayoutSpec(rounds_across.settle, _DATA, rounds_across.RoundsAcross),
    "groups_across": LayoutSpec(groups_across.settle, _DATA, groups_across.GroupsAcross),
    **dict.fromkeys(
        ("days_across", "subject_counts", "counts_across"),
        LayoutSpec(counts_across.settle, (*_NAMED, *_DATA), counts_across.CountsAcross),
    ),
}


def unfold(table: Table, mapping: Mapping) -> Plain:
    if mapping.layout in ("rows", "counts") and makes_one_look(mapping.read_as):
        return rows.ListedInCells(table, mapping)
    return LAYOUT_SPECS[mapping.layout or "rows"].unfold(table, mapping)


def layout_of(table: Table, mapping: Mapping) -> Layout:
    if mapping.layout == "tallies":
        return TallySheet(table, mapping)
    if mapping.layout == "out_of":
        return OutOf(table, mapping)
    if own_exports.is_observations(table):
        return OwnObservations(table, mapping)
    return ActivityColumn(table, mapping)


def layout_of_count(table: Table, mapping: Mapping) -> Layout:
    if mapping.layout == "tallies":
        return PeopleInColumns(table, mapping)
    if mapping.layout == "out_of":
        raise Invalid(_("A count study cannot take a count out of a total."), "layout")
    if own_exports.is_observations(table):
        return OwnCount(table, mapping)
    if mapping.layout == "counts":
        return PeopleByActivity(table, mapping)
    return layout_of(table, mapping)

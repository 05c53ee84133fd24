"""A row for each round and a column for each subject, with activities in the cells."""

from app.files import vocabulary
from app.files.candidates import label_patterns
from app.files.candidates import several_activities as several
from app.files.candidates.mapping_draft import Draft, Unclear
from app.files.column_profiles import profile
from app.files.layouts import grid
from app.files.layouts.wide_to_long import Look
from app.files.mapping import Mapping
from app.files.messages import listing
from app.files.tables.table import Table
from app.language import _

_NO_SUBJECT = vocabulary.ANY_ACTIVITY | vocabulary.OBSERVER | vocabulary.NOTE


def recognise(draft: Draft) -> str | None:
    columns = [] if draft.names_the_activity() else grid.alike(draft)
    if not columns:
        return None
    headings = [one.name for one in columns]
    stem = label_patterns.shared_stem(headings)
    if all(one.may_hold_strokes or not one.values for one in columns):
        raise Unclear(
            _("The cells could hold strokes or activities."), "tallies", "subjects_across"
        )
    # Two such columns may as well be the plan and what happened, or two observers of one subject.
    if stem in _NO_SUBJECT or (stem is None and len(columns) < 3):
        raise Unclear(
            _("%(columns)s hold the same activities.", columns=listing(headings)),
            "subjects_across",
            "rows",
        )
    return "subjects_across"


class SubjectsAcross(grid.Grid):
    def __init__(self, table: Table, mapping: Mapping) -> None:
        columns = [one for one in profile(table) if one.name in (mapping.tally_columns or ())]
        self.one_a_row = several.are_slots(columns, bool(mapping.subject_column))
        fills = ["subject", *([] if mapping.round_columns else ["round"])]
        merged = several.makes_one_look(mapping.read_as) or mapping.subject_column
        super().__init__(table, mapping, *([] if self.one_a_row and merged else fills))
        # Two columns with one heading are two subjects.
        self._subjects = [
            name if self.names.count(name) == 1 else column
            for name, column in zip(self.names, self.columns, strict=True)
        ]

    def looks(self, number: int, cells: list[str]) -> list[Look] | None:
        found = self.filled(number, cells)
        if found is None:
            return None
        return [Look(name, subject=self._subjects[at], round=str(number)) for at, name in found]

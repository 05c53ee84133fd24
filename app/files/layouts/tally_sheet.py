"""A column for each activity, with counts in the cells."""

from app.files import limits, vocabulary
from app.files.candidates import label_patterns, summed_columns
from app.files.candidates import several_activities as several
from app.files.candidates.mapping_draft import Draft, Unclear
from app.files.candidates.tally_columns import codes_among, sort_numbers, tally_columns
from app.files.column_profiles import Column
from app.files.layouts.base import (
    Count,
    CountColumns,
    activity_name,
    too_many_activities,
)
from app.files.mapping import Mapping
from app.files.messages import listing
from app.files.tables.table import Table
from app.language import _

_TWO_DAYS_OF_LOOKS = 20


def recognise(draft: Draft) -> str | None:
    """Numbers alone could be codes or measurements. A total of each row, or strokes, settle it."""
    columns = summed_columns.parts(draft) or [one for one in draft.body() if one.holds_marks]
    if draft.names_the_activity() or len(columns := columns or _under_subtotals(draft)) < 2:
        return None
    if any(one.says(vocabulary.DURATION) for one in draft.columns):
        return None
    if not any(number > 1 for one in columns for number in one.numbers):
        return "ticks"
    if label_patterns.shared_stem([one.name for one in columns]) or any(
        not (label_patterns.are_days(one.values) or label_patterns.shared_stem(one.values))
        for one in draft.activity_columns()
    ):
        reason = _("The activities could be the rows or the columns.")
        raise Unclear(reason, "tallies", "counts_across", "rows")
    return "tallies"


def settle(draft: Draft) -> None:
    fields = draft.fields
    if not fields["tally_columns"]:
        _find_columns(draft)
    elif codes := codes_among(draft.taken()):
        names = listing([one.name for one in codes])
        draft.notices.append(
            _("Counted the numbers under %(columns)s, though they look like codes.", columns=names)
        )
    # Read as ticks, a row is one look, and what several of them mean is asked.
    added_up = draft.has.head_count or several.answer_in(fields["read_as"]) == "each"
    if not added_up and several.are_overlapping_ticks(draft.table, draft.taken()):
        fields["layout"] = "ticks"


def _find_columns(draft: Draft) -> None:
    if parts := summed_columns.parts(draft):
        draft.take(parts)
        return
    free = [one for one in draft.free() if one.name not in draft.fields["round_columns"]]
    names, first = tally_columns(free), draft.columns[0]
    # A few small numbers that go up could be days, or counts.
    if first.name in names and (first.may_number_days or _may_be_two_days(first, free)):
        draft.take([one for one in free[1:] if one.name in names], [first])
    draft.fields["tally_columns"] = names


def _may_be_two_days(first: Column, columns: list[Column]) -> bool:
    others = sum(number for one in columns if one is not first for number in one.numbers)
    return first.numbers == [1, 2] and len(columns) > 2 and others >= _TWO_DAYS_OF_LOOKS


def _under_subtotals(draft: Draft) -> list[Column]:
    """The counts that a grand total sums, where subtotals stand among them."""
    found = sort_numbers(draft.body())
    counts = [one for one in draft.body() if one.name in found.counts]
    whole = sum(sum(one.numbers) for one in counts)
    totals = [sum(one.numbers) for one in draft.body() if one.name in found.totals]
    return counts if len(totals) > 1 and whole in totals and not found.unclear else []


class TallySheet(CountColumns):
    def __init__(self, table: Table, mapping: Mapping) -> None:
        columns = mapping.tally_columns or []
        super().__init__(table, mapping, columns)
        if len(columns) > limits.MAX_ACTIVITIES:
            raise too_many_activities(_("Choose fewer columns."))
        # By heading, so that two columns called "Idle" are one activity.
        headings = dict(zip(table.columns, table.headings, strict=True))
        self.listed = [activity_name(headings[column] or column) for column in columns]

    def counts(self, number: int, cells: list[str]) -> list[Count]:
        counts = self.read(number, cells)
        if counts is None:
            return []
        if all(count is None for count in counts):
            self.uncounted.add(number)
        return [(name, None, n) for name, n in zip(self.listed, counts, strict=True) if n]

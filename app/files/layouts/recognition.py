"""Tells which layout a sheet has, or asks."""

from itertools import islice

from app.files import vocabulary
from app.files.candidates import label_patterns, rival_columns
from app.files.candidates.mapping_draft import LAYOUTS, Draft, Unclear
from app.files.candidates.tally_columns import codes_among
from app.files.cells.total_words import Word, word_in
from app.files.column_profiles import Column
from app.files.layouts import (
    counts_across,
    groups_across,
    rounds_across,
    subjects_across,
    tally_sheet,
    ticks,
)
from app.files.messages import listing
from app.files.names import fold
from app.files.totals.derived_figures import count_in
from app.files.totals.sums import Line, find_sums
from app.language import _

_IMPLIED = {"tally_columns": "tallies", "total_column": "out_of", "count_column": "counts"}
_SEARCHED_ROWS = 300
# Tried in this order: first the layout that a sheet is least likely to match by chance.
_WIDE = ticks, groups_across, rounds_across, subjects_across, counts_across, tally_sheet


def layouts() -> dict[str, str]:
    return {layout: _(label) for layout, label in LAYOUTS.items()}


def recognise(draft: Draft) -> str:
    fields = draft.fields
    if fields["tally_columns"]:
        return _of_the_given_columns(draft)
    for field, layout in _IMPLIED.items():
        if fields[field]:
            return layout
    if fields["count_column"] == "":
        return "rows"
    activities = draft.activity_columns()
    numbers = [one for one in draft.count_columns() if one not in activities]
    counted = any(one.values for one in draft.headed(vocabulary.COUNT))
    if counted and (draft.names_the_activity() or len(numbers) < 2):
        return "counts"
    return _wide(draft) or _narrow(draft)


def _wide(draft: Draft) -> str | None:
    if draft.has.head_count:
        return None
    return next(filter(None, (layout.recognise(draft) for layout in _WIDE)), None)


def _of_the_given_columns(draft: Draft) -> str:
    """The layout when a person gave only `tally_columns`: a recognised wide one, else tallies."""
    given, draft.fields["tally_columns"] = draft.fields["tally_columns"], None
    try:
        return _wide(draft) or "tallies"
    except Unclear:
        if any(one.holds_words for one in draft.columns if one.name in given):
            raise
        return "tallies"
    finally:
        draft.fields["tally_columns"] = given


def _narrow(draft: Draft) -> str:
    activities = draft.activity_columns()
    numbers = [one for one in draft.count_columns() if one not in activities]
    codes = codes_among(numbers) if len(activities) > 1 else []
    if not draft.names_the_activity() and len(numbers) > 1 + len(codes):
        further = ["counts_across"] if activities else []
        raise Unclear(
            _("Several columns hold numbers."),
            *("tallies", "rows", "counts", "out_of", "subjects_across", *further),
        )
    if not activities:
        return "rows"
    names = [fold(value) for value in activities[0].values]
    listed_once = len(set(names)) == len(names)
    if numbers and listed_once and (draft.named_counts() or _are_plainly_counts(numbers)):
        return "counts"
    if len(numbers) == 1 and _is_totalled(draft, numbers[0]):
        return "counts"
    found = (numbers and draft.named_counts()) or rival_columns.possible_counts(
        draft, activities[0]
    )
    if not found and listed_once and len(names) > 1 and not draft.fields["time_column"]:
        strokes = [one for one in draft.free() if one.may_hold_strokes and one is not activities[0]]
        timed = any(one.holds_times for one in draft.columns)
        found = [] if timed else numbers + strokes
    if not found:
        return "rows"
    headings = [one.name for one in found]
    across = (
        ["days_across"]
        if label_patterns.are_days(headings)
        else ["counts_across", "subject_counts"]
    )
    raise Unclear(
        _("%(column)s could hold counts.", column=listing(headings, "or")),
        *("counts", "rows", *(across if len(found) > 1 else [])),
    )


def _are_plainly_counts(numbers: list[Column]) -> bool:
    """Strokes, or numbers that end in their sum."""
    if len(numbers) > 1:
        return False
    *above, last = numbers[0].numbers or [0]
    if numbers[0].holds_marks:
        return max(last, *above, 0) > 1
    return len(above) > 1 and last == sum(above) >= 10


def _is_totalled(draft: Draft, column: Column) -> bool:
    """Nobody adds up ages or codes, but minutes are added up as counts are."""
    if column.says(vocabulary.MEASURE | vocabulary.DURATION):
        return False
    at = draft.place(column)
    lines = [
        Line((count_in(cells[at]) or 0,), max(map(word_in, cells[:at]), default=Word.NONE))
        for _number, cells in islice(draft.table, _SEARCHED_ROWS)
    ]
    return any(one.sure and one.adds_up and len(one.span) > 1 for one in find_sums(lines))

"""Tells the activities of a tally sheet from its labels and its totals."""

from dataclasses import replace
from itertools import groupby, pairwise

from app.files import vocabulary
from app.files.column_profiles import Column, offered
from app.files.messages import Question, listing
from app.files.totals.columns import Sorted, sort_columns
from app.files.totals.derived_figures import count_in
from app.language import _, ngettext

_NOT_ACTIVITIES = vocabulary.DATE | vocabulary.TIME | vocabulary.SUBJECT | {"n"}
_ENOUGH_ROWS = 6


def tally_columns(free: list[Column]) -> list[str]:
    """A column with a heading and nothing beneath it is an activity that was never seen."""
    found = sort_numbers(free)
    counts = [one for one in free if one.name in found.counts]
    unclear = found.unclear + [one.name for one in codes_among(counts)]
    candidates = offered([one for one in free if not one.holds_words] or free)
    if unclear:
        raise Question(
            ngettext(
                "%(columns)s could be a total or a label rather than counts. Say which columns "
                "hold the counts.",
                "%(columns)s could be totals or labels rather than counts. Say which columns "
                "hold the counts.",
                len(unclear),
                columns=listing(unclear),
            ),
            "tally_columns",
            candidates,
        )
    if not any(column.values for column in free if column.name in found.counts):
        raise Question(
            _("No column with a heading holds counts. Say which columns are the activities."),
            "tally_columns",
            candidates,
        )
    return found.counts


def codes_among(columns: list[Column]) -> list[Column]:
    """Those whose numbers behave as codes, years or measurements do, and not as counts."""
    rows = zip(*(one.cells for one in columns), strict=True)
    sums = [sum(count_in(cell) or 0 for cell in row) for row in rows]
    # The same number of looks in every row.
    fixed = len(sums) > 2 and len(set(sums)) == 1
    ticked = not fixed and sum(set(one.numbers) == {0, 1} for one in columns) > 1
    return [one for one in columns if one.of_years or (not fixed and _is_code(one, ticked))]


def _is_code(column: Column, among_ticks: bool) -> bool:
    numbers = column.numbers
    if not numbers or column.holds_marks:
        return False
    if column.words[-1:] and column.words[-1] in vocabulary.CODE:
        return True
    if min(numbers) < 1 or len(numbers) < max(_ENOUGH_ROWS, len(column.cells)):
        return False
    in_blocks = 4 * len(list(groupby(numbers))) <= len(numbers)
    in_steps = len({b - a for a, b in pairwise(numbers)}) == 1
    like_rooms = min(numbers) > 100 and 3 * len(set(numbers)) <= len(numbers)
    return in_blocks or in_steps or like_rooms or (among_ticks and len(numbers) > 2 * _ENOUGH_ROWS)


def sort_numbers(columns: list[Column]) -> Sorted:
    """Classifies the numeric columns as counts, totals or unclear, and raises no `Question`."""
    numbers = [one for one in columns if one.holds_counts or not one.values or one.is_summary]
    # Among the counts, a short column can go 0, 1, 2, 3 by chance.
    by_chance = [
        one
        for one in numbers[1:]
        if one.numbers_the_rows and len(one.values) < 6 and not replace(one, cells=[]).is_label
    ]
    return sort_columns(
        [
            one
            for one in numbers
            if (one in by_chance or not one.is_label) and one.key not in _NOT_ACTIVITIES
        ]
    )

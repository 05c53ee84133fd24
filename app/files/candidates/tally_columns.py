"""Tells the activities of a tally sheet from its labels and its totals."""

from dataclasses import replace

from app.files import vocabulary
from app.files.column_profiles import Column
from app.files.messages import Question, choices, listing
from app.files.totals.columns import Sorted, sort_columns
from app.language import _, ngettext

_NOT_ACTIVITIES = vocabulary.DATE | vocabulary.TIME | vocabulary.SUBJECT | {"n"}


def tally_columns(free: list[Column]) -> list[str]:
    """A column with a heading and nothing beneath it is an activity that was never seen."""
    found = sort_numbers(free)
    offered = choices(column.name for column in free)
    if found.unclear:
        raise Question(
            ngettext(
                "%(columns)s could be a total or a label rather than counts. Say which columns "
                "hold the counts.",
                "%(columns)s could be totals or labels rather than counts. Say which columns "
                "hold the counts.",
                len(found.unclear),
                columns=listing(found.unclear),
            ),
            "tally_columns",
            offered,
        )
    if not any(column.values for column in free if column.name in found.counts):
        raise Question(
            _("No column with a heading holds counts. Say which columns are the activities."),
            "tally_columns",
            offered,
        )
    return found.counts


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

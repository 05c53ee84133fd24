"""Warns of columns that were not read but look like data, and finds those that are totals."""

from collections.abc import Sequence

from app.files import own_exports, vocabulary
from app.files.candidates.tally_columns import sort_numbers
from app.files.column_profiles import profile
from app.files.mapping import Mapping, single_columns
from app.files.messages import listing
from app.files.tables.table import Table
from app.language import _


def unused_columns(table: Table, mapping: Mapping, sums: Sequence[str] = ()) -> list[str]:
    if own_exports.is_observations(table) or own_exports.is_summary(table):
        return []
    used = set(single_columns(dict(mapping)))
    used.update(mapping.tally_columns or [], mapping.answer_columns)
    columns = profile(table)
    notices = []
    if not mapping.date_column:
        partial = [
            one
            for one in columns
            if one.name not in used
            and one.values
            and (one.holds_times or one.key in vocabulary.DATE | {"day"})
            and not one.holds_dates
        ]
        used.update(one.name for one in partial)
        if mapping.time_column:
            notices.append(
                _("There is no calendar date, so the observations have only a time of day.")
            )
        elif partial:
            notices.append(
                _(
                    "There is no calendar date in %(columns)s, so the observations have no "
                    "dates or times.",
                    columns=listing([one.name for one in partial], "or"),
                )
            )
    used.update(mapping.round_columns or [])
    unused = [one for one in columns if one.name not in used and one.values]
    totals = [one.name for one in unused if one.is_summary or one.name in sums]
    if totals:
        notices.append(_("Left out the totals or shares in %(columns)s.", columns=listing(totals)))
    # On a wide sheet any column could have been meant as data.
    others = [
        one.name
        for one in unused
        if one.name not in totals
        and (mapping.tally_columns or (one.holds_counts and not one.is_label))
    ]
    if others:
        named = listing(others, "or")
        notices.append(
            _("Did not count what stands under %(columns)s.", columns=named)
            if mapping.tally_columns
            else _("Did not count the numbers under %(columns)s.", columns=named)
        )
    return notices


def total_columns(table: Table, mapping: Mapping) -> list[str]:
    if not (mapping.count_column or mapping.tally_columns) or own_exports.is_summary(table):
        return []
    counted = {mapping.count_column, mapping.total_column, *(mapping.tally_columns or ())}
    used = set(single_columns(dict(mapping))) - counted
    columns = [one for one in profile(table) if one.values and one.name not in used]
    return [name for name in sort_numbers(columns).totals if name not in counted]

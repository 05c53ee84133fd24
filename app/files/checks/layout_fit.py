"""Whether the columns hold what the layout takes them for."""

from collections.abc import Iterator, Sequence

from app.files import vocabulary
from app.files.candidates import doubts, label_patterns, rival_columns, summed_columns
from app.files.candidates.mapping_draft import Draft
from app.files.column_profiles import Column
from app.files.mapping import GRIDS
from app.files.messages import listing, quote
from app.files.names import fold
from app.language import _


def check_layout(draft: Draft) -> None:
    fields, layout = draft.fields, draft.fields["layout"]
    if layout in GRIDS:
        findings = _of_a_grid(draft)
    elif layout == "tallies":
        findings = _of_tallies(draft)
    elif layout == "rows":
        findings = _of_rows(draft)
    else:
        findings = _of_counts(draft)
    if finding := next(findings, None):
        advice = _("Choose another layout or other columns, or say that these are right.")
        draft.notices += doubts.unless_overruled(fields["read_as"], "chosen", finding, advice)
    elif fields["activity_column"] and fields["tally_columns"]:
        draft.notices += _either_way_round(draft)


def _either_way_round(draft: Draft) -> Iterator[str]:
    """Counts with unknown words along both edges could as well have the activities across."""
    activity, headings = draft.column("activity_column"), draft.fields["tally_columns"]
    alike = _are_days(headings) or label_patterns.shared_stem(headings) is not None
    if not (alike or activity.key in vocabulary.ANY_ACTIVITY):
        yield _(
            "Took what stands under %(column)s for the activities. If they are the headings "
            "%(columns)s instead, choose another layout.",
            column=quote(activity.name),
            columns=listing(headings, most=4),
        )


def _no_activities(columns: Sequence[Column]) -> str:
    return _(
        "What stands under %(columns)s does not look like activities: %(values)s.",
        columns=listing([one.name for one in columns], most=4),
        values=listing(list(dict.fromkeys(columns[0].values)), most=3),
    )


def _uncounted(columns: Sequence[Column]) -> str:
    return _(
        "There seem to be counts under %(columns)s, but each row would count as one observation.",
        columns=listing([one.name for one in columns], most=4),
    )


def _cannot_name(column: Column) -> bool:
    fractions = column.holds_numbers and not column.holds_counts
    # 1.1 and 1.2 may be codes, which come again.
    measured = fractions and 2 * len(set(column.values)) > len(column.values)
    return column.holds_dates or column.holds_times or column.holds_marks or measured


def _of_rows(draft: Draft) -> Iterator[str]:
    activity = draft.column("activity_column")
    if _cannot_name(activity):
        yield _no_activities([activity])
    if siblings := _filled_in_its_place(draft, activity):
        yield _(
            "Rows with nothing under %(column)s have an activity under %(others)s, and would be "
            "left out.",
            column=quote(activity.name),
            others=listing([one.name for one in siblings], "or", most=4),
        )
    if not draft.may_have_counts:
        return
    if named := [one for one in draft.headed(vocabulary.COUNT) if set(one.values) - {"1"}]:
        yield _uncounted(named)
    if rival_columns.lists_each_once(draft, activity):
        free = [one for one in draft.free() if not (one.is_detail or one.first or one.holds_times)]
        counts = [one for one in free if one.holds_counts or one.may_hold_strokes]
        if counts := [one for one in counts if not one.says(vocabulary.MEASURE)]:
            yield _uncounted(counts)


def _filled_in_its_place(draft: Draft, activity: Column) -> list[Column]:
    """Such as "Slot 2" beside "Slot 1"."""
    stem = label_patterns.stem(activity.name)
    return [
        one
        for one in (draft.free() if stem else ())
        if label_patterns.stem(one.name) == stem
        and any(
            vocabulary.is_missing(own) and not vocabulary.is_missing(other)
            for own, other in zip(activity.cells, one.cells, strict=True)
        )
    ]


def _of_counts(draft: Draft) -> Iterator[str]:
    fields = draft.fields
    if fields["activity_column"]:
        activity = draft.column("activity_column")
        if _cannot_name(activity) or (fields["tally_columns"] and _are_days(activity.values)):
            yield _no_activities([activity])
    if not fields["count_column"]:
        return
    count = draft.column("count_column")
    if count.says(vocabulary.DURATION | vocabulary.PERCENT) or "%" in count.name or count.of_years:
        yield _("The numbers under %(column)s do not look like counts.", column=quote(count.name))
    blank = len(count.cells) - len(count.values)
    if fields["layout"] == "counts" and blank > len(count.values) and not draft.has.head_count:
        names = [fold(name) for name in draft.column("activity_column").values]
        if len(set(names)) < len(names):
            yield _(
                "Most rows have no count under %(column)s, and would be left out.",
                column=quote(count.name),
            )


def _are_days(names: Sequence[str]) -> bool:
    """Numbers and single letters may be the codes of activities."""
    coded = any(name.isdecimal() or (name.isascii() and len(name) < 2) for name in names)
    return not coded and (label_patterns.are_days(names) or label_patterns.are_times(names))


def _of_tallies(draft: Draft) -> Iterator[str]:
    if draft.has.head_count:
        return
    taken = draft.taken()
    headings = [one.name for one in taken]
    worded = [one for one in draft.free() if one.holds_words and not one.is_detail]
    worded = [one for one in worded if not label_patterns.are_days(one.values)]
    if (
        _are_days(headings)
        or any(one.key in vocabulary.COUNT for one in taken)
        or any(one.key in vocabulary.ACTIVITY for one in worded)
        or (worded and (len(taken) == 1 or label_patterns.are_days(headings)))
    ):
        yield _(
            "%(columns)s would be taken for the names of activities.",
            columns=listing(headings, most=4),
        )


def _of_a_grid(draft: Draft) -> Iterator[str]:
    taken = [one for one in draft.taken() if one.values]
    headings = [one.name for one in taken]
    numbered = label_patterns.shared_stem(headings) is not None
    alike = numbered or label_patterns.are_times(headings)
    if odd := [one for one in taken if _cannot_name(one) or _only_ticks(one, taken)]:
        yield _no_activities(odd)
    if numbers := [one for one in taken if one.holds_numbers]:
        named = any(one.key in vocabulary.ANY_ACTIVITY for one in draft.columns)
        counted = named or label_patterns.are_days(headings)
        if not alike or counted or len(numbers) < len(taken) or summed_columns.add_up(taken):
            yield _no_activities(numbers)
    elif draft.fields["layout"] != "groups_across" and not alike and _share_nothing(taken):
        yield _(
            "%(columns)s have no activity in common, so they may hold different things.",
            columns=listing(headings, most=4),
        )


def _only_ticks(column: Column, grid: Sequence[Column]) -> bool:
    """One and the same mark throughout the grid."""
    mark = fold(column.values[0])
    return len(mark) == 1 and all({*map(fold, set(one.values))} == {mark} for one in grid)


def _share_nothing(columns: Sequence[Column]) -> bool:
    names = [set(map(fold, one.values)) for one in columns]
    return len(names) > 1 and sum(map(len, names)) == len(set().union(*names))

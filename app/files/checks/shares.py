"""Tells percentages and fractions from counts. Shares do not say how many looks there were."""

from collections.abc import Sequence
from itertools import permutations

from app.errors import Invalid
from app.files import vocabulary
from app.files.candidates import doubts
from app.files.candidates.mapping_draft import Draft
from app.files.column_profiles import Column
from app.files.mapping import COUNTS_IN_COLUMNS
from app.files.messages import listing
from app.files.names import fold
from app.files.totals.derived_figures import figure_in
from app.language import _

_ROWS, _COLUMNS = 50, 40


def refuse_shares(draft: Draft) -> None:
    """Unless a person has named the columns to read, or the counts stand beside the shares."""
    fields = draft.fields
    if any(fields[one] for one in ("tally_columns", "count_column", "total_column")):
        return
    numbers = [one for one in draft.body() if one.holds_numbers and not one.is_detail][:_COLUMNS]
    if all(one.holds_counts for one in numbers):
        return
    if shares := _across(draft, numbers) or _down(draft, numbers):
        raise Invalid(
            _(
                "The numbers under %(columns)s are shares, not counts. Limits need the number of "
                "observations, so import the counts that the shares were worked out from.",
                columns=listing([one.name for one in shares]),
            ),
            "file",
        )


def _figures(column: Column) -> list[float]:
    return [figure_in(cell) or 0 for cell in column.cells[:_ROWS]]


def _are_wholes(sums: Sequence[float]) -> bool:
    return any(
        sum(abs(total - whole) <= 0.02 * whole for total in sums) >= 0.8 * len(sums)
        for whole in (1, 100)
    )


def _across(draft: Draft, numbers: list[Column]) -> list[Column]:
    """Neighbouring columns that make a whole in each row."""
    counted = draft.fields["layout"] in COUNTS_IN_COLUMNS | {"counts", "out_of"}
    if not counted and (draft.fields["layout"] or draft.names_the_activity()):
        return []
    figures = list(map(_figures, numbers))
    counts = [own for own, one in zip(figures, numbers, strict=True) if one.holds_counts]
    for first in range(len(numbers)):
        for end in range(len(numbers), first + 1, -1):
            run = numbers[first:end]
            if sum(not one.holds_counts for one in run) < 2:
                continue
            if _are_wholes([sum(row) for row in zip(*figures[first:end], strict=True)]):
                return [] if _come_from(figures[first], figures[first + 1], counts) else run
    return []


def _come_from(one: list[float], other: list[float], counts: list[list[float]]) -> bool:
    """Whether two columns of counts stand to each other as these shares do."""
    return any(
        all(
            abs(a * q - b * p) <= 0.03 * (a + b) * (p + q) and bool(a + b) == bool(p + q)
            for a, b, p, q in zip(first, second, one, other, strict=True)
        )
        for first, second in permutations(counts, 2)
    )


def _down(draft: Draft, numbers: list[Column]) -> list[Column]:
    """Columns that make a whole over a list of the activities."""
    names = draft.activity_columns()
    if not names or len(names[0].cells) > _ROWS or draft.count_columns():
        return []
    if len(set(map(fold, names[0].values))) < max(2, len(names[0].values)):
        return []
    return [one for one in numbers if not one.holds_counts and _are_wholes([sum(_figures(one))])]


def check_hundreds(draft: Draft) -> None:
    """Whole percentages look like counts. But 100 looks a day are common too."""
    fields = draft.fields
    if fields["layout"] == "tallies":
        columns = draft.taken()
        sums = [sum(row) for row in zip(*map(_figures, columns), strict=True)]
    elif fields["layout"] in COUNTS_IN_COLUMNS:
        columns = draft.taken()
        sums = [sum(one.numbers) for one in columns]
    elif fields["layout"] == "counts" and draft.column("count_column").key not in vocabulary.COUNT:
        columns = [draft.column("count_column")]
        sums = [sum(columns[0].numbers)]
    else:
        return
    if not sums or draft.has.head_count or any(abs(total - 100) > 1 for total in sums):
        return
    finding = _(
        "The numbers under %(columns)s add up to 100, so they could be percentages. They are "
        "read as numbers of observations.",
        columns=listing([one.name for one in columns], most=4),
    )
    rounded = len(sums) > 2 and set(sums) != {100}
    if rounded or any("%" in one.name or one.says(vocabulary.PERCENT) for one in columns):
        advice = _("If they are percentages, import the counts that they were worked out from.")
        draft.notices += doubts.unless_overruled(fields["read_as"], "typed", finding, advice)
    elif set(sums) == {100}:
        draft.notices.append(finding)

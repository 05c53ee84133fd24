"""Columns that add up to another, which shows that they are counts of one whole."""

from operator import add

from app.files.candidates.mapping_draft import Draft
from app.files.cells.values import BadCell, read_count
from app.files.column_profiles import Column

# Shares, means and the like may follow the total.
_TRIED = 4


def parts(draft: Draft) -> list[Column]:
    """The neighbouring columns that a total after or before them sums in every row."""
    columns = [one for one in draft.body() if one.key and (one.holds_counts or not one.values)]
    if sum(one.holds_counts for one in columns) < 3:
        return []
    for ordered in (columns[::-1], columns):
        for at, total in enumerate(ordered[:_TRIED]):
            if found := _summed_by(total, ordered[at + 1 :]):
                rest = [one for one in columns if one is not total and one not in found]
                # Beside other counts it is a subtotal.
                if all(map(_is_no_count, rest)):
                    return sorted(found, key=draft.place)
    return []


def add_up(columns: list[Column]) -> bool:
    """Whether the first or the last is the total of those next to it."""
    both = (columns, columns[::-1])
    return len(columns) > 2 and any(_summed_by(one[0], one[1:]) for one in both)


def _is_no_count(column: Column) -> bool:
    named = column.is_label or column.is_summary or column.is_detail
    return named or not column.values or (column.first and column.runs_on)


def _summed_by(total: Column, columns: list[Column]) -> list[Column]:
    wanted = _counts(total)
    # A row or two could agree by chance.
    if sum(map(bool, wanted)) < (1 if total.is_summary else 2) or sum(wanted) < 10:
        return []
    sums, seen = [0] * len(wanted), 0
    for at, column in enumerate(columns):
        counts = _counts(column)
        sums, seen = list(map(add, sums, counts)), seen + any(counts)
        if sums == wanted:
            never_seen = (one for one in columns[at + 1 : at + 2] if not any(_counts(one)))
            extra = [one for one in never_seen if not (one.is_detail or one.is_label)]
            found = [one for one in [*columns[: at + 1], *extra] if one.values or not one.is_detail]
            return found if seen > 1 else []
        if sum(sums) > sum(wanted):
            break
    return []


def _counts(column: Column) -> list[int]:
    known = {}
    for cell in set(column.cells):
        try:
            known[cell] = read_count(cell)
        except BadCell:
            known[cell] = 0
    return [known[cell] for cell in column.cells]

"""Tells columns of counts from those that total them, derive from them or number the rows."""

import re
from collections.abc import Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple

from app.files.cells.total_words import (
    Word,
    is_called_figure,
    opens_with_total,
    word_in,
)
from app.files.column_profiles import Column
from app.files.totals.derived_figures import (
    are_cumulative,
    are_rounded,
    are_shares,
    count_in,
    figure_in,
)
from app.files.totals.sums import Line, Sum, find_sums

_SAMPLED_ROWS = 200
# A share or a cumulative figure stands within this many columns of its count.
_REACH = 30
_MOSTLY = 0.65
_DAY_OR_NUMBER = re.compile(
    "hari|tanggal|día|dia|jour|giorno|dag|dzień|gün|день|ngày|วัน|日|天|日期|일|일차|"
    "№|nº|n°|序号|番号|번호|stt"
)


class Sorted(NamedTuple):
    """Names of columns. `unclear` ones are neither `counts` nor `totals`."""

    counts: list[str]
    totals: list[str]
    unclear: list[str]
    may_be_totals: list[str]


def sort_columns(columns: Sequence[Column]) -> Sorted:
    """`columns` hold numbers or nothing, and are in the sheet's order."""
    cells = _counts_by_column(columns)
    totals = {one.name for one in columns if _is_called_a_figure(one)}
    totals |= _derived({name: counts for name, counts in cells.items() if name not in totals})
    rest = [one for one in columns if one.name not in totals]
    lines = [Line(cells[one.name], _word(one), odd=not one.key) for one in rest]
    sums = find_sums(lines)
    totals |= {rest[one.at].name for one in sums if one.sure}
    unclear = {rest[one.at].name for one in sums if not one.sure}
    unclear |= {rest[at].name for at in _doubtful(lines, sums)} - totals
    labels, may_be_totals = set(), set(unclear)
    covered = {at for one in sums if one.sure and one.adds_up for at in (one.at, *one.span)}
    for at, line in enumerate(lines[:-1]):
        if at in covered or rest[at].name in totals | unclear:
            break
        # The last column totals all but this one, so either this or the total is not what it seems.
        outside = len(sums) == 1 and len(lines) - 1 in covered
        numbering = _numbers_the_rows(line.counts)
        if at == 0 and [count for count in line.counts if count] == [1, 2]:
            numbering = None if len(lines) > 2 else False
        supported = outside or _labels_a_total(rest[at], rest)
        if numbering or (supported and numbering is None) or _DAY_OR_NUMBER.fullmatch(rest[at].key):
            labels.add(rest[at].name)
        elif numbering is None or (outside and lines[-1].word in (Word.NONE, Word.TOTAL)):
            unclear.add(rest[at].name)
        else:
            break
    running = (one for at, one in enumerate(rest) if one.numbers_the_rows and at not in covered)
    unclear |= {one.name for one in running} - labels - totals
    counts = [one.name for one in columns if one.name not in totals | unclear | labels]
    names = [one.name for one in columns]
    return Sorted(
        counts,
        *([name for name in names if name in one] for one in (totals, unclear, may_be_totals)),
    )


def _labels_a_total(column: Column, columns: list[Column]) -> bool:
    """Whether it has a word, not a number, in a row that sums the next column."""
    beside = [count_in(cell) or 0 for cell in columns[columns.index(column) + 1].cells]
    return any(
        cell.strip() and figure_in(cell) is None and above == count > 0
        for cell, count, above in zip(column.cells, beside, accumulate([0, *beside]), strict=False)
    )


def _word(column: Column) -> Word:
    return word_in(column.key)


def _is_called_a_figure(column: Column) -> bool:
    percents = column.mostly(lambda value: value.endswith(("%", "％")))
    return percents or "%" in column.name or is_called_figure(column.key)


def _counts_by_column(columns: Sequence[Column]) -> dict[str, tuple[int, ...]]:
    """Without the rows of shares or means, in which sums do not hold."""
    rows = list(zip(*(one.cells[:_SAMPLED_ROWS] for one in columns), strict=True))
    counted = [at for at, one in enumerate(columns) if one.holds_counts]
    whole = [
        row
        for row in rows
        if not opens_with_total(list(row))
        and all(count_in(row[at]) is not None or figure_in(row[at]) is None for at in counted)
    ]
    return {
        one.name: tuple(count_in(row[at]) or 0 for row in whole or rows)
        for at, one in enumerate(columns)
    }


def _derived(cells: dict[str, tuple[int, ...]]) -> set[str]:
    """Columns of whole percentages, of means and of cumulative figures."""
    names = [name for name, counts in cells.items() if any(counts)]
    found: set[str] = set()
    for at, name in enumerate(names):
        figures = cells[name]
        if len(set(figures)) < 2 or sum(figures) < 12 + len(figures):
            continue
        before = [cells[one] for one in names[max(0, at - _REACH) : at] if one not in found]
        after = [cells[one] for one in names[at + 1 : at + _REACH]]
        if before and _derives(figures, before, after):
            found.add(name)
    return found


def _derives(
    figures: tuple[int, ...], before: list[tuple[int, ...]], after: list[tuple[int, ...]]
) -> bool:
    def across(columns: list[tuple[int, ...]]) -> tuple[int, ...]:
        return tuple(map(sum, zip(*columns, strict=True)))

    sources = [*before, across(before)]
    if any(are_cumulative(figures, counts) for counts in sources):
        return True
    parts = before[:-1]
    follows_total = len(parts) > 1 and len(figures) > 2 and across(parts) == before[-1]
    if follows_total and are_rounded(figures, (total / len(parts) for total in before[-1])):
        return True
    if max(figures) > 100 or (len(figures) < 3 and not after and len(before) < 3):
        return False
    # Counts and their shares may alternate.
    wholes = [across(before), across([*before, *after[::2]]), before[-1], *after[-2:]]
    peak = figures.index(max(figures))
    for counts in sources:
        own = [(whole,) * len(counts) for whole in (sum(counts), counts[-1])]
        # One row rules out nearly every pair.
        likely = (
            one for one in wholes + own if are_shares([figures[peak]], [counts[peak]], [one[peak]])
        )
        if counts != figures and any(are_shares(figures, counts, one) for one in likely):
            return True
    return False


def _doubtful(lines: list[Line], sums: list[Sum]) -> list[int]:
    """Columns that no sum explains, but that may be mistyped totals."""
    taken = {one.at for one in sums}
    found, since = [], 0
    for at, line in enumerate(lines):
        if at in taken:
            since = at + 1
            continue
        spans = [range(max(since, at - _REACH), at)]
        if at in (0, len(lines) - 1):
            spans += [range(len(lines)), range(1, len(lines))]
        parts = ([lines[n] for n in span if n != at and n not in taken] for span in spans)
        if line.word == Word.ENDS_IN or any(_mostly_sums(line, one) for one in parts):
            found.append(at)
    return found


def _mostly_sums(total: Line, parts: list[Line]) -> bool:
    rows = list(zip(total.counts, *(line.counts for line in parts), strict=True))
    agreeing = [row for row in rows if row[0] == sum(row[1:])]
    # Where only one activity was ever seen, the total repeats it.
    if len(parts) > 1 and len(agreeing) == len(rows) and sum(map(bool, total.counts)) > 2:
        return True
    telling = sum(row[0] > max(3, *row[1:]) for row in agreeing) if len(parts) > 1 else 0
    return telling > 1 and len(agreeing) >= _MOSTLY * len(rows)


def _numbers_the_rows(counts: tuple[int, ...]) -> bool | None:
    """Whether these are day numbers or running numbers, or None if that is unclear.

    >>> [_numbers_the_rows(one) for one in [(7, 8, 9, 10), (2, 3, 6, 7), (5, 2, 9, 4)]]
    [True, None, False]
    """
    values = [count for count in counts if count]
    steps = [b - a for a, b in pairwise(values)]
    # Weekends are skipped, and numbers start again with a month or a day.
    rises = [step for step in steps if step > 0]
    restarts = [b for a, b in pairwise(values) if b < a]
    if not rises or max(rises) > 4 or any(value > 3 for value in restarts):
        return False
    if len(restarts) > len(rises) / 2 or 2 * rises.count(1) < len(rises):
        return False
    if len(steps) > 2 and set(steps) == {1}:
        return True
    if restarts and not (len(rises) > 3 and 0 not in steps and len(set(restarts)) == 1):
        return False
    if len(rises) > 5 and not restarts:
        return True
    return None if len(rises) > 1 else False

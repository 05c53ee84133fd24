"""Finds the block, under a log or beside it, in which the sheet counts its own activities."""

from collections import Counter
from collections.abc import Sequence
from itertools import islice, pairwise

from app.files import own_exports
from app.files.column_profiles import Column
from app.files.names import fold
from app.files.tables.delimited import Record
from app.files.tables.table import Table
from app.files.totals.derived_figures import figure_in
from app.files.totals.excluded_rows import ExcludedRows
from app.files.vocabulary import is_missing

_SAMPLED_ROWS, _SAMPLED_CELLS, _LONGEST = 200, 10_000, 60
# A title and a row of headings.
_OVER_IT = 2


def columns_beside(columns: Sequence[Column]) -> list[str]:
    """Each name of a longer column once, with numbers next to it, and the short columns after."""
    for at, (names, figures) in enumerate(pairwise(columns)):
        size = len(names.values)
        if not (at and 1 < size <= min(_LONGEST, len(names.cells) / 1.5) and figures.holds_numbers):
            continue
        listed = Counter(fold(name) for name in names.values)
        rows = [row for row, cell in enumerate(names.cells) if not is_missing(cell)]
        together = rows[-1] - rows[0] <= size + 1 and len(figures.values) <= size + 1
        if together and len(listed) == size and any(_has(one, listed) for one in columns[:at]):
            return [one.name for one in columns[at:] if len(one.values) <= size + 1]
    return []


def _has(log: Column, listed: Counter[str]) -> bool:
    shared = listed.keys() & set(map(fold, set(log.values)))
    return log.holds_words and len(shared) >= max(2, len(listed) / 2)


def rows_below(table: Table, kept: frozenset[int]) -> ExcludedRows:
    """Rows with a name from the log and a figure, which are not shaped like the log's rows."""
    found = ExcludedRows()
    if table.row_count < 6 or own_exports.is_observations(table) or own_exports.is_summary(table):
        return found
    size = min(_SAMPLED_ROWS, _SAMPLED_CELLS // len(table.columns), table.row_count // 2)
    log = _Log([cells for _number, cells in islice(table, size)], table.filled_in)
    tail = table.tail()[-_LONGEST:]
    start = len(tail)
    while start > 1 and tail[start - 1][0] not in kept and not log.takes(tail[start - 1][1]):
        start -= 1
    named = {at: name for at in range(start, len(tail)) if (name := log.summed(tail[at][1]))}
    if len(set(named.values())) < 2 or 2 * len(set(named.values())) < len(named):
        return found
    first, last = min(named), max(named)
    above = range(first, max(start, first - _OVER_IT) - 1, -1)
    gap = next((at for at in above if _after_gap(tail, at, table)), None)
    block = tail[first if gap is None else gap : last + 1]
    if gap is not None and all(log.misplaces_a_figure(tail[at][1]) for at in named):
        found.totals.update(number for number, _cells in block)
    elif gap is not None or all(log.misplaces_a_figure(tail[at][1]) for at in named):
        found.unclear_totals += block
    return found


def _after_gap(tail: Sequence[Record], at: int, table: Table) -> bool:
    return tail[at][0] - tail[at - 1][0] > 1 and tail[at][0] - 1 not in table.repeated_headers


class _Log:
    """`filled_in` are the columns whose days are carried down, also into a summary."""

    def __init__(self, rows: list[list[str]], filled_in: Sequence[int]) -> None:
        columns = [[cell.strip() for cell in column] for column in zip(*rows, strict=True)]
        self._names = {fold(cell) for one in columns for cell in set(one) if _is_word(cell)}
        self._of_figures = [any(map(_is_figure, set(one))) for one in columns]
        self._dated = [
            at
            for at, one in enumerate(columns)
            if at not in filled_in and all(cell[:1].isdecimal() for cell in one)
        ]
        self._filled_in = filled_in

    def takes(self, cells: list[str]) -> bool:
        if self._dated:
            return all(cells[at].strip()[:1].isdecimal() for at in self._dated) and not (
                self.summed(cells) and self.misplaces_a_figure(cells)
            )
        filled = [fold(c) for at, c in enumerate(cells) if c.strip() and at not in self._filled_in]
        known = not self._names.isdisjoint(filled)
        return known and not self.misplaces_a_figure(cells)

    def summed(self, cells: list[str]) -> str | None:
        filled = [cell for cell in cells if cell.strip()]
        pairs = ((fold(name), figure) for name, figure in pairwise(filled))
        return next((name for name, one in pairs if name in self._names and _is_figure(one)), None)

    def misplaces_a_figure(self, cells: list[str]) -> bool:
        return any(_is_figure(cell) and not self._of_figures[at] for at, cell in enumerate(cells))


def _is_word(cell: str) -> bool:
    return not is_missing(cell) and not cell[:1].isdecimal()


def _is_figure(cell: str) -> bool:
    return cell.strip()[:1].isdecimal() and figure_in(cell) is not None

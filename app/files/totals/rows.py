"""Finds the rows of totals in a table whose columns are mapped."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from functools import lru_cache, partial
from itertools import islice

from app.files import own_exports, vocabulary
from app.files.cells.total_words import (
    Word,
    first_filled,
    is_called_figure,
    is_called_total,
    is_total_row,
    word_in,
)
from app.files.mapping import COUNTS_IN_COLUMNS, Mapping
from app.files.names import loose
from app.files.tables.delimited import Record
from app.files.tables.table import Table
from app.files.totals.derived_figures import are_rounded, are_shares, count_in, figure_in
from app.files.totals.excluded_rows import ExcludedRows
from app.files.totals.sums import Line, Sum, find_sums

_TOP_CELLS = 10_000
_COUNTED = COUNTS_IN_COLUMNS | {"ticks"}
# A column that labels this share of the rows makes a row without a label stand out.
_USUAL = 0.6
_NEARLY = 0.2
_AFTERWORD_ROWS = 4


def find_totals(table: Table, mapping: Mapping) -> ExcludedRows:
    """A long table is searched to its end only if its top or its tail shows a sign of totals."""
    if own_exports.is_observations(table) or own_exports.is_summary(table):
        return ExcludedRows()
    top = list(islice(table, max(50, _TOP_CELLS // len(table.columns))))
    is_long = len(top) < table.row_count
    names = mapping.tally_columns if mapping.layout in _COUNTED else None
    names = names or list(filter(None, [mapping.count_column, mapping.total_column]))
    if not names:
        found = _in_a_list(top, table, mapping)
        return _in_a_list(table, table, mapping) if is_long and found.totals else found
    counted = [table.columns.index(name) for name in names]
    found = _Search(top, table, mapping, counted).found
    if is_long and (found.totals or found.unclear_totals or _ends_high(table, top, counted)):
        return _Search(list(table), table, mapping, counted).found
    return found


def _ends_high(table: Table, top: list[Record], counted: list[int]) -> bool:
    def size(row: Record) -> int:
        return sum(count_in(row[1][at], table.delimiter) or 0 for at in counted)

    return max(map(size, table.tail()), default=0) > 3 * max(map(size, top))


def _in_a_list(rows: Iterable[Record], table: Table, mapping: Mapping) -> ExcludedRows:
    """Among single observations a total is a number, of the rows above it, in place of a name."""
    found, at = ExcludedRows(), table.find(mapping.activity_column or "")
    if at is None or mapping.layout != "rows":
        return found
    kept, since, so_far, coded = set(mapping.kept_rows or ()), 0, 0, False
    for number, cells in rows:
        name = cells[at].strip()
        if number not in kept and not coded and since > 1 and name in (str(since), str(so_far)):
            found.totals.add(number)
            since = 0
        elif number not in kept and is_total_row(name, cells):
            since = 0
        elif name:
            since, so_far, coded = since + 1, so_far + 1, coded or name.isdecimal()
    return ExcludedRows() if coded else found


class _Search:
    def __init__(
        self, rows: list[Record], table: Table, mapping: Mapping, counted: list[int]
    ) -> None:
        self.found = ExcludedRows()
        self._counted, self._delimiter = counted, table.delimiter
        self._activity = table.find(mapping.activity_column or "")
        self._kept = set(mapping.kept_rows or ())
        remarks = {table.find(one or "") for one in (mapping.note_column, mapping.observer_column)}
        after = (at for at in range(min(counted), len(table.columns)) if at != self._activity)
        # Numbers beside the counts may be totals themselves, so they label nothing.
        figures = [at for at in after if all(count_in(row[1][at]) is not None for row in rows[:2])]
        self._labels = _Labels(rows, table, {*counted, *remarks, *figures}, self._activity)
        self._rows: list[Record] = []
        self._lines: list[Line] = []
        self._unread: list[Record] = []
        self._sort(rows)
        self._sums = self._without_coincidences(find_sums(self._lines))
        self._taken = {one.at for one in self._sums}
        for one in self._sums:
            self._note(self._rows[one.at], one.sure)
            if not one.adds_up and self._is_a_slip(one):
                self.found.miscounted.add(self._rows[one.at][0])
        self._figures()
        self._doubts()
        self.found.unclear_totals.sort()

    def _sort(self, rows: list[Record]) -> None:
        count = lru_cache(maxsize=4096)(partial(count_in, delimiter=self._delimiter))
        for row in rows:
            number, cells = row
            filled = [cells[at] for at in self._counted if not vocabulary.is_missing(cells[at])]
            counts = tuple(count(cells[at]) or 0 for at in self._counted)
            line = self._labels.line(cells, counts)
            if number in self._kept:
                line = Line(counts, barred=True)
            elif self._labels.calls_it_a_figure(cells):
                self.found.totals.add(number)
                continue
            elif None in map(count, filled):
                if line.is_called_total:
                    self.found.totals.add(number)
                else:
                    self._unread.append(row)
                continue
            elif not line.is_called_total and not any(map(str.isdecimal, "".join(filled))):
                # Nobody writes a total in ticks.
                line = Line(counts, barred=True)
            self._rows.append(row)
            self._lines.append(line)

    def _note(self, row: Record, sure: bool) -> None:
        if sure:
            self.found.totals.add(row[0])
        elif row[0] not in self._kept:
            self.found.unclear_totals.append(row)

    def _name(self, at: int) -> str:
        return "" if self._activity is None else loose(self._rows[at][1][self._activity])

    def _without_coincidences(self, sums: list[Sum]) -> list[Sum]:
        """A name that stands on several days is a total on all of them or on none."""
        if not sums or self._activity is None:
            return sums
        places = defaultdict(list)
        for at in range(len(self._rows)):
            places[self._name(at)].append(at)
        matched = Counter(self._name(one.at) for one in sums)
        real, taken, repeated = [], {one.at for one in sums}, set()
        for one in sums:
            name = self._name(one.at)
            if (
                not name
                or self._lines[one.at].is_called_total
                or matched[name] == len(places[name])
            ):
                real.append(one)
            elif 2 * matched[name] >= len(places[name]) or self._lines[one.at].word:
                real.append(one._replace(sure=one.sure and 2 * matched[name] > len(places[name])))
                repeated.add(name)
        for name in repeated:
            others = (at for at in places[name] if at not in taken and matched[name] > 1)
            real += [Sum(at, range(0), sure=False) for at in others]
        return sorted(real, key=lambda one: one.at)

    def _is_a_slip(self, total: Sum) -> bool:
        """A blank total is no mistake, and nor is one that the unreadable rows may explain."""
        return any(self._lines[total.at].counts) and not self._unread

    def _plain(self, places: Iterable[int]) -> list[tuple[int, ...]]:
        return [self._lines[at].counts for at in places if at not in self._taken]

    def _figures(self) -> None:
        """Shares and means stand under the total that they come from, or at the very end."""
        everything = range(len(self._lines))
        after = {self._rows[one.at][0]: self._plain(one.span) for one in self._sums}
        plain = self._plain(everything)
        for row in self._unread:
            cells = [row[1][at].strip() for at in self._counted if row[1][at].strip()]
            in_percent = all(cell.endswith(("%", "％")) for cell in cells)
            blocks = [plain, *(after.get(row[0] - step, []) for step in (1, 2))]
            if plain and (in_percent or any(self._derives(row, block) for block in blocks)):
                self._note(row, sure=True)
        for at in everything[-_AFTERWORD_ROWS:] if len(self._counted) > 1 else ():
            line, follows = self._lines[at], at - 1 in self._taken
            # What a total adds up is no mean, though it may equal one.
            summed = any(one.adds_up and at in one.span for one in self._sums)
            if at in self._taken or line.regular or line.barred or summed:
                continue
            if (follows or line.odd) and self._derives(self._rows[at], self._plain(range(at))):
                self._note(self._rows[at], sure=line.odd or len(self._counted) > 2)
                self._taken.add(at)

    def _derives(self, row: Record, parts: list[tuple[int, ...]]) -> bool:
        figures = [figure_in(row[1][at].strip() or "0", self._delimiter) for at in self._counted]
        known = [figure for figure in figures if figure is not None]
        if len(parts) < 2 or len(known) < len(figures) or not any(known):
            return False
        sums = _sum_of(parts)
        means = (total / len(parts) for total in sums)
        return are_rounded(known, means) or are_shares(known, sums, [sum(sums)] * len(sums))

    def _doubts(self) -> None:
        """Rows that no sum explains, but that may be mistyped totals."""
        size, since = len(self._lines), 0
        closing = [one.at for one in self._sums if self._closes_the_table(one)]
        for at, line in enumerate(self._lines):
            if at in self._taken:
                since = at + 1
            elif line.barred or not any(line.counts):
                continue
            elif (
                line.word == Word.ENDS_IN
                or (closing and at > closing[-1] and not line.regular)
                or (line.word and self._nearly_sums(at, range(max(since, at - 200), at)))
                or (at == size - 1 and self._nearly_sums(at, range(at)))
                or (at == size - 1 and self._ends_a_pattern(at, since))
            ):
                self._note(self._rows[at], sure=False)

    def _closes_the_table(self, total: Sum) -> bool:
        grand = total.nested or self._lines[total.at].word == Word.TOTAL
        alone = total.nested or len(self._sums) == 1
        near_end = len(self._lines) - total.at <= _AFTERWORD_ROWS
        return grand and alone and near_end and total.span == range(total.at) and total.sure

    def _ends_a_pattern(self, at: int, since: int) -> bool:
        """Where the other groups end in a subtotal, the last one's may be miscounted."""
        return since > 0 and self._nearly_sums(at, range(since, at), hinted=True)

    def _nearly_sums(self, at: int, span: range, hinted: bool = False) -> bool:
        line, parts = self._lines[at], self._plain(span)
        if len(parts) < 2 or line.regular:
            return False
        pairs = list(zip(line.counts, _sum_of(parts), strict=True))
        close = all(abs(count - total) <= max(1, _NEARLY * total) for count, total in pairs)
        if hinted or line.word or line.odd or self._taken:
            return close and sum(line.counts) + line.odd > max(map(sum, parts))
        return 2 * sum(count == total > 4 for count, total in pairs) >= max(4, len(pairs))


class _Labels:
    """What the cells beside the counts say about a row."""

    def __init__(
        self, rows: list[Record], table: Table, others: set[int | None], activity: int | None
    ) -> None:
        self._activity = activity
        self._places = [at for at in range(len(table.columns)) if at not in others]
        self._filled: list[int] = []
        self._numbered: list[int] = []
        self._wholes: list[int] = []
        for at in self._places:
            values = [cells[at] for _number, cells in rows[:500] if cells[at].strip()]
            early = values[: max(2, len(values) // 2)]
            self._wholes += [at] * _are_shares_and_their_whole(values)
            numbered = sum(map(_has_digit, early)) >= _USUAL * len(early)
            if values and len(values) >= _USUAL * min(500, len(rows)):
                self._filled.append(at)
                self._numbered += [at] * (numbered and at != activity)

    def _named(self, cells: list[str]) -> list[str]:
        """Beside a real activity, a label such as "Sum" is somebody's name."""
        if self._activity is not None and cells[self._activity].strip():
            return [cells[self._activity]]
        return [*(cells[at] for at in self._places if cells[at]), first_filled(cells)]

    def calls_it_a_figure(self, cells: list[str]) -> bool:
        named = self._named(cells)
        return any(map(is_called_figure, named)) and not any(map(is_called_total, named))

    def line(self, cells: list[str], counts: tuple[int, ...]) -> Line:
        word = max(map(word_in, self._named(cells)))
        unnumbered = any(_lacks_number(cells[at]) for at in self._numbered)
        if self._activity is not None:
            name = cells[self._activity].strip()
            if name and any(
                cells[at].strip() == name for at in self._places if at != self._activity
            ):
                # A subtotal is often named after its group.
                word = max(word, Word.MENTIONS)
            odd = not name or name.endswith((":", "："))
            odd = odd or any(figure_in(cells[at]) == 100 for at in self._wholes)
            return Line(counts, word, odd or (unnumbered and bool(word)))
        odd = unnumbered or any(not cells[at].strip() for at in self._filled)
        return Line(counts, word, odd, regular=bool(self._numbered) and not odd and not word)


def _are_shares_and_their_whole(values: list[str]) -> bool:
    """Cumulative shares end in 100% too, so shares that only rise prove nothing."""
    if not all(value.rstrip().endswith("%") for value in values):
        return False
    shares = [figure_in(value) or 0 for value in values]
    rising = shares == sorted(shares)
    return shares.count(100) == 1 and abs(sum(shares) - 200) <= len(shares) / 4 and not rising


@lru_cache(maxsize=4096)
def _has_digit(cell: str) -> bool:
    return any(map(str.isdecimal, cell))


def _lacks_number(cell: str) -> bool:
    """Whoever writes NA means an observation whose time is not known."""
    return not _has_digit(cell) and not (vocabulary.is_missing(cell) and cell.strip(" -–—"))


def _sum_of(parts: Sequence[tuple[int, ...]]) -> list[int]:
    return [sum(column) for column in zip(*parts, strict=True)]

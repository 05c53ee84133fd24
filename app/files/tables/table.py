"""A file of any supported type as a header and rows of text."""

from collections import deque
from collections.abc import Collection, Iterable, Iterator
from copy import copy
from itertools import groupby, islice, takewhile
from operator import itemgetter

from app import language, words
from app.errors import Invalid, TooLarge
from app.files import limits, own_headings
from app.files.messages import RowNumbers, listing, row_name
from app.files.names import fold, tidy
from app.files.tables.columnar import Packed
from app.files.tables.combined_sheets import TOGETHER, WITH_THE_REST, Excerpt, Stack, stack_of
from app.files.tables.day_sheets import is_day
from app.files.tables.delimited import BATCH, Delimited, Record
from app.files.tables.dittos import Dittos
from app.files.tables.fill_down import BlankDates, Blocks, Merged, date_of_sheet, find_blocks
from app.files.tables.header import column_names, find_header
from app.files.tables.two_row_header import join_tiers
from app.files.tables.worksheet import OLD_OFFICE, ZIP, Workbook, Worksheet
from app.language import _, ngettext, pgettext

Source = Delimited | Worksheet | Stack | Excerpt

_TOP_ROWS = 100
_SAMPLED_ROWS, _SAMPLED_CELLS = 2000, 100_000
_TAIL_ROWS = max(300, BATCH)
# Room for a file with an empty line after every row.
_MAX_LINES = 3 * limits.MAX_ROWS


class Table:
    """Iterating gives (row number in the file, a cell for each column), without the empty rows.

    `headings` are as in the file; `columns` are the same made unique and never blank.
    `english` are the headings too, but those of a translated workbook as its CSV files have them.
    `header_row` is 0 where the file has no header.
    `sheets` are those of a workbook, and `together` those of them that the choice "*" reads as one.
    `day_column` is the column that was added to hold the names of such sheets.
    `packed` are the rows by column, where that was asked for and no cell had to be filled in.
    """

    def __init__(
        self,
        source: Source,
        header_row: int | None = None,
        blank_dates: BlankDates | None = None,
        by_column: bool = False,
        among_like_sheets: bool = False,
    ) -> None:
        self._among_like_sheets = among_like_sheets
        self.source = source
        self.sheets = source.names if isinstance(source, Worksheet) else []
        self.together: list[str] = []
        self.sheet = source.name if isinstance(source, Worksheet) else None
        self.delimiter = source.delimiter if isinstance(source, Delimited) else None
        self.notices = list(source.notices)
        if isinstance(source, Stack):
            self.sheet, header_row = TOGETHER, int(source.has_header)
        self._first_row, header = self._locate(header_row)
        self.header_row = self._first_row - 1 if header else 0
        self._repeats: set[int] = set()
        self.aside: frozenset[int] = frozenset()
        self._tail: deque[Record] = deque(maxlen=_TAIL_ROWS)
        self.packed = Packed() if by_column and isinstance(source, Delimited) else None
        self.row_count, self._width = self._measure(header)
        if self.packed and not self.packed.holds(self._width):
            self.packed = None
        self.headings = [tidy(cell) for cell in (header + [""] * self._width)[: self._width]]
        merges = source.merges if isinstance(source, Worksheet) else []
        self._merged = Merged(merges, self._first_row, self.headings)
        self.notices += self._merged.notices()
        top = self._sampled()
        self._dittos = Dittos(top)
        self.notices += self._dittos.notices()
        self._blocks = self._find_blocks(list(self._dittos.fill(iter(top))), blank_dates)
        if self._blocks:
            self.notices += self._blocks.notices()
            if self._blocks.at == self._width:
                self.headings.append(pgettext("column", "Date"))
        if self._blocks or self._merged.notices() or self._dittos.notices():
            self._tail.clear()
            self.row_count, self.packed = 0, None
            for record in self:
                self.row_count += 1
                self._tail.append(record)
        self.columns = column_names(self.headings)
        self.day_column = (
            self.columns[-1] if isinstance(source, Stack) and source.names_days else ""
        )
        self.english = own_headings.in_english(self.headings)
        with language.speaking(language.ENGLISH):
            self._english_columns = column_names(self.english)

    def __iter__(self) -> Iterator[Record]:
        return self._blocks.fill(self._rows()) if self._blocks else self._rows()

    def _rows(self) -> Iterator[Record]:
        return self._dittos.fill(self._as_written())

    def _as_written(self) -> Iterator[Record]:
        width, first, repeats = self._width, self._first_row, self._repeats | self.aside
        for number, cells in self._merged.fill(filled_rows(self.source)):
            if number >= first and number not in repeats:
                yield number, cells if len(cells) == width else (cells + [""] * width)[:width]

    def _sampled(self) -> list[Record]:
        """None of an export, which repeats everything and leaves blank only the unknown."""
        if {"id", "observed_at"} <= set(own_headings.in_english(self.headings)):
            return []
        size = min(_SAMPLED_ROWS, _SAMPLED_CELLS // max(self._width, 1))
        return list(islice(self._as_written(), size))

    def _find_blocks(self, top: list[Record], given: BlankDates | None) -> Blocks | None:
        above = takewhile(lambda row: row[0] < self._first_row, filled_rows(self.source))
        titles = [row for row in above if row[0] != self.header_row]
        blocks = find_blocks(top, self.headings, titles, given)
        if blocks or given == "leave" or not self.sheet or isinstance(self.source, Stack):
            return blocks
        # On any other sheet, a date in the title may be that of printing.
        is_a_day = self._among_like_sheets or is_day(self.sheet)
        return date_of_sheet(self.sheet, top, self.headings, titles) if is_a_day else None

    def require_rows(self) -> None:
        if not self.row_count:
            raise Invalid(
                _(
                    "The file holds no observations: it has a header (%(columns)s), but no rows "
                    "beneath it.",
                    columns=listing(self.columns, most=5),
                ),
                "file",
            )

    def without(self, rows: Collection[int]) -> "Table":
        """The same table less these rows, each of which must be one of its own."""
        if not rows:
            return self
        less = copy(self)
        less.aside = self.aside.union(rows)
        less.row_count -= len(less.aside) - len(self.aside)
        return less

    def by_sheet(self) -> Iterator["Table"]:
        """The top and the tail of each sheet, as notes stand under every one of them."""
        if not isinstance(self.source, Stack):
            yield self
            return
        width = self.source.own_width
        for _sheet, rows in groupby(self, lambda row: getattr(row[0], "sheet", "")):
            own = ((number, cells[:width]) for number, cells in rows)
            top = list(islice(own, _TOP_ROWS))
            tail = deque(enumerate(own, start=1), maxlen=_TAIL_ROWS)
            excerpt = Excerpt([(1, self.columns[:width]), *top, *(row for _at, row in tail)])
            sheet = Table(excerpt, 1, "leave")
            sheet.row_count = len(top) + (tail[-1][0] if tail else 0)
            sheet._repeats = set(self.repeated_headers) - {1}
            yield sheet

    def under(self, at: int) -> Iterator[tuple[int, str]]:
        """The cells of one column, each with the number of its row."""
        if not self.packed:
            return ((number, cells[at]) for number, cells in self)
        cells = zip(self.packed.numbers.data, self.packed.texts(at), strict=True)
        return (one for one in cells if one[0] not in self.aside) if self.aside else cells

    def tail(self) -> list[Record]:
        """The last rows, without another pass over the file."""
        width = len(self.columns)
        kept = (row for row in self._tail if row[0] not in self.aside)
        return [(number, (cells + [""] * width)[:width]) for number, cells in kept]

    @property
    def filled_in(self) -> list[int]:
        """The places of the columns in which a row may have a day that it was not written with."""
        labelled = isinstance(self.source, Stack) and self.source.labels_rows
        return [self._width - 1] * labelled + ([self._blocks.at] if self._blocks else [])

    @property
    def above(self) -> list[int]:
        """The rows above the table that hold something."""
        return list(self._titles.numbers)

    @property
    def repeated_headers(self) -> list[int]:
        """Also the rows that hold only the date of the rows beneath them."""
        return sorted(self._repeats | (self._blocks.date_rows if self._blocks else set()))

    def preview(self, k: int = 10) -> list[list[str]]:
        return [cells for _number, cells in islice(self, k)]

    def _locate(self, header_row: int | None) -> tuple[int, list[str]]:
        """The number of the first row of data, and the header's cells."""
        rows = filled_rows(self.source)
        top = list(islice((row for row in rows if row[0] >= (header_row or 0)), _TOP_ROWS))
        if header_row and (not top or top[0][0] != header_row):
            raise Invalid(
                _(
                    "Row %(row)s is empty or not in the file. Give the number of the row that "
                    "names the columns, or 0 if there is none.",
                    row=header_row,
                ),
                "header_row",
            )
        if not top:
            raise Invalid(_("The file is empty. Choose a file that holds a table."), "file")
        _check_width(max(_extent(cells) for _number, cells in top))
        at, has_header = find_header(top) if header_row is None else (0, header_row > 0)
        start, cells = top[at]
        if header_row is None and (tiers := join_tiers(top, at)):
            start, cells, has_header = top[tiers[0]][0], tiers[1], True
        elif header_row and (tiers := self._tiers_ending_at(header_row, top)):
            cells = tiers[1]
        self._titles = titles = RowNumbers()
        for number, _cells in filled_rows(self.source):
            if number >= start:
                break
            titles.add(number)
        self.notices += titles.notice(
            ngettext(
                "Left out %(count)s row above the table",
                "Left out %(count)s rows above the table",
                titles.count,
            )
        )
        if has_header:
            return start + 1, cells
        if header_row is None:
            self.notices.append(
                _("The file has no header, so row %(row)s was read as data.", row=start)
            )
        return start, []

    def _tiers_ending_at(self, row: int, top: list[Record]) -> tuple[int, list[str]] | None:
        above = deque(takewhile(lambda one: one[0] < row, filled_rows(self.source)), 1)
        return join_tiers([*above, *top], 0) if above else None

    def _measure(self, header: list[str]) -> tuple[int, int]:
        if isinstance(self.source, Delimited):
            size = self._measure_batches(self.source, header)
        else:
            size = self._measure_each(self.source, header, 0, _extent(header))
        self.notices += RowNumbers(sorted(self._repeats)).notice(
            ngettext(
                "Left out %(count)s row repeating the header",
                "Left out %(count)s rows repeating the header",
                len(self._repeats),
            )
        )
        return size

    def _measure_batches(self, source: Delimited, header: list[str]) -> tuple[int, int]:
        count, width = 0, _extent(header)
        for first, rows in source.batches():
            numbers: Iterable[int] = range(first, first + len(rows))
            fits = self._first_row <= first <= _MAX_LINES - len(rows)
            if fits and count + len(rows) <= limits.MAX_ROWS and _are_plain(rows, header, width):
                count += len(rows)
                self._tail.extend(enumerate(rows, first))
            else:
                before = count
                count, width = self._measure_each(enumerate(rows, first), header, count, width)
                # The tail has room for a whole batch.
                own = list(islice(self._tail, len(self._tail) - (count - before), None))
                numbers = [number for number, _cells in own]
                rows = [(cells + [""] * width)[:width] for _number, cells in own]
            if self.packed and rows:
                self.packed.add(numbers, rows)
            if count * width > limits.MAX_CELLS:
                raise limits.too_many_cells()
        return count, width

    def _measure_each(
        self, rows: Iterable[Record], header: list[str], count: int, width: int
    ) -> tuple[int, int]:
        for number, cells in filled_rows(rows):
            if number < self._first_row:
                continue
            if cells == header:  # Files pasted together, or a header on every printed page.
                self._repeats.add(number)
                continue
            count += 1
            self._tail.append((number, cells))
            if count > limits.MAX_ROWS:
                raise limits.too_many_rows()
            if len(cells) > width and "".join(cells[width:]).strip():
                width = _extent(cells)
                _check_width(width)
                if header and width > len(header):
                    raise Invalid(
                        _(
                            "Row %(row)s has %(cells)s cells, but the header in row %(header)s has "
                            "%(headings)s. Give every column a heading, and put quotation marks "
                            "around text that holds the separator.",
                            row=row_name(number),
                            cells=width,
                            header=self.header_row,
                            headings=len(header),
                        ),
                        "file",
                    )
        return count, width

    def find(self, name: str) -> int | None:
        """The place of a column by either name, whatever its letter case and stray spaces."""
        names = [*self.columns, *self._english_columns]
        wanted = fold(name)
        places = (at for at, column in enumerate(names) if fold(column) == wanted)
        return next((at % len(self.columns) for at in places), None)


def read_table(
    content: bytes,
    *,
    sheet: str | None = None,
    encoding: str | None = None,
    header_row: int | None = None,
    blank_dates: BlankDates | None = None,
    by_column: bool = False,
) -> Table:
    """Read CSV, TSV, XLSX, XLS or ODS, told apart by content.

    `header_row` counts from 1; 0 is "none". The `sheet` "*" is all sheets of one layout.
    `by_column` is for a summary: `read_observations` may then give `coded` in place of `rows`.

    >>> table = read_table(b"Line 4, March\\n\\ntime;activity\\n08:00;Idle\\n")
    >>> table.columns, list(table)
    (['time', 'activity'], [(4, ['08:00', 'Idle'])])
    """
    _check_size(content)
    if not content.startswith((ZIP, OLD_OFFICE)):
        return Table(Delimited(content, encoding), header_row, blank_dates, by_column)
    book = Workbook(content)
    stack, all_wanted = stack_of(book, sheet, header_row), sheet in (TOGETHER, WITH_THE_REST)
    if stack and (all_wanted or (not sheet and stack.is_one_record)):
        table = Table(stack.load(), blank_dates=blank_dates)
        table.sheet = sheet or TOGETHER
    else:
        alone = Worksheet(book, None if all_wanted else sheet)
        among = bool(stack and alone.name in stack.names)
        table = Table(alone, header_row, blank_dates, among_like_sheets=among)
        if stack and not sheet:
            table.notices.append(
                _(
                    "%(names)s have the same headings. Choose the sheet * to read them together.",
                    names=listing(stack.names),
                )
            )
    table.sheets, table.together = book.names, stack.names if stack else []
    return table


def open_source(
    content: bytes, sheet: str | None = None, encoding: str | None = None
) -> Delimited | Worksheet:
    _check_size(content)
    if content.startswith((ZIP, OLD_OFFICE)):
        return Worksheet(content, sheet)
    return Delimited(content, encoding)


def _check_size(content: bytes) -> None:
    if len(content) > limits.MAX_BYTES:
        raise TooLarge(
            _(
                "The file is larger than %(most)s MB. Split it and import the parts one by one.",
                most=limits.MAX_BYTES // 2**20,
            ),
            "file",
        )


def filled_rows(source: Iterable[Record]) -> Iterator[Record]:
    for record in source:
        if record[0] > _MAX_LINES:
            raise limits.too_many_rows()
        # Old DOS programs end a file with Ctrl-Z.
        if "".join(record[1]).strip() not in ("", "\x1a"):
            yield record


def _are_plain(rows: list[list[str]], header: list[str], width: int) -> bool:
    """Whether all are as wide as the table, and none can be empty or the header again."""
    if not width or set(map(len, rows)) != {width} or header in rows:
        return False
    return min(map(str.strip, map(itemgetter(0), rows))) > "\x1a"


def _extent(cells: list[str]) -> int:
    return next((at + 1 for at in reversed(range(len(cells))) if cells[at].strip()), 0)


def _check_width(width: int) -> None:
    if width > limits.MAX_COLUMNS:
        raise TooLarge(
            _(
                "The file has more than %(most)s columns. Remove those you do not need.",
                most=words.number(limits.MAX_COLUMNS),
            ),
            "file",
        )

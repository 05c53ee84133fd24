"""A sheet that is laid out to be read and printed, from top to bottom."""

import textwrap
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

from app import bidi
from app.files.writing.bar_chart import Bar, Cells, bar_chart

# Widths are in pixels, and heights in points.
_NAMES_AT_LEAST, _NAMES_AT_MOST, _FIGURES = 230, 400, (116, 110, 132, 132, 150)
_POINTS_A_PIXEL = 0.75
# The height that fits on both A4 and Letter for each pixel of width, once that fills the page.
_PAGE_SHAPE = 0.94
_MOST_ROW_POINTS = 409
_GAP_POINTS, _CHART_ROW_POINTS = 12, 15
_LABEL_LETTERS = 40
_MUTED, _RULE = "#555F6B", "#D5DAE0"

Style = Literal["title", "figure", "heading", "plain", "note", "warning"]
_STYLES: dict[Style, dict[str, Any]] = {
    "title": {"font_size": 18, "bold": True},
    "figure": {"font_size": 15, "bold": True},
    "heading": {"font_size": 13, "bold": True},
    "plain": {},
    "note": {"font_size": 10, "font_color": _MUTED},
    "warning": {"bold": True, "font_color": "#8A4B00"},
}
_HEADER = {"bold": True, "bg_color": "#EEF1F4", "bottom": 1}
_BODY = {"bottom": 1, "bottom_color": _RULE}


class Text(NamedTuple):
    text: str
    style: Style = "plain"


class Number(NamedTuple):
    value: float
    format: str


Row = Sequence[str | Number]


@dataclass(frozen=True, eq=False)
class Table:
    """Up to six columns. The first has names."""

    headings: Sequence[str]
    rows: Sequence[Row]
    total: Row = ()


@dataclass(frozen=True)
class Chart:
    """The `bars` are the first rows of `table`, whose `column` holds their shares."""

    title: str
    bars: Sequence[Bar]
    table: Table
    column: int


Group = Sequence[Text | Table | Chart]


@dataclass(frozen=True)
class FrontSheet:
    """A group stays on one page if it can. The first row is printed on every page."""

    name: str
    groups: Sequence[Group]


def write_front(book: Any, front: FrontSheet) -> None:
    page = book.add_worksheet(front.name)
    tables = [part for group in front.groups for part in group if isinstance(part, Table)]
    longest = max((len(str(row[0])) for table in tables for row in table.rows), default=0)
    widths = min(max(7 * longest + 10, _NAMES_AT_LEAST), _NAMES_AT_MOST), *_FIGURES
    for column, width in enumerate(widths):
        page.set_column_pixels(column, column, width)
    writer, starts = _Writer(book, page, widths), []
    for group in filter(None, front.groups):
        starts.append(len(writer.heights))
        for part in group:
            writer.add(part)
        writer.end_row(_GAP_POINTS)
    writer.draw_charts()
    page.hide_gridlines(2)
    page.set_margins(left=0.6, right=0.4, top=0.6, bottom=0.7)
    page.fit_to_pages(1, 0)
    page.print_area(0, 0, len(writer.heights) - 2, len(widths) - 1)
    page.repeat_rows(0)
    page.set_footer("&R&P")
    page.set_h_pagebreaks(_page_breaks(writer.heights, starts, _PAGE_SHAPE * sum(widths)))


class _Writer:
    """Sets every row's height, because a spreadsheet does not fit merged cells to their text."""

    def __init__(self, book: Any, page: Any, widths: Sequence[int]) -> None:
        self._book, self._page, self._widths = book, page, widths
        self._first_rows: dict[Table, int] = {}
        self._charts: list[tuple[Chart, int, int]] = []
        self.heights: list[float] = []

    def add(self, part: Text | Table | Chart) -> None:
        if isinstance(part, Text):
            self._text(part)
        elif isinstance(part, Table):
            self._row(part.headings, _HEADER)
            self._first_rows[part] = len(self.heights)
            for row in part.rows:
                self._row(row, _BODY)
            if part.total:
                self._row(part.total, {"bold": True, "top": 1})
        else:
            two_lines = any(len(one.label) > _LABEL_LETTERS for one in part.bars)
            rows = 5 + round((1.9 if two_lines else 1.3) * len(part.bars))
            self._charts.append((part, len(self.heights), rows))
            for _row in range(rows):
                self.end_row(_CHART_ROW_POINTS)

    def end_row(self, points: float) -> None:
        self.heights.append(min(points, _MOST_ROW_POINTS))
        self._page.set_row(len(self.heights) - 1, self.heights[-1])

    def draw_charts(self) -> None:
        """Last, since a chart's table may stand below it."""
        for spec, top, rows in self._charts:
            first, spare = self._first_rows[spec.table], len(self._widths) + 1
            # LibreOffice draws error bars only from cells, so two hidden columns hold them.
            self._page.write_column(first, spare, [one.below for one in spec.bars])
            self._page.write_column(first, spare + 1, [one.above for one in spec.bars])
            self._page.set_column(spare, spare + 1, None, None, {"hidden": True})
            cells = Cells(self._page.name, first, 0, spec.column, spare)
            chart = bar_chart(self._book, spec.title, spec.bars, cells)
            height = rows * _CHART_ROW_POINTS / _POINTS_A_PIXEL
            chart.set_size({"width": sum(self._widths) - 4, "height": height - 4})
            self._page.insert_chart(top, 0, chart, {"description": spec.title})

    def _text(self, part: Text) -> None:
        style, row = _STYLES[part.style], len(self.heights)
        look = self._format(style)
        self._page.merge_range(row, 0, row, len(self._widths) - 1, "", look)
        self._string(0, bidi.contained(part.text), look)
        self.end_row(_height(part.text, sum(self._widths), style))

    def _row(self, cells: Row, style: dict[str, Any]) -> None:
        heights = [_height("", self._widths[0], style)]
        for column, cell in enumerate(cells):
            own = style | {"align": "right" if column else "left"}
            if isinstance(cell, Number):
                look = self._format(own | {"num_format": cell.format})
                self._page.write_number(len(self.heights), column, cell.value, look)
            else:
                self._string(column, bidi.without_controls(cell), self._format(own))
                heights.append(_height(cell, self._widths[column], style))
        self.end_row(max(heights))

    def _string(self, column: int, text: str, look: Any) -> None:
        row = len(self.heights)
        if not text:
            self._page.write_blank(row, column, None, look)
        elif text.startswith("<r>"):
            # XlsxWriter would take it for its own markup, and write it unescaped.
            self._page.write_rich_string(row, column, "<", "r", text[2:], look)
        else:
            self._page.write_string(row, column, text, look)

    def _format(self, style: dict[str, Any]) -> Any:
        # A line reads from left to right, even if it starts with a name in Hebrew or Arabic.
        usual = {"text_wrap": True, "valign": "vcenter", "align": "left", "reading_order": 1}
        return self._book.add_format(usual | style)


def _height(text: str, pixels: int, style: dict[str, Any]) -> float:
    """In points. It errs on the tall side, since the reader's fonts are unknown."""
    size: int = style.get("font_size", 11)
    letter = size * (0.64 if style.get("bold") else 0.6)
    doubled = "".join("xx" if unicodedata.east_asian_width(one) in "WF" else one for one in text)
    capitals = sum(map(str.isupper, text)) / max(1, len(text))
    width = int((pixels - 6) / (letter * (1 + 0.35 * capitals)))
    lines = sum(len(textwrap.wrap(line, width)) or 1 for line in doubled.split("\n"))
    return round(lines * size * 1.3 + 3)


def _page_breaks(heights: Sequence[float], starts: Sequence[int], page: float) -> list[int]:
    """Before each group that would be cut, unless it is too long for any page.

    >>> _page_breaks([20, 400, 300, 300, 100], [0, 2, 4], 800)
    [2]
    """
    breaks, used = [], 0.0
    for start, end in zip(starts, [*starts[1:], len(heights)], strict=True):
        whole = sum(heights[start:end])
        kept = whole if heights[0] + whole <= page else sum(heights[start : start + 4])
        for row in range(start, end):
            if row and used + (kept if row == start else heights[row]) > page:
                breaks.append(row)
                used = heights[0]
            used += heights[row]
    return breaks

"""Native tables, cut into as many slides as their rows need."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from pptx.util import Pt

from app.exchange.report.model import Cell, Facts, Table
from app.exchange.slides import template, text
from app.exchange.slides.layouts import Box

_LARGEST, _SMALLER = 18, (16, 14, 13)
_LIMITS_SMALLER = 3
_SIDE, _ABOVE = 8, 4
_ROOMY = 12
# In ems: about 60 letters.
_LONGEST_HEADING = 32
_LEAST_FOR_NAMES, _MOST_FOR_NAMES = 0.25, 0.55

Row = Sequence[Cell]


class Grid(NamedTuple):
    """One slide's part of a table. Only a table of figures has headings."""

    rows: Sequence[Row]
    widths: Sequence[float]
    heights: Sequence[float]
    size: int
    has_headings: bool
    has_total: bool


def pages(block: Table | Facts, box: Box) -> list[Grid]:
    """In the largest type that gives the fewest slides."""
    if len(large := _pages(block, box, _LARGEST)) == 1 and not _wraps_limits(large[0]):
        return large
    tried = [large, *(_pages(block, box, size) for size in _SMALLER)]
    if isinstance(block, Table) and (flat := _with_limits_beside(block, box)):
        tried += [_pages(flat, box, size) for size in _SMALLER[1:]]
    return min(tried, key=lambda grids: (any(map(_wraps_limits, grids)), len(grids)))


def _limit_lines(cell: Cell, width: float, size: int) -> int:
    return text.lines(cell.limits, size - _LIMITS_SMALLER, width - 2 * _SIDE) if cell.limits else 0


def _wraps_limits(grid: Grid) -> bool:
    cells = (pair for row in grid.rows for pair in zip(row, grid.widths, strict=True))
    return any(_limit_lines(cell, width, grid.size) > 1 for cell, width in cells)


def _with_limits_beside(table: Table, box: Box) -> Table | None:
    """Rows of one line, if there is room across."""

    def flat(row: Row) -> Row:
        return [Cell(f"{one.text} ({one.limits})") if one.limits else one for one in row]

    rows, total = list(map(flat, table.rows)), flat(table.total)
    columns = zip(*rows, *filter(None, [total]), strict=True)
    needed = sum(max(text.width(one.text, 15) for one in cells) + 4 * _SIDE for cells in columns)
    return Table(table.headings, rows, total) if needed < box.width else None


def _pages(block: Table | Facts, box: Box, size: int) -> list[Grid]:
    head: list[Row] = []
    if isinstance(block, Table):
        head = [[Cell(text.shortened(one, 1, _LONGEST_HEADING)) for one in block.headings]]
        rows = [*block.rows, *filter(None, [block.total])]
        widths = _widths(head[0], rows, size, box.width)
    else:
        rows = [list(map(Cell, pair)) for pair in block.items]
        longest = max(text.width(name, size * 1.1) for name, _value in block.items) + 4 * _SIDE
        values = max(text.width(value, size) for _name, value in block.items) + 4 * _SIDE
        first = min(longest, max(0.4 * box.width, box.width - values))
        widths = [first, box.width - first]
    above = [_height(row, widths, size) for row in head]
    heights = [_height(row, widths, size) for row in rows]
    parts = text.evenly(heights, box.height - sum(above))
    spare = min((box.height - sum(above + heights[at])) / len(head + rows[at]) for at in parts)
    return [
        Grid(
            head + rows[at],
            widths,
            [one + max(0, min(_ROOMY, spare)) for one in above + heights[at]],
            size,
            bool(head),
            isinstance(block, Table) and bool(block.total) and at is parts[-1],
        )
        for at in parts
    ]


def _widths(head: Row, rows: Sequence[Row], size: int, room: float) -> list[float]:
    """Figures stay on one line. Headings do if there is room, and names get the rest."""
    least, wanted = [], []
    for heading, *cells in zip(head, *rows, strict=True):
        own = max(
            (
                max(text.width(one.text, size), text.width(one.limits, size - _LIMITS_SMALLER))
                for one in cells
            ),
            default=0,
        )
        word = max(text.width(one, size) for one in heading.text.split(" "))
        least.append(1.06 * max(own, min(word, room / 6)) + 2 * _SIDE)
        wanted.append(1.06 * max(own, text.width(heading.text, size)) + 2 * _SIDE)
    wanted[0] = min(wanted[0], max(_MOST_FOR_NAMES * room, room - sum(wanted[1:])))
    least[0] = min(wanted[0], max(_LEAST_FOR_NAMES * room, room - sum(least[1:]) * 1.4))
    if sum(wanted) <= room:
        return [one + (room - sum(wanted)) / len(wanted) for one in wanted]
    if sum(least) >= room:
        return [one * room / sum(least) for one in least]
    part = (room - sum(least)) / (sum(wanted) - sum(least))
    return [low + part * (high - low) for low, high in zip(least, wanted, strict=True)]


def _height(row: Row, widths: Sequence[float], size: int) -> float:
    return 2 * _ABOVE + text.LINE * max(
        size * text.lines(cell.text, size * 1.04, width - 2 * _SIDE)
        + (size - _LIMITS_SMALLER) * _limit_lines(cell, width, size)
        for cell, width in zip(row, widths, strict=True)
    )


def insert(placeholder: Any, grid: Grid) -> Any:
    """The cells are written as XML, which is many times faster than setting each."""
    frame = placeholder.insert_table(1, 1)
    frame.height = Pt(sum(grid.heights))
    columns = "".join(f'<a:gridCol w="{Pt(one)}"/>' for one in grid.widths)
    rows = "".join(
        f'<a:tr h="{Pt(height)}">{"".join(_cell(grid, *one) for one in enumerate(row))}</a:tr>'
        for row, height in zip(grid.rows, grid.heights, strict=True)
    )
    table = template.element(
        f'<a:tbl><a:tblPr firstRow="{grid.has_headings:d}" lastRow="{grid.has_total:d}">'
        f"<a:tableStyleId>{template.TABLE_STYLE}</a:tableStyleId></a:tblPr>"
        f"<a:tblGrid>{columns}</a:tblGrid>{rows}</a:tbl>"
    )
    frame.element.graphic.graphicData[:] = [table]
    return frame


def _cell(grid: Grid, column: int, cell: Cell) -> str:
    style = f'sz="{grid.size * 100}"' + ' b="1"' * (not column and not grid.has_headings)
    runs = [text.run(cell.text, style)]
    if cell.limits:
        small = f'sz="{(grid.size - _LIMITS_SMALLER) * 100}" b="0"'
        runs.append(text.run(cell.limits, small, template.fill("tx2")))
    side = "r" if column and grid.has_headings else "l"
    end = f'<a:endParaRPr sz="{grid.size * 100}"/>' * (not cell.text)
    paragraphs = "".join(f'<a:p><a:pPr algn="{side}"/>{one}{end}</a:p>' for one in runs)
    return (
        f"<a:tc><a:txBody><a:bodyPr/>{paragraphs}</a:txBody>"
        f'<a:tcPr marL="{Pt(_SIDE)}" marR="{Pt(_SIDE)}" marT="{Pt(_ABOVE)}" marB="{Pt(_ABOVE)}" '
        'anchor="ctr"/></a:tc>'
    )

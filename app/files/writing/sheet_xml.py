"""A sheet's rows as SpreadsheetML (ECMA-376, part 1, section 18.3)."""

import math
import re
from collections.abc import Iterable, Sequence
from datetime import UTC, date, datetime
from enum import IntEnum
from itertools import repeat
from typing import Any

from app import clock
from app.files.cells.addresses import column_name as column_name
from app.files.writing.blocks import DAY, Block, Cell, Micros, height_of, spelled

_LONGEST_TEXT = 32_767
_EMPTY = '"/>'
# Excel's number for 1 January 1970. It counts a 29 February 1900, which never was.
_DAY_OF_1970, _FIRST_OF_MARCH_1900 = 25_569, 61
# XML cannot hold these characters. Text that looks like their escape is itself escaped.
_NOT_XML = "\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff"
_UNWRITABLE = re.compile(f"[{_NOT_XML}]|_(?=x[0-9A-Fa-f]{{4}}[_{_NOT_XML}])")


class Look(IntEnum):
    """A cell format's index in the workbook's styles."""

    PLAIN = 0
    HEADER = 1
    PERCENT = 2
    DATE = 3
    INSTANT = 4


def rows_xml(block: Block, first: int, looks: Sequence[Look]) -> bytes:
    """`first` is the number of the block's first row, and `looks` are those of its columns."""
    numbers = list(map(str, range(first, first + height_of(block))))
    parts: list[Iterable[str]] = [repeat('<row r="'), numbers, repeat('">')]
    for at, column in enumerate(block):
        cells = spelled(column, _Cells(looks[at] if at < len(looks) else Look.PLAIN))
        if cells[0] != _EMPTY or cells.count(_EMPTY) < len(cells):
            parts += repeat(f'<c r="{column_name(at)}'), numbers, cells
    return "".join(map("".join, zip(*parts, repeat("</row>"), strict=False))).encode()


class _Cells:
    """Each cell from the end of its address on. Text is inline, so it can never be a formula."""

    def __init__(self, look: Look) -> None:
        self._look = look
        self._number = _number(look)

    def cell(self, cell: Cell) -> str:
        if cell is None or cell == "":
            return _EMPTY
        if isinstance(cell, str):
            return self._text(cell[:_LONGEST_TEXT])
        if isinstance(cell, bool):
            return f'" t="b"><v>{cell:d}</v></c>'
        if isinstance(cell, datetime):
            return _number(Look.INSTANT) % float(_serial(clock.to_micros(cell.replace(tzinfo=UTC))))
        if isinstance(cell, date):
            return _number(Look.DATE) % float(_serial((cell - clock.EPOCH.date()).days * DAY))
        return self._number % cell if math.isfinite(cell) else _EMPTY

    def bare(self, texts: Sequence[str]) -> Iterable[str]:
        before, after = self._text("|").split("|")
        return [f"{before}{text}{after}" for text in texts]

    def floats(self, finite: Sequence[float]) -> Iterable[str]:
        return map(self._number.__mod__, finite)

    def instants(self, wall_clock: Micros, offsets: Micros) -> Iterable[str]:
        return map(_number(Look.INSTANT).__mod__, _serial(wall_clock).tolist())

    def _text(self, text: str) -> str:
        look = f' s="{Look.HEADER:d}"' if self._look == Look.HEADER else ""
        spaces = ' xml:space="preserve"' if text != text.strip() else ""
        text = _UNWRITABLE.sub(lambda found: f"_x{ord(found[0]):04X}_", text)
        text = text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
        return f'"{look} t="inlineStr"><is><t{spaces}>{text}</t></is></c>'


def _number(look: Look) -> str:
    return (f'" s="{look:d}' if look else "") + '"><v>%.16G</v></c>'


def _serial(wall_clock: Any) -> Any:
    """Excel's days, from microseconds since 1970: one number, or an array."""
    days, within = divmod(wall_clock + _DAY_OF_1970 * DAY, DAY)
    return days - (days < _FIRST_OF_MARCH_1900) + within / DAY

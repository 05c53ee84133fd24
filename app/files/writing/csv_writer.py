"""Streams a table as CSV, for R and pandas or for Excel."""

import codecs
import math
import re
from collections.abc import Iterable, Iterator, Sequence
from datetime import date, time, timezone
from functools import cache
from itertools import chain
from typing import Literal

import numpy as np

from app import clock
from app.files.cells.formula_guard import guard
from app.files.writing.blocks import Block, Micros, blocks_of, spelled
from app.files.writing.blocks import Cell as Cell

Style = Literal["plain", "excel", "excel_semicolon"]

CHUNK_SIZE = 64 * 1024


def write_csv(
    header: Sequence[str], rows: Iterable[Sequence[Cell]], style: Style = "plain"
) -> Iterator[bytes]:
    """The file in chunks of 64 kB or more, reading `rows` only as fast as they are taken.

    Instants are ISO 8601 with their offset in every style: Excel's own form has no offset, so it
    could not tell the two 02:30s of the night when the clocks go back.

    >>> b"".join(write_csv(["activity", "share"], [["Idle", 0.25]]))
    b'activity,share\\r\\nIdle,0.25\\r\\n'
    """
    spelling = _Csv(";", ",") if style == "excel_semicolon" else _Csv(",", ".")
    chunk = b"" if style == "plain" else codecs.BOM_UTF8
    for block in chain(blocks_of([header]), blocks_of(rows)):
        chunk += spelling.lines(block).encode(errors="replace")
        if len(chunk) >= CHUNK_SIZE:
            yield chunk
            chunk = b""
    if chunk:
        yield chunk


class _Csv:
    def __init__(self, delimiter: str, decimal_mark: str) -> None:
        self._delimiter, self._decimal_mark = delimiter, decimal_mark
        self._needs_quotes = re.compile(f'[{delimiter}"\r\n]').search

    def lines(self, block: Block) -> str:
        columns = [spelled(column, self) for column in block]
        if len(columns) == 1:
            # A reader would skip an empty line.
            columns = [[text or '""' for text in columns[0]]]
        return "\r\n".join(map(self._delimiter.join, zip(*columns, strict=True))) + "\r\n"

    def cell(self, cell: Cell) -> str:
        if cell is None:
            return ""
        if isinstance(cell, str):
            text = guard(cell)
            return '"' + text.replace('"', '""') + '"' if self._needs_quotes(text) else text
        if isinstance(cell, bool):
            # The one spelling that R, pandas and Excel all take for a truth value.
            return "TRUE" if cell else "FALSE"
        if isinstance(cell, date):
            return cell.isoformat()
        if isinstance(cell, float):
            return str(cell).replace(".", self._decimal_mark) if math.isfinite(cell) else ""
        return str(cell)

    def bare(self, texts: Sequence[str]) -> Iterable[str]:
        return texts

    def floats(self, finite: Sequence[float]) -> Iterable[str]:
        return " ".join(map(repr, finite)).replace(".", self._decimal_mark).split()

    def instants(self, wall_clock: Micros, offsets: Micros) -> Iterable[str]:
        texts = np.datetime_as_string(wall_clock.astype("datetime64[us]")).tolist()
        pairs = zip(texts, map(_offset, offsets.tolist()), strict=True)
        return [text.removesuffix(".000000") + offset for text, offset in pairs]


@cache
def _offset(micros: int) -> str:
    return time(tzinfo=timezone(micros * clock.MICROSECOND)).isoformat().removeprefix("00:00:00")

"""Measures an XLS workbook before it is loaded, which calamine does for all its sheets at once."""

import struct
from collections.abc import Iterator

from app.errors import Invalid
from app.files import limits
from app.files.tables.size_checks import check_density, check_range, has_password, unpacks_too_far
from app.files.tables.unseen import Unseen
from app.language import _

_LAST_SECTOR = 0xFFFFFFFA
_SMALL_SECTOR, _SMALL_STREAM = 64, 4096
_END, _PASSWORD, _CONTINUED, _SHEET = 0x0A, 0x2F, 0x3C, 0x85
_NUMBERS, _STRINGS, _SHARED_CELL, _DIMENSIONS = 0xBD, 0xFC, 0xFD, 0x200
_FORMULA, _BOOLEAN_OR_ERROR, _ROW, _HIDDEN = 0x06, 0x205, 0x208, 0x20
_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A"}
_CELLS = frozenset([_FORMULA, 0xD6, 0x203, 0x204, _BOOLEAN_OR_ERROR, 0x27E, _NUMBERS, _SHARED_CELL])


def check_xls(content: bytes) -> list[Unseen]:
    """Returns what calamine will pass over, for each sheet in turn."""
    stream = _workbook_stream(content)
    starts: list[int] = []
    strings: list[bytes] = []
    last = 0
    for kind, body in _records(stream, 0):
        last = last if kind == _CONTINUED else kind
        if kind == _PASSWORD:
            raise has_password()
        if kind == _SHEET:
            starts.append(int.from_bytes(body[:4], "little"))
        elif last == _STRINGS:
            strings.append(body)
    lengths = _string_lengths(strings) if strings else []
    cells = copied = read = 0
    sheets = [Unseen() for _start in starts]
    for start, unseen in zip(starts, sheets, strict=True):
        height = width = filled = 0
        for kind, body in _records(stream, start):
            read += len(body) + 4
            if kind == _DIMENSIONS:
                rows, columns = struct.unpack_from("<4xI2xH" if len(body) > 10 else "<2xH2xH", body)
                check_range(rows, columns)
            elif kind == _ROW and len(body) > 12 and body[12] & _HIDDEN:
                unseen.hidden_rows.add(int.from_bytes(body[:2], "little") + 1)
            elif kind in _CELLS:
                row, column = struct.unpack_from("<HH", body)
                span = (len(body) - 6) // 6 if kind == _NUMBERS else 1
                height, width = max(height, row + 1), max(width, column + span)
                filled += span
                if error := _error_in(kind, body):
                    unseen.add(row + 1, column, error)
                if kind == _SHARED_CELL:
                    index = int.from_bytes(body[6:10], "little")
                    copied += lengths[index] if index < len(lengths) else 0
        check_range(height, width)
        check_density(height, width, filled)
        cells += height * width
        if read > len(stream):
            raise ValueError("sheets overlap")
        if cells > limits.MAX_CELLS or copied > limits.MAX_UNPACKED_BYTES:
            raise unpacks_too_far()
    return sheets


def _error_in(kind: int, body: bytes) -> str:
    if kind == _BOOLEAN_OR_ERROR and body[7]:
        return _ERRORS.get(body[6], "#VALUE!")
    if kind == _FORMULA and body[6] == 2 and body[12:14] == b"\xff\xff":
        return _ERRORS.get(body[8], "#VALUE!")
    return ""


def _records(stream: bytes, at: int) -> Iterator[tuple[int, bytes]]:
    while at + 4 <= len(stream):
        kind, size = struct.unpack_from("<HH", stream, at)
        if kind == _END:
            return
        yield kind, stream[at + 4 : at + 4 + size]
        at += 4 + size


def _string_lengths(parts: list[bytes]) -> list[int]:
    """A string may run on into the next part, which then says anew how wide its characters are."""
    if int.from_bytes(parts[0][4:8], "little") > limits.MAX_CELLS:
        raise unpacks_too_far()
    lengths: list[int] = []
    at, characters, wide, extra = 8, 0, 0, 0
    for part in parts:
        if characters and part:
            wide, at = part[0] & 1, 1
        while at < len(part):
            if characters:
                taken = min(characters, (len(part) - at + wide) >> wide)
                at, characters = at + (taken << wide), characters - taken
            elif extra:
                taken = min(extra, len(part) - at)
                at, extra = at + taken, extra - taken
            elif at + 3 > len(part):
                break
            else:
                characters, flags = struct.unpack_from("<HB", part, at)
                lengths.append(characters)
                wide, at = flags & 1, at + 3
                for flag, size, unit in ((8, 2, 4), (4, 4, 1)):  # Formatting, then phonetics.
                    if flags & flag:
                        extra += unit * int.from_bytes(part[at : at + size], "little")
                        at += size
        at = 0
    return lengths


def _workbook_stream(content: bytes) -> bytes:
    """An XLS file is a small file system, in which a table chains the sectors of each stream."""
    shift, tables, directory, small_table, more = struct.unpack_from("<30xH12xII8xI4xI", content)
    size = 1 << shift
    if shift not in (9, 12) or tables * size > len(content):
        raise ValueError("bad header")
    sectors = content[size:]
    places, seen = _numbers(content[76:512]), set()
    while more < _LAST_SECTOR:
        if more in seen:
            raise ValueError("endless chain")
        seen.add(more)
        *listed, more = _numbers(sectors[more * size : (more + 1) * size])
        places += listed
    places = [at for at in places if at < _LAST_SECTOR]
    if len(places) * size > len(content):
        raise ValueError("bad header")
    table = _numbers(b"".join(sectors[at * size : (at + 1) * size] for at in places))
    entries = _chain(sectors, size, table, directory)
    streams: dict[str, tuple[int, int]] = {}
    for at in range(0, len(entries) - 127, 128):
        name = entries[at : at + 64].decode("utf-16-le", "replace").partition("\0")[0]
        streams.setdefault(name, struct.unpack_from("<II", entries, at + 116))
    if "EncryptedPackage" in streams:
        raise has_password()
    found = streams.get("Workbook") or streams.get("Book")
    if not found:
        raise Invalid(
            _("This is an Office file, but not a workbook. Save the table as XLSX or CSV."), "file"
        )
    start, length = found
    if length >= _SMALL_STREAM:
        return _chain(sectors, size, table, start)[:length]
    small = _chain(sectors, size, table, struct.unpack_from("<I", entries, 116)[0])
    links = _numbers(_chain(sectors, size, table, small_table))
    return _chain(small, _SMALL_SECTOR, links, start)[:length]


def _numbers(data: bytes) -> list[int]:
    return list(struct.unpack_from(f"<{len(data) // 4}I", data))


def _chain(sectors: bytes, size: int, table: list[int], at: int) -> bytes:
    pieces: list[bytes] = []
    while at < _LAST_SECTOR:
        if len(pieces) * size > len(sectors):
            raise ValueError("endless chain")
        pieces.append(sectors[at * size : (at + 1) * size])
        at = table[at]
    return b"".join(pieces)

"""Reads the XML inside an XLSX file in pieces, for what calamine does not tell."""

import re
import zipfile
from collections.abc import Iterator
from xml.etree import ElementTree

from app.files.tables.unseen import Unseen

_CHUNK = 1024 * 1024
_TAG = re.compile(rb"<(?:\w+:)?(row|c)((?:[\s/][^<>]*)?)>")
_ADDRESS = re.compile(rb"""\sr\s*=\s*["']([A-Za-z]{0,9})(\d{1,18})""")
_NO_ADDRESS = re.compile(rb"""<(?:\w+:)?c(?:>|/|(?! r=")(?![^<>]*\sr\s*=)\s)""")
_HIDDEN = re.compile(rb"""\shidden=["'](?:1|true)""")
_TYPE = re.compile(rb"""\st=["'](\w+)""")
_FORMULA = re.compile(rb"<(?:\w+:)?f[\s/>]")
_VALUE = re.compile(rb"<(?:\w+:)?[vt](?:\s[^<>/]*)?>([^<]+)")
_SIGNS = (b't="e"', b"t='e'", b"<f", b":f>", b":f ", b'hidden="1', b'hidden="t', b"hidden='")


def chunks(archive: zipfile.ZipFile, part: zipfile.ZipInfo, end: bytes) -> Iterator[bytes]:
    """The part in pieces that stop after `end` if they can, and otherwise between two tags."""
    rest = b""
    with archive.open(part) as stream:
        while block := stream.read(_CHUNK):
            data = rest + block
            cut = data.rfind(end) + len(end) if end in block else block.rfind(b"<") + len(rest)
            cut = cut if cut > len(rest) else len(data)
            yield data[:cut]
            rest = data[cut:]
    yield rest


def lacks_addresses(chunk: bytes) -> bool:
    return _NO_ADDRESS.search(chunk) is not None


def column_number(letters: bytes) -> int:
    number = 0
    for letter in letters.upper():
        number = number * 26 + letter - ord("A") + 1
    return number


class Cursor:
    """The place, counted from 1. A row or cell with no address follows the one before it."""

    def __init__(self) -> None:
        self.row = self.column = 0

    def walk(self, chunk: bytes) -> Iterator[re.Match[bytes]]:
        """Moves to each opening tag of a row or a cell, and yields those that hold something."""
        for tag in _TAG.finditer(chunk):
            address = _ADDRESS.search(tag[2])
            if tag[1] == b"row":
                self.row, self.column = int(address[2]) if address else self.row + 1, 0
            elif address:
                self.row, self.column = int(address[2]), column_number(address[1])
            else:
                self.column += 1
            if not tag[2].endswith(b"/"):
                yield tag

    def skip(self, chunk: bytes) -> None:
        last = max(chunk.rfind(b"<row "), 0)
        tag = _TAG.match(chunk, last)
        for _tag in self.walk(chunk[last:] if tag and _ADDRESS.search(tag[2]) else chunk):
            pass


def unseen_in(archive: zipfile.ZipFile, sheet: str) -> Unseen:
    unseen, cursor, part = Unseen(), Cursor(), _part_of(archive, sheet)
    for chunk in chunks(archive, part, b"row>") if part else ():
        if not any(sign in chunk for sign in _SIGNS):
            cursor.skip(chunk)
            continue
        for tag in cursor.walk(chunk):
            if tag[1] == b"row":
                if _HIDDEN.search(tag[2]):
                    unseen.hidden_rows.add(cursor.row)
            elif (end := chunk.find(b"c>", tag.end())) > 0:
                error = _error_in(tag[2], chunk[tag.end() : end])
                if error is not None:
                    unseen.add(cursor.row, cursor.column - 1, error)
    return unseen


def _error_in(attributes: bytes, body: bytes) -> str | None:
    """Empty for a formula with no stored value."""
    kind, value = _TYPE.search(attributes), _VALUE.search(body)
    if kind and kind[1] == b"e":
        return value[1].decode(errors="replace") if value else "#VALUE!"
    # A formula that gives empty text is stored with the type "str".
    stored = value or (kind and kind[1] == b"str")
    return "" if not stored and _FORMULA.search(body) else None


def _part_of(archive: zipfile.ZipFile, sheet: str) -> zipfile.ZipInfo | None:
    parts = {part.filename.lower(): part for part in archive.infolist()}
    book, links = (
        ElementTree.fromstring(archive.read(parts[name]))
        for name in ("xl/workbook.xml", "xl/_rels/workbook.xml.rels")
    )
    targets = {link.get("Id"): link.get("Target", "").lower() for link in links}
    for one in book.iterfind(".//{*}sheet"):
        if one.get("name") == sheet:
            key = next((value for name, value in one.items() if name.endswith("}id")), None)
            return parts.get("xl/" + targets.get(key, "").lstrip("/").removeprefix("xl/"))
    return None

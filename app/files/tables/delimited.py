"""The rows of a CSV or TSV file, whatever wrote it."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import chain, islice

from app.errors import Invalid
from app.files import vocabulary
from app.files.cells.formula_guard import unguard
from app.files.tables.decoding import find_encoding, guessed_notices
from app.files.tables.trailing_notes import before_notes
from app.language import _

Record = tuple[int, list[str]]

# In order of preference on a tie: text holds commas far more often than tabs.
_DELIMITERS = "\t;,|"
_ONE_COLUMN = "\x1f"
_SAMPLE = 256 * 1024
BATCH = 256
_LONGEST_LINE = 1024 * 1024
_NOT_TABLES = re.compile(r"""\s*(%PDF-|<\?xml|<!doctype|<html|<table|\{\\rtf|\[?\s*\{\s*")""", re.I)
# A quoted cell is matched too, so that a fence inside it is passed over.
_FENCE = re.compile(
    r"""((?<![^\r\n,;\t| ])"[^"]*(?:""[^"]*)*")|(?<![^\r\n]) *`{3,}[\w ]*[,;\t]*(?![^\r\n])"""
)
_BINARY = (b"\x89PNG", b"\xff\xd8\xff", b"GIF8", b"\x1f\x8b", b"%PDF-", b"SQLite format 3")


class Delimited:
    """Keeps the bytes and parses them anew on each pass, which takes far less memory than rows."""

    def __init__(self, content: bytes, encoding: str | None = None) -> None:
        if content.startswith(_BINARY):
            raise _not_a_table()
        self.encoding = find_encoding(content, encoding)
        self._content = _without_fences(content, self.encoding)
        self.notices = [] if encoding else guessed_notices(self.encoding)
        head = self._text().read(_SAMPLE)
        if _NOT_TABLES.match(head[:200]) or _is_binary(head) or _has_endless_line(content):
            raise _not_a_table()
        declared = re.match(r'"?sep=(.)"?[,;\t ]*(?:[\r\n]|$)', head, re.I)
        self._skipped = 1 if declared else 0
        self.delimiter = declared[1] if declared and declared[1] not in '"\r' else _sniff(head)
        self._padded = _is_padded(_sample(head, self.delimiter))
        if b'"' in content:
            self._check_quotes()

    def __iter__(self) -> Iterator[Record]:
        """Rows are numbered as a spreadsheet shows them: a cell with line breaks is one row."""
        return chain.from_iterable(enumerate(rows, first) for first, rows in self.batches())

    def batches(self) -> Iterator[tuple[int, list[list[str]]]]:
        """Rows and the number of the first. They start small, as most passes want only the top."""
        reader = csv.reader(self._text(), delimiter=self.delimiter, skipinitialspace=self._padded)
        may_be_guarded = b"'" in self._content
        wanted, first, size = islice(reader, self._skipped, None), self._skipped + 1, 8
        while True:
            rows: list[list[str]] = []
            too_long = False
            try:
                rows.extend(islice(wanted, size))
            except csv.Error:
                too_long = True
            if may_be_guarded and "'" in "".join(map("".join, rows)):
                rows = [[*map(unguard, one)] if "'" in "".join(one) else one for one in rows]
            if rows:
                yield first, rows
            first, size = first + len(rows), min(2 * size, BATCH)
            if too_long:
                raise Invalid(
                    _("Row %(row)s has a cell that is far too long. Shorten it.", row=first), "file"
                )
            if not rows:
                return

    def _text(self) -> io.TextIOWrapper:
        return io.TextIOWrapper(io.BytesIO(self._content), self.encoding, newline="")

    def _check_quotes(self) -> None:
        """An unclosed quotation mark would swallow the rows after it without a word."""
        reader = csv.reader(
            self._text(), delimiter=self.delimiter, skipinitialspace=self._padded, strict=True
        )
        number = line = 0
        while True:
            try:
                for _cells in reader:
                    number, line = number + 1, reader.line_num
                return
            except csv.Error as error:
                number, line = number + 1, line + 1
                # Text after a closing mark on the same line, as in `"Idle" ,`, loses nothing.
                if reader.line_num > line or "end of data" in str(error):
                    raise Invalid(
                        _(
                            "Row %(row)s opens a quotation mark that is not closed. "
                            "Close it or remove it.",
                            row=number,
                        ),
                        "file",
                    ) from None


def _without_fences(content: bytes, encoding: str) -> bytes:
    """Text from a chat comes between Markdown's ``` lines. They become blank rows."""
    if b"`" not in content or "```" not in (text := content.decode(encoding)):
        return content
    return _FENCE.sub(r"\1", text).encode(encoding, "replace")


def _not_a_table() -> Invalid:
    return Invalid(
        _("This file is not a table. Save it as CSV, TSV or XLSX and try again."), "file"
    )


def _is_binary(head: str) -> bool:
    return len(re.findall(r"[\x00-\x08\x0e-\x19]", head)) > max(4, len(head) // 20)


def _has_endless_line(content: bytes) -> bool:
    return any(
        all(content.find(end, start, start + _LONGEST_LINE) < 0 for end in (b"\n", b"\r"))
        for start in range(0, len(content) - _LONGEST_LINE, _LONGEST_LINE)
    )


def _sample(head: str, delimiter: str) -> list[list[str]]:
    reader = csv.reader(io.StringIO(head, newline=""), delimiter=delimiter)
    rows: list[list[str]] = []
    try:
        rows.extend(islice((row for row in reader if "".join(row).strip()), 100))
    except csv.Error:
        return rows  # The wrong delimiter can leave a quotation mark open.
    return rows


def _sniff(head: str) -> str:
    """`csv.Sniffer` is misled by title rows, decimal commas and files of one column."""
    scores = {delimiter: _fit(_sample(head, delimiter)) for delimiter in _DELIMITERS}
    best = max(scores, key=lambda delimiter: scores[delimiter])
    return best if any(scores[best]) else _ONE_COLUMN


def _fit(rows: list[list[str]]) -> tuple[int, float]:
    """How many known headings the split brings out, then how evenly it splits."""
    rows = rows[: before_notes(rows)]
    split = [row for row in rows if len(row) > 1]
    headings = max(
        (
            sum(vocabulary.key(cell) in vocabulary.HEADINGS for cell in row[:50])
            for row in split[:30]
        ),
        default=0,
    )
    if headings < 2 and 2 * len(split) <= len(rows) and not (headings and len(split) > 1):
        return 0, 0
    even = Counter(map(len, split)).most_common(1)[0][1]
    return headings, (even + len(split)) / len(rows)


def _is_padded(rows: list[list[str]]) -> bool:
    """Whether a space follows each delimiter, which would hide an opening quotation mark."""
    return 2 * sum(len(row) > 1 and row[1].startswith(" ") for row in rows) > len(rows)

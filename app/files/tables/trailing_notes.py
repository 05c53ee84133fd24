"""Finds the notes under a short table, which would mislead the search for its header."""

import re
from collections.abc import Sequence

_NOTE = re.compile(r".*[:：]$|.*_{3}|[*†※] ?\w|[^=＝]{1,30}[=＝]", re.S)
_LONGEST = 20


def before_notes(rows: Sequence[Sequence[str]], shortest: int = 3) -> int:
    """How many of these filled rows stand above the notes that close a table of `shortest` rows.

    >>> before_notes([["Work", "9"], ["Idle", "4"], ["Away", "1"], ["Key:"], ["Away is out"]])
    3
    """
    run = 0
    for at, row in enumerate(rows):
        filled = [cell.strip() for cell in row if cell.strip()]
        if not filled or not _NOTE.match(filled[0][:200]):
            run += len(filled) > 1
        elif run >= shortest and len(rows) - at <= _LONGEST:
            return at
    return len(rows)

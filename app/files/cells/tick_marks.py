"""Ticks and strokes, as they are typed from a paper form."""

import re
from collections.abc import Collection
from unicodedata import normalize

_TICKS = "xX✓✔✅☑☒✗✘✕✖❌×√●•○〇◯■"
_CROSSES = frozenset("xX✗✘✕✖❌×")
_STROKES = "|/\\Il¦丨∣│ǀ𝍷"
_FIVES = "卌正𝍸𝍶"
# What there is of 正 after each of its first four strokes.
_BEGUN = {"一": 1, "丅": 2, "T": 2, "下": 3, "止": 4, "𝍲": 1, "𝍳": 2, "𝍴": 3, "𝍵": 4}
_TALLY = re.compile(f"[{re.escape(_TICKS + _STROKES + _FIVES)}]*[{''.join(_BEGUN)}]?")
_CROSSED = re.compile(f"[{re.escape(_STROKES)}\u0334-\u0338~=+-]+")
_YES = re.compile(r"1([.,]0)?|[voü*+y是]|yes|true|wahr|ja|s[ií]|sim|oui|ya|verdadero|vrai")
_NO = re.compile(r"0([.,]0)?|[.☐□n否]|no|false|falsch|nein|não|non|tidak|falso|faux")
_LONGEST = 2000


def _bare(cell: str) -> str:
    return "".join(normalize("NFKC", cell).replace("\ufe0f", "").split())


def count_marks(cell: str) -> int | None:
    """Each stroke or tick is one. None if the cell holds anything else.

    >>> count_marks("|||| ||||"), count_marks("正正下"), count_marks("Idle")
    (8, 13, None)
    """
    text = _bare(cell) if len(cell) <= _LONGEST else ""
    if text in ("", "T", "下", "止") or not _TALLY.fullmatch(text):
        return None
    return sum(5 if mark in _FIVES else _BEGUN.get(mark, 1) for mark in text)


def is_plainly_marks(cell: str) -> bool:
    """Unlike the code "I" or the ward "III"."""
    return count_marks(cell) is not None and not re.fullmatch("[IlX]{1,3}|一", _bare(cell))


def has_tick(cell: str) -> bool:
    return count_marks(cell) is not None and any(mark in _TICKS for mark in _bare(cell))


def has_bundle(cell: str) -> bool:
    return re.search(f"[{re.escape(_STROKES)}]{{4}}", normalize("NFKC", cell)) is not None


def is_crossed_out(cell: str) -> bool:
    """A line through strokes may make a bundle of five, or strike them out."""
    text = _bare(cell)
    return bool(_CROSSED.fullmatch(text)) and any(mark in _STROKES for mark in text)


def crosses_mean_no(cells: Collection[str]) -> bool:
    """As where every box has ✓ or ✗, or ○ or ×."""
    boxes = {_bare(cell) for cell in cells}
    return all(map(read_tick, boxes)) and bool(boxes & _CROSSES) and bool(boxes - _CROSSES)


def read_tick(cell: str, crosses: bool = True) -> bool | None:
    """Whether a box is ticked. None if the cell holds anything else."""
    text = _bare(cell).casefold()
    if _NO.fullmatch(text) or (text in _CROSSES and not crosses):
        return False
    return True if _YES.fullmatch(text) or count_marks(cell) == 1 else None

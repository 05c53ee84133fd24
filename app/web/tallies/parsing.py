"""Names and counts as people type or paste them: "working 83, idle 17", or cells of a sheet."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from app import words
from app.errors import Invalid
from app.files.cells.total_words import is_called_total
from app.files.cells.values import BadCell, read_name
from app.files.limits import MAX_ACTIVITIES, MAX_COUNT
from app.files.names import fold
from app.language import _
from app.web import typed

FIELD = "tallies"
# They travel in the URL, and proxies refuse long ones.
_LONGEST = 2500
_COUNT = r"[1-9][0-9]{0,2}(?:[,.'’\u00a0\u202f][0-9]{3})+|[0-9]+"
_GAP = r"\s[-–]\s|[\s:=,;|]"
_NAME_FIRST = re.compile(rf"(?P<name>.+?)(?:{_GAP})(?P<count>{_COUNT})")
_COUNT_FIRST = re.compile(rf"(?P<count>{_COUNT})(?:\s?[x×]\s|{_GAP})(?P<name>.+)")
_AFTER_COUNT = re.compile(r"(?<=[0-9%])\s?[,;]\s?(?=[^0-9\s])")
_BEFORE_COUNT = re.compile(r"(?<=[^0-9\s])\s?[,;]\s?(?=[0-9])")
# 8,5 may be a decimal, or the end of a name and then its count.
_DECIMAL = re.compile(r"[0-9][,.](?:[0-9]{1,2}|[0-9]{4,})$")


class Tallies(NamedTuple):
    """`notices` say what was not taken as it stood."""

    counts: dict[str, int]
    notices: list[str]


def read(text: str) -> Tallies:
    """
    >>> read("working 83, idle 17").counts
    {'working': 83, 'idle': 17}
    """
    if len(text) > _LONGEST:
        problem = _(
            "This box holds up to %(most)s characters. Import a longer list as a file.",
            most=words.number(_LONGEST),
        )
        raise Invalid(problem, FIELD)
    lines, notices = _upright([line for line in text.splitlines() if line.strip()]), []
    if len(lines) > 2 and not re.search("[0-9]", lines[0]):
        heading = " ".join(lines.pop(0).split())
        notices.append(_("“%(line)s” has no count, and was taken as a heading.", line=heading))
    pairs = [pair for line in lines for pair in _pairs(line, alone=len(lines) == 1)]
    counts: dict[str, int] = {}
    spellings: dict[str, str] = {}
    for name, count in _without_total(pairs, notices):
        name = spellings.setdefault(fold(name), name)
        if name in counts:
            notices.append(_("“%(name)s” comes more than once. Its counts were added.", name=name))
        counts[name] = counts.get(name, 0) + count
    _check(counts)
    return Tallies(counts, list(dict.fromkeys(notices)))


def _upright(lines: list[str]) -> list[str]:
    """A row of names over a row of counts becomes a line for each."""
    rows = [line.strip().split("\t") for line in lines]
    across = len(rows) == 2 and len(rows[0]) == len(rows[1]) > 1
    counts = [[bool(re.fullmatch(_COUNT, cell.strip())) for cell in row] for row in rows]
    if across and all(counts[1]) and not any(counts[0]):
        return ["\t".join(pair) for pair in zip(*rows, strict=True)]
    return lines


def _pairs(line: str, alone: bool) -> Iterator[tuple[str, int]]:
    if "\t" in line.strip():
        cells = [one.strip() for one in line.split("\t") if one.strip()]
        # A sheet often has the shares beside the counts.
        cells[2:] = [one for one in cells[2:] if not one.endswith("%")]
        if len(cells) != 2:
            raise _unreadable(" ".join(cells))
        yield _pair(": ".join(cells))
        return
    line = " ".join(filter(None, line.strip().split(" "))).rstrip(".,; ")
    if line[:1].isdigit() and not line[-1].isdigit():
        pieces = _BEFORE_COUNT.split(line)
    elif line.count(":") + line.count("=") == 1 and re.search(rf"[:=] ?({_COUNT})$", line):
        pieces = [line]
    else:
        pieces = _AFTER_COUNT.split(line)
    if alone and len(pieces) == 1 and not line[:1].isdigit():
        pieces = re.split(r"(?<=[0-9]) (?=[^0-9:=–-])", line)
    yield from map(_pair, pieces)


def _pair(piece: str) -> tuple[str, int]:
    found = _NAME_FIRST.fullmatch(piece) or _COUNT_FIRST.fullmatch(piece)
    name = found["name"].rstrip(" :=,;|").lstrip(":").strip(' "') if found else ""
    if not (found and name) or _DECIMAL.search(piece) or name.startswith("%"):
        raise _unreadable(piece)
    try:
        name = read_name(name)
    except BadCell:
        problem = _("“%(name)s” cannot be a name. Shorten it, or retype it.", name=name[:40])
        raise Invalid(problem, FIELD) from None
    label = _("The count of “%(name)s”", name=name)
    return name, typed.whole(re.sub("[^0-9]", "", found["count"]), label, FIELD, 0, MAX_COUNT)


def _unreadable(piece: str) -> Invalid:
    if "%" in piece:
        problem = _("“%(line)s”: type how often it was seen, not its percentage.", line=piece[:60])
    else:
        problem = _(
            "“%(line)s” is not a name with one whole count. Write it like “Waiting: 17”.",
            line=piece[:60],
        )
    return Invalid(problem, FIELD)


def _without_total(pairs: list[tuple[str, int]], notices: list[str]) -> list[tuple[str, int]]:
    others = [(name, count) for name, count in pairs if not is_called_total(name)]
    n = sum(count for _name, count in others)
    for name, count in (pair for pair in pairs if pair not in others):
        if count != n:
            problem = _(
                "“%(name)s” is %(total)s, but the other counts add up to %(n)s. Add what is "
                "missing, or remove that line.",
                name=name,
                total=words.number(count),
                n=words.number(n),
            )
            raise Invalid(problem, FIELD)
        notices.append(_("“%(name)s” is the sum of the others, and was left out.", name=name))
    return others


def _check(counts: dict[str, int]) -> None:
    if len(counts) < 2:
        raise Invalid(_("Add the other activities too. A share needs at least two."), FIELD)
    if len(counts) > MAX_ACTIVITIES:
        raise Invalid(_("Type at most %(most)s activities.", most=MAX_ACTIVITIES), FIELD)
    if not 1 <= sum(counts.values()) <= MAX_COUNT:
        problem = _(
            "The counts must add up to between 1 and %(most)s.", most=words.number(MAX_COUNT)
        )
        raise Invalid(problem, FIELD)

"""Names and counts as people type or paste them: "working 83, idle 17", or cells of a sheet."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from app import words
from app.errors import Invalid
from app.files import vocabulary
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
_BETWEEN = r"(?:,? (?:and|und|y|&) |\s?[,;]\s?)"
_AFTER_COUNT = re.compile(rf"(?<=[0-9%]){_BETWEEN}(?=[^0-9\s])")
_BEFORE_COUNT = re.compile(rf"(?<=[^0-9\s]){_BETWEEN}(?=[0-9])")
# Where a tab or a colon has ended the name, a space can only part thousands.
_OWN_COUNT = rf"[1-9][0-9]{{0,2}}(?: [0-9]{{3}})+|{_COUNT}"
_SET_APART = re.compile(rf"(?P<name>[^:=]+)[:=] ?(?P<count>{_OWN_COUNT})")
_OUT_OF = re.compile(r"[0-9] (?:of|out of|von|de) [0-9]+(?:$|[,;] )", re.IGNORECASE)
_NUMBER_INSIDE = re.compile(r"\S [0-9]+ [^0-9]")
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
    if len(lines) > 2 and _is_heading(lines[0]):
        heading = " ".join(lines.pop(0).split())
        notices.append(_("“%(line)s” has no count, and was taken as a heading.", line=heading))
    pairs = [pair for line in lines for pair in _pairs(line, len(lines) == 1, notices)]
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


def _is_heading(line: str) -> bool:
    cells = _cells(line)
    if len(cells) < 2:
        return not re.search("[0-9]", line)
    called = vocabulary.key(cells[0]) in vocabulary.ACTIVITY
    return called or not any(re.fullmatch(r"[0-9\W]+", one) for one in cells)


def _cells(line: str) -> list[str]:
    return [one.strip() for one in line.split("\t") if one.strip()]


def _pairs(line: str, alone: bool, notices: list[str]) -> Iterator[tuple[str, int]]:
    if len(cells := _cells(line)) > 1:
        yield _of_cells(cells)
        return
    line = " ".join(filter(None, line.strip().split(" "))).rstrip(".,; ")
    if line[:1].isdigit() and not line[-1].isdigit():
        pieces = _BEFORE_COUNT.split(line)
    elif not alone and (found := _SET_APART.fullmatch(line)):
        yield _checked(found["name"], found["count"], line)
        return
    elif _OUT_OF.search(line):
        raise _unreadable(line)
    else:
        pieces = _AFTER_COUNT.split(line)
    if alone and len(pieces) == 1 and not line[:1].isdigit():
        pieces = re.split(r"(?<=[0-9]) (?=[^0-9:=–-])", line)
    for name, count in map(_pair, pieces):
        if _NUMBER_INSIDE.search(name):
            said = _(
                "“%(name)s” was taken as one name. If it is two activities, put a comma between "
                "them.",
                name=name,
            )
            notices.append(said)
        yield name, count


def _of_cells(cells: list[str]) -> tuple[str, int]:
    # A sheet often has the shares beside the counts.
    cells[2:] = [one for one in cells[2:] if not one.endswith("%")]
    for name, count in (cells, cells[::-1]) if len(cells) == 2 else ():
        if re.fullmatch(_OWN_COUNT, count):
            return _checked(name, count, " ".join(cells))
    raise _unreadable(" ".join(cells))


def _pair(piece: str) -> tuple[str, int]:
    found = _NAME_FIRST.fullmatch(piece) or _COUNT_FIRST.fullmatch(piece)
    if not found or _DECIMAL.search(piece):
        raise _unreadable(piece)
    return _checked(found["name"], found["count"], piece)


def _checked(name: str, count: str, piece: str) -> tuple[str, int]:
    name = name.rstrip(" :=,;|").lstrip(":").strip(' "')
    if not name or name.startswith("%"):
        raise _unreadable(piece)
    try:
        name = read_name(name)
    except BadCell:
        problem = _("“%(name)s” cannot be a name. Shorten it, or retype it.", name=name[:40])
        raise Invalid(problem, FIELD) from None
    label = _("The count of “%(name)s”", name=name)
    return name, typed.whole(re.sub("[^0-9]", "", count), label, FIELD, 0, MAX_COUNT)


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
    everything = sum(count for _name, count in pairs)

    def is_total(name: str, count: int) -> bool:
        # A capital N may also be an activity's code.
        as_n = name == "n" or (name == "N" and 2 * count == everything)
        return is_called_total(name) or (as_n and len(pairs) > 2)

    others = [pair for pair in pairs if not is_total(*pair)]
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

"""How a question is spelled in a heading, and an answer in a cell."""

import re
from collections.abc import Collection, Sequence

from app.files.cells.values import read_name
from app.files.names import fold
from app.files.vocabulary import is_missing

NONE_OF_THESE = "(none)"

_ONE_OF, _ANY_OF = "one_of:", "any_of:"
_MEANS_NONE = frozenset([NONE_OF_THESE, "none of these", "nichts davon", "ninguna de estas"])
_QUOTED = re.compile(r'\s*"((?:[^"]|"")*)"\s*')
_PART = re.compile(_QUOTED.pattern + r"(?=[,;\n]|$)|[^,;\n]+")


def heading(name: str, any_of: bool) -> str:
    """No fixed column has a colon, and no formula starts with a letter."""
    return (_ANY_OF if any_of else _ONE_OF) + name


def from_heading(text: str) -> tuple[str, bool | None]:
    """The question's name, and whether it is any-of if the heading says so.

    >>> from_heading("any_of:Tool"), from_heading("Tool")
    (('Tool', True), ('Tool', None))
    """
    start, name = text[: len(_ONE_OF)].lower(), text[len(_ONE_OF) :].strip()
    return (name, start == _ANY_OF) if name and start in (_ONE_OF, _ANY_OF) else (text, None)


def write(names: Sequence[str], any_of: bool) -> str:
    """A name that could be taken for something else stands in quotation marks.

    >>> write(["Saw", "Drill, cordless"], True), write([], True), write(["NA"], False)
    ('Saw; "Drill, cordless"', '(none)', '"NA"')
    """
    return "; ".join(_spelled(name, any_of) for name in names) or NONE_OF_THESE


def _spelled(name: str, any_of: bool) -> str:
    doubtful = name.startswith('"') or is_missing(name) or fold(name) in _MEANS_NONE
    if doubtful or (any_of and ("," in name or ";" in name)):
        return '"' + name.replace('"', '""') + '"'
    return name


def read(cell: str, any_of: bool, known: Collection[str] = ()) -> list[str] | None:
    """None is unanswered. A cell that is one of the folded `known` names is never split.

    >>> read('Saw,"Drill, cordless"', True), read("(none)", True), read("NA", False)
    (['Saw', 'Drill, cordless'], [], None)
    """
    if is_missing(cell):
        return None
    if fold(cell) in known:
        return [read_name(cell)]
    if fold(cell) in _MEANS_NONE:
        return []
    parts = [found[0] for found in _PART.finditer(cell)] if any_of else [cell]
    names = (read_name(_unquoted(part)) for part in parts if not is_missing(part))
    return [name for name in names if name] or None


def _unquoted(part: str) -> str:
    quoted = _QUOTED.fullmatch(part)
    return quoted[1].replace('""', '"') if quoted else part

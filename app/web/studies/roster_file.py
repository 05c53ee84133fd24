"""A staff list from a file, as lines for the roster's box, where the manager checks them."""

import re
from collections.abc import Sequence
from itertools import islice

from app import words
from app.errors import Invalid
from app.files.names import fold, tidy
from app.files.tables.table import filled_rows, open_source
from app.language import _
from app.studies.subjects import MAX_SUBJECTS

_ROWS_ABOVE = 10
_MAIL = re.compile(
    r"(work|primary|business)?(e?mail|correo(electr[oó]nico)?)(add?ress?e?)?|direcci[oó]ndecorreo"
)
_WHOLE_NAME = re.compile(r"(full|display|employee|staff)name|nombrecompleto|anzeigename")
_GIVEN_NAME = re.compile(r"(first|given|fore|vor)name|nombre")
_NAME = re.compile(r"(last|sur|family|nach|familien)?names?|apellidos?")
_PERSON = re.compile(r"persona?|people|employee|staff|mitarbeiter(in)?|empleado")


def is_heading(cells: Sequence[str]) -> bool:
    kinds = (_MAIL, _WHOLE_NAME, _GIVEN_NAME, _NAME, _PERSON)
    return "@" not in "".join(cells) and any(_columns(cells, kind) for kind in kinds)


def lines(content: bytes) -> list[str]:
    """Under headings, the columns that hold neither a name nor an address are left out."""
    records = islice(filled_rows(open_source(content)), MAX_SUBJECTS + _ROWS_ABOVE + 1)
    rows = [[tidy(cell) for cell in cells] for _number, cells in records]
    for at, row in enumerate(rows[:_ROWS_ABOVE]):
        if "@" in "".join(row):
            break
        if is_heading(row):
            rows = _under(row, rows[at + 1 :])
            break
    found = ["\t".join(filter(None, row)) for row in rows if re.search(r"\w", "".join(row))]
    if not found:
        raise Invalid(_("The file lists nobody. It needs a name or an address in each row."))
    if len(found) > MAX_SUBJECTS:
        most = words.number(MAX_SUBJECTS)
        raise Invalid(
            _("A roster can have at most %(most)s people, with those who have left.", most=most)
        )
    return found


def _columns(heading: Sequence[str], kind: re.Pattern[str]) -> list[int]:
    keys = (re.sub(r"[\W_]", "", fold(cell)) for cell in heading)
    return [at for at, key in enumerate(keys) if kind.fullmatch(key)][:1]


def _under(heading: list[str], rows: list[list[str]]) -> list[list[str]]:
    if sum(map(bool, heading)) == 1:
        return rows
    names = (
        _columns(heading, _WHOLE_NAME)
        or _columns(heading, _GIVEN_NAME) + _columns(heading, _NAME)
        or _columns(heading, _PERSON)
    )
    rows = [row + [""] * len(heading) for row in rows if row != heading]
    with_at = (at for at in range(len(heading)) if any("@" in row[at] for row in rows))
    mail = _columns(heading, _MAIL) or list(islice(with_at, 1))
    # Under a heading that is not known, names are told from teams by never repeating.
    others = (at for at, cell in enumerate(heading) if cell and at not in mail)
    names = names or [at for at in others if len({row[at] for row in rows}) == len(rows)][:1]
    return [_kept(row, names, mail, len(heading)) for row in rows]


def _kept(row: list[str], names: list[int], mail: list[int], width: int) -> list[str]:
    """A comma in a name can push the address out of its column. Such a row is kept whole."""
    if any("@" in cell for cell in row[width:]) and not any("@" in row[at] for at in mail):
        return row
    return [" ".join(row[at] for at in names).strip(), *(row[at] for at in mail)]

"""People and their mail addresses, from a pasted list or the rows of Settings."""

import re
from collections.abc import Sequence
from typing import Any, NamedTuple

from app.errors import AskFirst, Invalid
from app.fields import MAX_NAME
from app.files.names import fold, tidy
from app.language import _, ngettext
from app.studies.model import Study
from app.studies.questions.editing import NewQuestion
from app.studies.questions.model import Question
from app.studies.self_report import addresses
from app.web.forms import Fields
from app.web.studies import roster_file, subject_fields

_PROBLEMS_SHOWN = 5
_BRACKETED = re.compile(r"([^<>]*)<([^<>]*)>")
_MEANT_AS_ADDRESS = re.compile(r".*[@<>].*|\S{2,}\.[a-z]{2,}")


class _Person(NamedTuple):
    name: str
    typed_address: str
    answers: Sequence[str] = ()


def pasted(form: Fields, questions: Sequence[Question | NewQuestion]) -> list[dict[str, Any]]:
    """Lines are numbered as the box shows them, and all that are wrong are told at once."""
    own = [one for one in questions if one.asked == "of_subject"]
    found: list[dict[str, Any]] = []
    problems: list[str] = []
    names: dict[str, int] = {}
    mails: dict[str, int] = {}
    for number, line in enumerate(form.raw("roster").splitlines(), 1):
        if not found and roster_file.is_heading(re.split("[\t,;|]", line)):
            continue
        for person in _people(line, bool(own)):
            address = addresses.plain(person.typed_address)
            if problem := _problem(number, person, address, names, mails):
                problems.append(problem)
                continue
            name = person.name or person.typed_address
            row = subject_fields.with_answers(name, person.answers, own)
            names[fold(name)] = number
            if address:
                row["email"], mails[address.lower()] = address, number
            found.append(row)
    if problems:
        raise Invalid(_told(problems), "roster")
    return found


def edits(form: Fields, study: Study) -> list[dict[str, Any]]:
    """A pasted line with the name of a listed person gives them its address and answers.

    If they had left, it brings them back. About those who chose to stop, it asks first.
    """
    rows = [_listed(row) for row in form.rows("subject")]
    listed = {fold(row["name"]): row for row in rows}
    listed |= {row["email"].lower(): row for row in rows if row.get("email")}
    had_left = {str(one.id) for one in study.subjects if one.retired}
    in_doubt = []
    for line in pasted(form, study.active_questions):
        if (row := listed.get(fold(line["name"]))) is None:
            rows.append(line)
            continue
        old, new = row.get("email"), line.get("email")
        leaving = row.get("retired") and str(row.get("id")) not in had_left
        if old and new and old.lower() != new.lower():
            in_doubt.append(f"{row['name']} ({old})")
        row.update(line, name=row["name"], retired=bool(leaving))
    if in_doubt and not form.text("same_person"):
        raise _same_person(in_doubt)
    return _sparing_the_stopped(rows, study, form.text("stopped"))


def _sparing_the_stopped(
    rows: list[dict[str, Any]], study: Study, answer: str
) -> list[dict[str, Any]]:
    """They are known by their row, or by their address under a new name."""
    stopped = {str(one.id): one for one in study.subjects if one.withdrew}
    by_address = {one.email.lower(): one for one in stopped.values() if one.email}
    spared, names = [], []
    for row in rows:
        listed = stopped.get(str(row.get("id")))
        person = listed if row.get("id") else by_address.get(row.get("email", "").lower())
        if person and not row.get("retired"):
            names.append(person.name)
            spared += [row | {"retired": True}] if listed else []
        else:
            spared.append(row)
    if names and answer not in ("keep", "ask"):
        question = _(
            "Chose “Stop asking me”: %(people)s. Ask them again only if they have agreed.",
            people=", ".join(dict.fromkeys(names)),
        )
        choices = {"keep": _("Save, and leave them out"), "ask": _("Save, and ask them again")}
        raise AskFirst(question, "stopped", choices)
    return rows if answer == "ask" else spared


def _same_person(people: list[str]) -> AskFirst:
    question = _(
        "Already on the roster, with another address: %(people)s. To add someone else of the "
        "same name, cancel and tell the names apart, such as with an initial or a team.",
        people=", ".join(people[:_PROBLEMS_SHOWN]) + " …" * (len(people) > _PROBLEMS_SHOWN),
    )
    return AskFirst(question, "same_person", {"on": _("Same person: change the address")})


def _listed(row: Fields) -> dict[str, Any]:
    if row.text("email") and not addresses.plain(row.text("email")):
        problem = _(
            "The address of “%(name)s” is not a mail address like name@example.org.",
            name=row.text("name")[:60],
        )
        raise Invalid(problem, f"subject.{row.text('id')}.email")
    return {"name": "", **row.filled()} | ({"email": row.text("email")} if "email" in row else {})


def _people(line: str, with_answers: bool) -> list[_Person]:
    if not line.strip(" \t,;|"):
        return []
    cells = [tidy(cell) for cell in line.rstrip().split("\t" if "\t" in line.strip() else "|")]
    if len(cells) > 1:
        return [_from_cells(cells, with_answers)]
    # A mail program copies all recipients into one line.
    text = cells[0].rstrip(",; ")
    pieces = re.split("[,;]", text)
    if all("@" in one for one in pieces):
        return [_from_text(one) for one in pieces]
    return [_from_text(one) for one in re.split(r"(?<=>)\s*[,;]", text)]


def _from_text(text: str) -> _Person:
    if found := _BRACKETED.fullmatch(text.strip()):
        return _person(found[1], found[2])
    if (
        (first := re.split("[,;]", text, maxsplit=1))[1:]
        and "@" in first[0]
        and "@" not in first[1]
    ):
        return _person(first[1], first[0])
    cut = max(text.rfind(","), text.rfind(";"))
    name, last = text[: max(cut, 0)], text[cut + 1 :].strip()
    if re.search("[@<>]", name):
        return _Person("", text)
    is_address = _MEANT_AS_ADDRESS.fullmatch(last) if name else re.search("[@<>]", last)
    return _person(name, last) if is_address else _person(text, "")


def _from_cells(cells: list[str], with_answers: bool) -> _Person:
    """The name comes before the address, and any answers after it."""
    meant = [at for at, one in enumerate(cells) if "@" in one] or [
        at for at, one in enumerate(cells) if at and _MEANT_AS_ADDRESS.fullmatch(one)
    ]
    if not meant:
        if with_answers:
            return _Person(cells[0], "", cells[1:] if cells[1] else cells[2:])
        return _person(" ".join(cells), "")
    before, cell, after = cells[: meant[0]], cells[meant[0]], cells[meant[0] + 1 :]
    if len(meant) > 1 and cells[meant[1]] != cell:
        return _Person("", " ".join(cells[at] for at in meant))
    inner = _from_text(cell) if _BRACKETED.fullmatch(cell) else _person("", cell)
    if not any(before) and not inner.name and not with_answers:
        before, after = after, []
    name = _person(" ".join(before), "").name or inner.name
    return _Person(name, inner.typed_address, after if with_answers else ())


def _person(name: str, address: str) -> _Person:
    name = tidy(name)
    if len(name) > 1 and name[0] == name[-1] and name[0] in "\"'":
        name = name[1:-1].strip()
    return _Person(name, address.strip().strip('"').removeprefix("mailto:"))


def _problem(
    line: int, person: _Person, address: str | None, names: dict[str, int], mails: dict[str, int]
) -> str | None:
    name = person.name or person.typed_address
    if (person.typed_address or not name) and not address:
        return _(
            "Line %(line)s: “%(text)s” is not a mail address like name@example.org.",
            line=line,
            text=person.typed_address[:80],
        )
    if len(name) > MAX_NAME:
        return _("Line %(line)s: the name has over %(most)s characters.", line=line, most=MAX_NAME)
    if earlier := (address and mails.get(address.lower())) or names.get(fold(name)):
        text = address if address and address.lower() in mails else name
        return _(
            "Line %(line)s: “%(text)s” is already on line %(earlier)s.",
            line=line,
            text=text,
            earlier=earlier,
        )
    return None


def _told(problems: list[str]) -> str:
    told = problems[:_PROBLEMS_SHOWN]
    if more := len(problems) - len(told):
        told.append(ngettext("%(count)s more is wrong.", "%(count)s more are wrong.", more))
    return " ".join(told)

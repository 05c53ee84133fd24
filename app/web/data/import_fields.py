"""A file's mapping, from the import form.

A blank field is "work it out". A column is its name after "=", so "=" alone is "none".
Each `answers` says what becomes of one further column, as in "any_of_columns=Tool".

The sheet's own controls send only what a person changed: `role` as in "note_column=Remarks", and
`row_role` as in "total=5,9". The page hands earlier choices back in hidden fields, beside what it
showed (`shown_…`), so the preview and the import read one form in the same way.
"""

from dataclasses import dataclass
from typing import Any

from app.exchange.preview import Opening
from app.fields import parse
from app.files.mapping import Mapping
from app.studies.model import Study
from app.web.data import column_choices
from app.web.data.column_choices import Choice
from app.web.forms import Fields

_ANSWERS = ("question_columns", "any_of_columns", "not_asked")
_ROWS = {"total": "total_rows", "left_out": "left_out_rows", "data": "kept_rows"}
_LISTS = [
    name
    for name in Mapping.model_fields
    if name.endswith(("_columns", "_rows", "not_asked", "read_as"))
]
_OF_COLUMNS = [
    name
    for name in Mapping.model_fields
    if name.endswith(("_column", "_columns", "not_asked", "layout", "read_as"))
]


@dataclass(frozen=True)
class Chosen:
    """`roles` are in the order in which they were chosen, and overrule `fields`."""

    opening: Opening
    fields: dict[str, Any]
    roles: list[Choice]
    shown_data: list[str]

    def mapping(self, study: Study | None = None) -> Mapping:
        values = column_choices.applied(self.fields, self.roles, self.shown_data)
        if study:
            values["kind"] = study.kind
        return parse(Mapping, values)

    @property
    def anything(self) -> bool:
        fields = self.fields.keys() - {"kind"}
        return bool(self.roles or fields or self.opening.model_dump(exclude_none=True))

    @property
    def has_layout(self) -> bool:
        return self.mapping().layout is not None

    def carried(self, *elsewhere: str) -> list[tuple[str, str]]:
        """The hidden fields, less those that have a control `elsewhere` on the page."""
        pairs = [("role", f"{role}={column}") for role, column in self.roles]
        opened = self.opening.model_dump(exclude_none=True)
        for name, value in (opened | self.fields).items():
            # A further doubt adds its answer to the earlier ones.
            if name not in elsewhere or name == "read_as":
                values = [f"={one}" for one in (value if name in _LISTS else [value])]
                pairs += [(name, one) for one in values or [""]]
        return pairs + [(f"shown_{name}", f"={opened.get(name, '')}") for name in _NAMING]


# With another of these, the columns have other names.
_NAMING = ("sheet", "encoding", "header_row")


def opening(given: Fields) -> Opening:
    return chosen(given).opening


def mapping(given: Fields, study: Study | None = None) -> Mapping:
    return chosen(given).mapping(study)


def chosen(given: Fields) -> Chosen:
    opened = {name: given.raw(name).removeprefix("=") for name in Opening.model_fields}
    fields, roles = _fields(given), _roles(given)
    _tick_rounds(given, fields, roles)
    for change in given.all("row_role"):
        role, _sign, rows = change.partition("=")
        if role == "heading":
            opened["header_row"] = rows
        elif role in _ROWS:
            _move_rows(fields, rows.split(","), _ROWS[role])
    changed = {
        name
        for name in _NAMING
        if f"shown_{name}" in given and given.raw(f"shown_{name}") != f"={opened[name]}"
    }
    if changed:
        fields, roles = {name: fields[name] for name in fields if name not in _OF_COLUMNS}, []
    if "sheet" in changed:
        fields = {name: fields[name] for name in fields if name not in _ROWS.values()}
        opened["header_row"] = ""
    where = parse(Opening, {name: value for name, value in opened.items() if value})
    return Chosen(where, fields, roles, _names(given, "shown_data"))


def _names(given: Fields, name: str) -> list[str]:
    return [value.removeprefix("=") for value in given.all(name)]


def _fields(given: Fields) -> dict[str, Any]:
    values: dict[str, Any] = {
        name: given.raw(name).removeprefix("=") for name in Mapping.model_fields if given.text(name)
    }
    values |= {name: _names(given, name) for name in _LISTS if name in given}
    for answer in given.all("answers"):
        name, _sign, column = answer.partition("=")
        if name in _ANSWERS:
            values.setdefault(name, []).append(column)
    return values


def _roles(given: Fields) -> list[Choice]:
    asked = given.text("shown_question")
    answers = _names(given, asked)
    roles: list[Choice] = []
    for change in given.all("role"):
        role, _sign, column = change.partition("=")
        # The answer to a question is later than any role that contradicts it.
        if answers and (role == asked or column in answers):
            continue
        if answers and asked == "layout" and role in column_choices.DATA_ROLES:
            continue
        roles = column_choices.with_choice(
            roles, Choice(role, column), given.text("shown_layout"), _names(given, "shown_data")
        )
    return roles


def _tick_rounds(given: Fields, fields: dict[str, Any], roles: list[Choice]) -> None:
    ticked = _names(given, "rounds")
    if set(ticked) != set(_names(given, "shown_rounds")):
        fields["round_columns"] = ticked
        roles[:] = [one for one in roles if one.role != "round_columns"]


def _move_rows(fields: dict[str, Any], rows: list[str], into: str) -> None:
    for name in _ROWS.values():
        if name in fields:
            fields[name] = [row for row in fields[name] if row not in rows]
    fields[into] = [*fields.get(into, ()), *rows]

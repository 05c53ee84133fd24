"""A file's mapping, from the import form.

A blank field is "work it out". A column is its name after "=", so "=" alone is "none".
Each `answers` says what becomes of one further column, as in "any_of_columns=Tool".
"""

from typing import Any

from app.exchange.preview import Opening
from app.fields import parse
from app.files.mapping import Mapping
from app.studies.model import Study
from app.web.forms import Fields

_ANSWERS = ("question_columns", "any_of_columns", "not_asked")
_LISTS = ("round_columns", "tally_columns", *_ANSWERS)


def opening(given: Fields) -> Opening:
    values = {name: given.raw(name).removeprefix("=") for name in Opening.model_fields}
    return parse(Opening, {name: value for name, value in values.items() if value})


def mapping(given: Fields, study: Study | None = None) -> Mapping:
    values: dict[str, Any] = {
        name: given.raw(name).removeprefix("=") for name in Mapping.model_fields if given.text(name)
    }
    for name in _LISTS:
        if name in given:
            values[name] = [column.removeprefix("=") for column in given.all(name)]
    for chosen in given.all("answers"):
        name, _sign, column = chosen.partition("=")
        if name in _ANSWERS:
            values.setdefault(name, []).append(column)
    if study:
        values["kind"] = "count" if study.counts_heads else "observe"
    return parse(Mapping, values)

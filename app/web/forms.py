"""What a form or a URL's query holds, read as plain text."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import Annotated, NamedTuple, TypeVar, get_args

from fastapi import Depends, Request
from starlette.datastructures import UploadFile

from app import field_errors
from app.errors import Invalid
from app.fields import MAX_ID, Model, parse
from app.language import _
from app.web import typed
from app.web.form_limits import parsed_form

Choice = TypeVar("Choice", bound=str)


def _is_whole(annotation: object) -> bool:
    return annotation is int or any(map(_is_whole, get_args(annotation)))


class Fields:
    def __init__(self, pairs: Iterable[tuple[str, object]]) -> None:
        self._values: defaultdict[str, list[str]] = defaultdict(list)
        for name, value in pairs:
            if isinstance(value, str):
                self._values[name].append(value)

    def __contains__(self, name: str) -> bool:
        return name in self._values

    def raw(self, name: str) -> str:
        return self._values.get(name, [""])[-1]

    def text(self, name: str) -> str:
        return self.raw(name).strip()

    def all(self, name: str) -> list[str]:
        return [value for value in self._values.get(name, []) if value]

    def lines(self, name: str) -> list[str]:
        return [line for line in self.raw(name).splitlines() if line.strip()]

    def id(self, name: str) -> int:
        return typed.whole(self.text(name), _("The choice"), name, 1, MAX_ID)

    def ids(self, name: str) -> list[int]:
        return [typed.whole(value, _("The choice"), name, 1, MAX_ID) for value in self.all(name)]

    def whole(self, name: str, label: str, low: int, high: int) -> int:
        return typed.whole(self.text(name), label, name, low, high)

    def decimal(self, name: str, label: str, low: float, high: float) -> float:
        return typed.decimal(self.text(name), label, name, low, high)

    def percent(self, name: str, label: str, low: float, high: float) -> float:
        return typed.percent(self.text(name), label, name, low, high)

    def choice(self, name: str, allowed: Iterable[Choice]) -> Choice:
        for one in allowed:
            if one == self.text(name):
                return one
        raise Invalid(
            _("%(label)s: choose one from the list.", label=field_errors.label([name])), name
        )

    def with_defaults(self, defaults: Mapping[str, str]) -> "Fields":
        missing = [(name, value) for name, value in defaults.items() if name not in self]
        return Fields([*missing, *self.pairs()])

    def pairs(self) -> list[tuple[str, str]]:
        return [(name, value) for name, values in self._values.items() for value in values]

    def filled(self) -> dict[str, str]:
        """Without the blank fields, so that a model's defaults apply to them."""
        return {name: self.text(name) for name in self._values if self.text(name)}

    def parse(self, model: type[Model], **others: object) -> Model:
        given = self.filled()
        for name, field in model.model_fields.items():
            # Left alone, 1.000 would be read as 1.
            if name in given and _is_whole(field.annotation):
                given[name] = typed.ungrouped(given[name])
        return parse(model, {**given, **others})

    def rows(self, prefix: str) -> list["Fields"]:
        """Fields named `prefix.key.name`, gathered by key in the order of the form."""
        rows: defaultdict[str, list[tuple[str, str]]] = defaultdict(list)
        for name, values in self._values.items():
            head, _dot, rest = name.partition(".")
            if head == prefix:
                key, _dot, field = rest.partition(".")
                rows[key] += [(field, value) for value in values]
        return [Fields(pairs) for pairs in rows.values()]


async def _form(request: Request) -> Fields:
    return Fields((await parsed_form(request)).multi_items())


async def _query(request: Request) -> Fields:
    return Fields(request.query_params.multi_items())


class File(NamedTuple):
    name: str
    content: bytes


async def _file(request: Request) -> File:
    sent = (await parsed_form(request)).get("file")
    if not isinstance(sent, UploadFile) or not sent.filename:
        raise Invalid(_("Choose a file first."), "file")
    return File(sent.filename, await sent.read())


SentFile = Annotated[File, Depends(_file)]
Form = Annotated[Fields, Depends(_form)]
Query = Annotated[Fields, Depends(_query)]

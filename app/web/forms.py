"""What a form or a URL's query holds, read as plain text."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Annotated

from fastapi import Depends, Request

from app.fields import MAX_ID, Model, parse
from app.web import typed
from app.web.cookies import MAX_FIELDS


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

    def id(self, name: str) -> int:
        return typed.whole(self.text(name), "The choice", name, 1, MAX_ID)

    def ids(self, name: str) -> list[int]:
        return [typed.whole(value, "The choice", name, 1, MAX_ID) for value in self.all(name)]

    def filled(self) -> dict[str, str]:
        """Without the blank fields, so that a model's defaults apply to them."""
        return {name: self.text(name) for name in self._values if self.text(name)}

    def parse(self, model: type[Model], **others: object) -> Model:
        return parse(model, {**self.filled(), **others})

    def rows(self, prefix: str) -> list["Fields"]:
        """Fields named `prefix.key.name`, gathered by key in the order of the form."""
        rows: defaultdict[str, list[tuple[str, str]]] = defaultdict(list)
        for name, values in self._values.items():
            head, _, rest = name.partition(".")
            if head == prefix:
                key, _, field = rest.partition(".")
                rows[key] += [(field, value) for value in values]
        return [Fields(pairs) for pairs in rows.values()]


async def _form(request: Request) -> Fields:
    return Fields((await request.form(max_fields=MAX_FIELDS)).multi_items())


async def _query(request: Request) -> Fields:
    return Fields(request.query_params.multi_items())


Form = Annotated[Fields, Depends(_form)]
Query = Annotated[Fields, Depends(_query)]

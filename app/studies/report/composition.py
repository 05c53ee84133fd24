"""The cover's words, and which sections the report has in which order."""

import json
from hashlib import sha256
from typing import Any

from pydantic import BaseModel
from sqlalchemy import Connection

from app.fields import OptionalName, Text
from app.studies.model import Study
from app.studies.storage import save


class Entry(BaseModel):
    """`options` are those of a view that was added. `copying` knows which of them hold ids."""

    kind: str
    options: dict[str, Any] = {}
    ticked: bool = True

    @property
    def key(self) -> str:
        """The same for the same view, so that adding it twice adds it once."""
        if not self.options:
            return self.kind
        digest = sha256(json.dumps(self.options, sort_keys=True).encode()).hexdigest()
        return f"{self.kind}-{digest[:12]}"


class Composition(BaseModel):
    """A section that the study has from the start, and that is not listed, takes its default."""

    client: OptionalName = ""
    author: OptionalName = ""
    conclusions: Text = ""
    entries: list[Entry] = []


def of(study: Study) -> Composition:
    return Composition.model_validate(study.report or {})


def keep(connection: Connection, study: Study, **changes: Any) -> None:
    stored = of(study).model_copy(update=changes).model_dump(mode="json")
    save(connection, study, setup=False, history=False, report=stored)

"""Field types that forms and the API share, and validation errors as sentences."""

import re
from collections.abc import Mapping, Sequence
from datetime import date
from typing import Annotated, Any, TypeVar

from pydantic import AfterValidator, BaseModel, Field, StringConstraints, ValidationError

from app import field_errors, language
from app.errors import Invalid
from app.language import _

MAX_NAME = 200
MAX_TEXT = 2000
MAX_ID = 2**31 - 1

_UNSTORABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")

Model = TypeVar("Model", bound=BaseModel)


def is_storable(text: str) -> bool:
    """PostgreSQL refuses NUL, and XML (charts, workbooks) the other control characters."""
    return not _UNSTORABLE.search(text)


def _storable(text: str) -> str:
    if not is_storable(text):
        raise ValueError(_("holds a control character. Type it again as plain text"))
    return text


def _one_line(text: str) -> str:
    return " ".join(_storable(text).split())


OptionalName = Annotated[
    str, StringConstraints(strip_whitespace=True, max_length=MAX_NAME), AfterValidator(_one_line)
]
Name = Annotated[
    str,
    StringConstraints(strip_whitespace=True, min_length=1, max_length=MAX_NAME),
    AfterValidator(_one_line),
]
Text = Annotated[
    str, StringConstraints(strip_whitespace=True, max_length=MAX_TEXT), AfterValidator(_storable)
]
Id = Annotated[int, Field(ge=1, le=MAX_ID)]


def parse(model: type[Model], data: Any) -> Model:
    try:
        return model.model_validate(data)
    except ValidationError as error:
        raise explain(error.errors()) from None


def explain(errors: Sequence[Mapping[str, Any]]) -> Invalid:
    """The first of pydantic's errors as a sentence. It never echoes the input."""
    error = errors[0]
    path = [part for part in error["loc"] if part not in ("body", "query", "path")]
    if error["type"] == "json_invalid":
        return Invalid(_("The body is not valid JSON."))
    label = field_errors.label(path)
    field = next((part for part in reversed(path) if isinstance(part, str)), None)
    if language.current() != language.ENGLISH:
        return Invalid(field_errors.sentence(label, error), field)
    # Programs may rely on the English, which is made from pydantic's own words.
    if error["type"] == "missing" or (
        error["type"] == "string_too_short" and error["ctx"]["min_length"] == 1
    ):
        return Invalid(f"{label} is missing. Fill it in.", field)
    problem = re.sub(r"^(Value error,|Input|String|List|Tuple) ", "", error["msg"])
    problem = problem.replace(" after validation", "").rstrip(".")
    joint = " " if problem[:1].islower() else ": "
    return Invalid(f"{label}{joint}{problem}.".encode(errors="replace").decode(), field)


PER_SCREEN = 100
FIRST_DAY, LAST_DAY = date(1970, 1, 1), date(2200, 1, 1)
Day = Annotated[date, Field(ge=FIRST_DAY, le=LAST_DAY)]

"""A report as plain data, in the reader's language. HTML and slides both render it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from app.results.pictures import Picture
from app.studies.report.logo import Logo


class Segment(NamedTuple):
    name: str
    colour: str
    start: float
    share: float


@dataclass(frozen=True)
class Headline:
    """One large figure. `segments` make a stacked bar, where the study has classes."""

    label: str
    value: str
    limits: str
    segments: Sequence[Segment] = ()


@dataclass(frozen=True)
class Sentences:
    """Paragraphs, or a list. Only these may have bold parts: read them with `rich.runs`."""

    items: Sequence[str]
    listed: bool = False


@dataclass(frozen=True)
class Notes:
    """Small print, or a `warning` that must stay in sight. Those `of_table` go where it goes."""

    items: Sequence[str]
    warning: bool = False
    of_table: bool = False
    # Set where it is not the reader's, as for the titles of journals.
    language: str = ""


class Cell(NamedTuple):
    text: str
    limits: str = ""


@dataclass(frozen=True)
class Table:
    """The first column has names, and the others figures."""

    headings: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    total: Sequence[Cell] = ()


@dataclass(frozen=True)
class Facts:
    """Names with their values."""

    items: Sequence[tuple[str, str]]


@dataclass(frozen=True)
class Chart:
    picture: Picture


@dataclass(frozen=True)
class Detail:
    """A macro of `report/details.html` with its arguments. Slides leave it out."""

    macro: str
    arguments: Mapping[str, Any]


Block = Headline | Sentences | Notes | Table | Facts | Chart | Detail


@dataclass(frozen=True)
class Section:
    """`title` is its message, and `topic` what it is about, unless the title says only that."""

    kind: str
    title: str
    blocks: Sequence[Block]
    topic: str = ""


@dataclass(frozen=True)
class Cover:
    """`marks` must be seen with the title, as "Interim" and "Simulated data" must."""

    title: str
    purpose: str
    client: str
    author: str
    period: str
    made_on: str
    marks: Sequence[str]
    logo: Logo | None = None


@dataclass(frozen=True)
class Report:
    """`problems` say why a ticked section is missing. They are for the manager, not for print."""

    cover: Cover
    page_one: list[Section]
    sections: list[Section] = field(default_factory=list)
    appendix: list[Section] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)

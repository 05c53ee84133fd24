"""A report with its charts drawn, for the screen and for a file that stands alone."""

import base64
import math
from bisect import bisect
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

from markupsafe import Markup
from sqlalchemy import Connection

from app import bidi
from app.access.credentials import Caller
from app.exchange.report import building
from app.exchange.report.model import Block, Chart, Cover, Detail, Notes, Report, Sentences, Table
from app.language import _
from app.resources import folder
from app.studies.model import Study
from app.studies.report.composition import Entry
from app.web.charts import drawing, pictures, results, stability

_STYLES = ("base", "layout", "results", "head_count", "print", "report")
_LONGEST_RUNNING_TITLE = 80
# For Letter, the shorter paper, in a wide font.
_LETTERS_A_LINE = 90
_CROWDED_FROM = 25, 33, 45


class Document(NamedTuple):
    """`charts` has each block that has a chart, with its SVG."""

    study: Study
    report: Report
    charts: list[tuple[Block, Markup]]

    @property
    def crowding(self) -> int:
        """From 0 to 3: how much smaller page one must be printed to stay one page."""
        cover = self.report.cover
        texts = [cover.title, cover.client, cover.author]
        for section in self.report.page_one:
            texts.append(section.title)
            for block in section.blocks:
                if isinstance(block, Sentences | Notes):
                    texts += block.items
                elif isinstance(block, Table):
                    # A name has a third of the line.
                    texts += [row[0].text * 3 for row in block.rows]
        lines = sum(math.ceil(len(one) / _LETTERS_A_LINE) for one in texts)
        return bisect(_CROWDED_FROM, lines)

    def chart_of(self, block: Block) -> Markup:
        return next((svg for own, svg in self.charts if own is block), Markup())


def document(
    connection: Connection, study: Study, caller: Caller | None = None, more: Sequence[Entry] = ()
) -> Document:
    report = building.build(connection, study, caller, more)
    return Document(study, report, list(_charts(connection, study, report)))


def _charts(connection: Connection, study: Study, report: Report) -> Iterator[tuple[Block, Markup]]:
    for section in (*report.page_one, *report.sections, *report.appendix):
        for block in section.blocks:
            match block:
                case Chart(picture):
                    yield block, _svg(pictures.draw, picture)
                case Detail("stability", {"trust": trust, "charted": one}) if (
                    trust.stability.days > 1
                ):
                    yield block, _svg(stability.stability, connection, study, one.key)
                case Detail("limits_by_page"):
                    yield block, _svg(results.limits_by_page, connection, study)


def _svg(draw: Callable[..., None], *data: Any) -> Markup:
    written = drawing.picture(draw, "svg", *data).decode()
    return Markup(written[written.index("<svg") :])


def running_title(title: str, marks: Sequence[str]) -> str:
    """CSS for the margins of printed pages, which cannot take their words from the page."""
    shown = " · ".join([drawing.short(title, _LONGEST_RUNNING_TITLE), *marks])
    before, between, after = _("Page %(page)s of %(pages)s", page="\0", pages="\0").split("\0")
    number = f"{_quoted(before)} counter(page) {_quoted(between)} counter(pages) {_quoted(after)}"
    return (
        f"@page {{ @top-left {{ content: {_quoted(bidi.contained(shown))}; }}"
        f" @bottom-right {{ content: {number}; }} }}\n"
        "@page :first { @top-left { content: none; } }\n"
    )


def _quoted(text: str) -> str:
    escaped = (one if one.isalnum() else f"\\{ord(one):06x}" for one in text)
    return f'"{"".join(escaped)}"'


def standalone(connection: Connection, study: Study) -> str:
    """One HTML file, with its styles and logo inside."""
    # A worker that only draws has no use for the templates.
    from app.web.rendering import templates

    shown = document(connection, study)
    cover: Cover = shown.report.cover
    styles = [(folder("static") / "css" / f"{name}.css").read_text("utf-8") for name in _STYLES]
    logo = base64.b64encode(cover.logo.png if cover.logo else b"").decode()
    return templates.get_template("report/standalone.html").render(
        document=shown,
        styles=Markup("\n".join([*styles, running_title(cover.title, cover.marks)])),
        logo_url=f"data:image/png;base64,{logo}",
    )

"""A study's report as a file."""

from contextlib import closing
from io import BytesIO
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from app.cli.options import DatabaseUrl, settings_with
from app.cli.storage import Overwrite
from app.errors import Conflict, Invalid, NotFound

if TYPE_CHECKING:
    from sqlalchemy import Connection

    from app.studies.model import Study

Which = Annotated[str, typer.Argument(help="Its number, as in its address, or its title.")]
Language = Annotated[str, typer.Option(help="en, de or es.")]


def report(
    study: Which,
    file: Annotated[Path, typer.Argument(help="The .html, .pptx or .xlsx file to write.")],
    language: Language = "en",
    database: DatabaseUrl = "",
    overwrite: Overwrite = False,
) -> None:
    """Write a study's report as one HTML file to print, or its slides, or its workbook."""
    from app.language import offered, speaking
    from app.store.migrate import open_database

    if language not in offered():
        raise Invalid(f"There is no language “{language}”. Choose from {', '.join(offered())}.")
    if file.suffix.lower() not in _WRITERS:
        raise Invalid(
            "End the file's name with .html for the report, .pptx for slides, or .xlsx for the "
            "workbook."
        )
    if file.exists() and not overwrite:
        raise Conflict(f"{file} is already there. Choose another name, or add --overwrite.")
    url = settings_with(database).resolved_database_url()
    with closing(open_database(url)) as store, store.read() as connection:
        found = _study(connection, study)
        with speaking(language):
            content = _WRITERS[file.suffix.lower()](connection, found)
    file.write_bytes(content)
    print(f"Wrote the report of “{found.title}” to {file}.")


def _html(connection: "Connection", study: "Study") -> bytes:
    from app.web.report.document import standalone

    return standalone(connection, study).encode()


def _slides(connection: "Connection", study: "Study") -> bytes:
    from app.exchange.report.building import build
    from app.exchange.slides import deck

    return deck.write(build(connection, study))


def _workbook(connection: "Connection", study: "Study") -> bytes:
    from app.exchange import workbook

    workbook.write(connection, study, file := BytesIO())
    return file.getvalue()


_WRITERS = {".html": _html, ".htm": _html, ".pptx": _slides, ".xlsx": _workbook}


def _study(connection: "Connection", named: str) -> "Study":
    from app.store.tables import studies
    from app.studies.setup import titles_by_id
    from app.studies.storage import load

    titles = titles_by_id(connection, ~studies.c.hidden)
    by_number = [key for key in titles if str(key) == named]
    matching = by_number or [key for key, title in titles.items() if title == named]
    if len(matching) == 1:
        return load(connection, matching[0])
    listed = "".join(f"\n  {key}  {titles[key]}" for key in matching or titles)
    if matching:
        raise Invalid(f"Several studies have that title. Give the number of one:{listed}")
    raise NotFound(f"There is no study “{named}”.{listed and ' These are here:'}{listed}")

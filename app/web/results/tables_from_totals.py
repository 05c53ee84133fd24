"""The tables of "Where the time goes" from the running totals, where those can give them."""

from dataclasses import replace
from typing import cast

from markupsafe import Markup
from starlette.concurrency import run_in_threadpool

from app.http.row_cache import Table, written
from app.http.services import Permit
from app.results import breakdown, parts
from app.results.breakdown import MAX_PARTS, View
from app.results.from_totals import sums, whole
from app.results.part_figures import part_goal
from app.results.questions.tables import CHOICE, CrossTable, Row, Tables
from app.web.rendering import templates


async def tables(permit: Permit, view: View) -> Tables | None:
    """None where the columns are needed."""
    read = await run_in_threadpool(_read, permit, view)
    if read is None:
        return None
    found, divided, table = read
    if not divided:
        return found
    left_out = 0 if view.what else len(found.time.lines) - len(table.listed)
    rows, markup = zip(*await written(_write, divided, table), strict=True)
    cross = CrossTable(None, table.by, list(rows), left_out, Markup("".join(markup)))
    return replace(found, cross=cross)


def _read(permit: Permit, view: View) -> tuple[Tables, list[sums.Part], Table] | None:
    with permit.read() as (connection, study):
        if study.questions or view.question or view.by_question or view.what.startswith(CHOICE):
            return None
        if not sums.can_divide(study, view.by) or not (time := whole.undivided(study, view)):
            return None
        by = cast(parts.By, view.by)
        divided = sums.read(connection, study, by, MAX_PARTS) if view.by else []
    by_size = breakdown.by_size(time, breakdown.shown(study, groups=view.level == "groups"))
    split = breakdown.to_split(study, view, by_size, len(divided)) if divided else []
    table = Table(by, sums.keyed(study, split), part_goal(study))
    return Tables(view, time, [], None, None, []), divided, table


def _write(divided: list[sums.Part], table: Table) -> list[tuple[Row, Markup]]:
    markup = vars(templates.get_template("macros/answers.html").module)["cross_row"]
    places = range(len(table.listed))
    rows = (
        Row(parts.unpooled_label(table.by, key), figures)
        for key, figures in sums.figures_of(divided, *table)
    )
    return [(row, markup(row, places)) for row in rows]

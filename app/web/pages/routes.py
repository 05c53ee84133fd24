"""The paper form, filled in."""

from collections import Counter
from typing import Any, NamedTuple

from fastapi import APIRouter, Request, Response
from sqlalchemy import Connection
from starlette.concurrency import run_in_threadpool

from app.language import _
from app.results import pages
from app.results.anonymity import page_lines
from app.results.estimates import Figure, Figures
from app.results.progress import summarise
from app.studies.model import Study
from app.studies.totals import PAGE_SIZE
from app.web.forms import Fields, Query
from app.web.guards import WITH_SCHEDULE, Readable
from app.web.rendering import render

router = APIRouter(dependencies=[WITH_SCHEDULE])

_MOST_COLUMNS, _MOST_LETTERS = 10, 65


class OnPaper(NamedTuple):
    """What the form alone would decide."""

    met: bool
    required_n: int


def _on_paper(figures: Figures) -> OnPaper:
    judged, least = [row for row in figures.rows if row.in_verdict], figures.goal.minimum_n
    met = all(row.plain and row.plain.half_width <= row.target for row in judged)
    return OnPaper(met and figures.n >= least, max([least, *(row.required_n for row in judged)]))


def _remaining_n(row: Figure) -> int:
    return max(0, row.required_n - row.n)


def _is_crowded(study: Study) -> bool:
    """Whether the headings must stand upright to fit. Each needs room for its longest word."""
    widths = [max(map(len, one.name.split()), default=0) for one in study.reported_activities]
    return len(widths) > _MOST_COLUMNS or sum(widths) > _MOST_LETTERS


def _last(study: Study) -> int:
    return max(1, study.totals.pages_closed + bool(study.totals.on_open_page))


def _asked(query: Fields, study: Study) -> int:
    """By default the last closed page. The one after it is still being filled."""
    if query.text("page"):
        return query.whole("page", _("The page"), 1, _last(study))
    return max(1, study.totals.pages_closed)


def _form(connection: Connection, study: Study, query: Fields) -> dict[str, Any]:
    closed, last, page = study.totals.pages_closed, _last(study), _asked(query, study)
    lines = page_lines.lines(connection, study, page)
    summary = pages.page_summary(connection, study, page) if page <= closed else None
    latest = summarise(connection, study)
    return {
        "study": study,
        "page": page,
        "last": last,
        "previous": page - 1,
        "following": page + 1 if page < last else None,
        "lines": list(enumerate(lines, (page - 1) * PAGE_SIZE + 1)),
        "on_page": Counter(line.activity_id for line in lines),
        "to_fill": PAGE_SIZE - len(lines),
        "summary": summary,
        "plain": summary and _on_paper(summary.figures),
        "remaining_n": _remaining_n,
        "days_to_go": latest.days_to_go,
        "crowded": _is_crowded(study),
        "met_now": latest.target_met,
        "response": latest.response,
    }


@router.get("/studies/{study_id}/pages")
async def show_page(request: Request, permit: Readable, query: Query) -> Response:
    form = await permit.scan(_form, query)
    return await run_in_threadpool(render, request, "pages/pages.html", **form)

"""The paper form, filled in."""

from collections import Counter

from fastapi import APIRouter, Request, Response

from app.studies import pages
from app.studies.totals import PAGE_SIZE
from app.web.forms import Query
from app.web.guards import Managed
from app.web.rendering import render

router = APIRouter()


@router.get("/studies/{study_id}/pages")
def show_page(request: Request, permit: Managed, query: Query) -> Response:
    """By default the last closed page. The one after it is still being filled."""
    with permit.read() as (connection, study):
        closed = study.totals.pages_closed
        last = max(1, closed + bool(study.totals.on_open_page))
        page = query.whole("page", "The page", 1, last) if query.text("page") else max(1, closed)
        lines = pages.lines(connection, study, page)
        summary = pages.page_summary(connection, study, page) if page <= closed else None
    return render(
        request,
        "results/pages.html",
        study=study,
        page=page,
        last=last,
        previous=page - 1,
        following=page + 1 if page < last else None,
        lines=list(enumerate(lines, (page - 1) * PAGE_SIZE + 1)),
        on_page=Counter(line.activity_id for line in lines),
        to_fill=PAGE_SIZE - len(lines),
        summary=summary,
    )

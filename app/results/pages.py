"""Pages of 50. They are derived, so a late arrival gives the pages it would have given in time."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from sqlalchemy import Connection

from app.errors import NotFound
from app.language import ngettext
from app.results.anonymity.sample import Sample
from app.results.estimates import figures_of
from app.results.progress import Summary
from app.results.running_totals import PagedRows
from app.studies.model import Study
from app.studies.totals import PAGE_SIZE, Totals


def page_summary(connection: Connection, study: Study, page: int) -> Summary:
    """The figures of the first 50·page observations."""
    closed = study.totals.pages_closed
    if not 1 <= page <= closed:
        raise NotFound(
            ngettext(
                "Page %(page)s is not closed. The study has %(count)s closed page.",
                "Page %(page)s is not closed. The study has %(count)s closed pages.",
                closed,
                page=page,
            )
        )
    return summary_at(study, next(totals_after(connection, study, [page])))


def summary_at(study: Study, totals: Totals) -> Summary:
    figures = figures_of(study, totals)
    found = Summary(figures, totals.pages_closed, 0, figures.precise, figures)
    return replace(found, classes=None) if study.is_classed else found


def totals_after(connection: Connection, study: Study, pages: Sequence[int]) -> Iterator[Totals]:
    """At the end of these closed pages, which ascend."""
    return PagedRows(Sample(connection, study, lazy=True)).totals_at(
        [page * PAGE_SIZE for page in pages]
    )


def spread_pages(last: int, most: int) -> list[int]:
    """Each page up to `last`, or about `most` that a log scale spreads evenly.

    >>> spread_pages(200, 6)
    [1, 2, 6, 14, 30, 80, 200]
    """
    if last <= most:
        return list(range(1, last + 1))
    pages = {last}
    for step in range(most):
        page = round(last ** (step / most))
        tens = (page + 4) // 10 * 10
        pages.add(tens if tens <= last and abs(tens - page) <= page / 5 else page)
    return sorted(pages)

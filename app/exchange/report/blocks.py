"""Blocks and sentences that several sections have."""

from collections.abc import Sequence

from app import words
from app.exchange.report.model import Cell, Table
from app.language import _, pgettext
from app.results.estimates import Figure
from app.results.hours.pricing import Line
from app.results.sentences import rich
from app.studies.model import Study


def share(row: Figure, digits: int = 1) -> Cell:
    if not (best := row.best):
        return Cell("–")
    limits = words.limits(best.lower, best.upper, digits) if best.bounded else ""
    return Cell(words.percent(best.share, digits), limits)


def takes(row: Figure) -> str:
    cell = share(row)
    if not cell.limits:
        return rich._(
            "<b>“%(name)s”</b> takes <b>%(share)s</b> of the time.",
            name=row.activity.name,
            share=cell.text,
        )
    return rich._(
        "<b>“%(name)s”</b> takes <b>%(share)s</b> of the time (%(limits)s).",
        name=row.activity.name,
        share=cell.text,
        limits=cell.limits,
    )


def largest_table(study: Study, rows: Sequence[Figure], most: int) -> Table:
    """Of the losses that were seen or, with none, of the activities."""
    seen = [one for one in by_size(rows) if one.count]
    losses = [one for one in seen if one.activity.counts_as == "lost"]
    return shares_table(study, _("Activity"), (losses or seen)[:most])


def by_size(rows: Sequence[Figure]) -> list[Figure]:
    return sorted(rows, key=lambda row: -row.best.share if row.best else 0)


def limits_heading(study: Study) -> str:
    return _("%(confidence)s limits", confidence=words.exact_percent(study.confidence))


def shares_table(study: Study, heading: str, rows: Sequence[Figure]) -> Table:
    headings = [heading, pgettext("times seen", "Count"), _("Share"), limits_heading(study)]
    width = len(headings) - any(row.best and not row.best.bounded for row in rows)
    return Table(
        headings[:width],
        [
            [Cell(name_of(row)), Cell(words.number(row.count)), *map(Cell, share(row))][:width]
            for row in rows
        ],
    )


def with_hours(table: Table, lines: Sequence[Line], currency: str | None) -> Table:
    """With columns for hours and cost a week, if every row's line has them."""
    headings, rows = list(table.headings), [list(row) for row in table.rows]
    for heading, amounts, digits, unit in (
        (_("Hours a week"), [one.hours for one in lines if one.hours], 1, None),
        (_("Cost a week"), [one.cost for one in lines if one.cost], 0, currency),
    ):
        if len(amounts) == len(rows):
            headings.append(heading)
            for row, one in zip(rows, amounts, strict=True):
                limits = words.span_of(one.lower, one.upper, digits)
                row.append(Cell(words.money(one.value, unit, digits), limits))
    return Table(headings, rows)


def name_of(row: Figure) -> str:
    return retired(row.activity.name) if row.activity.retired else row.activity.name


def retired(name: str) -> str:
    return f"{name} ({pgettext('of an activity', 'Retired')})"


def speaks_for(basis: str) -> str:
    if basis == "typical":
        return _("These figures speak for a typical week.")
    return _("These figures speak for the days observed.")

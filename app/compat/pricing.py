"""Hours as released: a share times the person-hours, with no weights for shifts."""

from app.results.estimates import Figures
from app.results.hours.pricing import Amount, Line


def priced(
    figures: Figures, of_all: Figures, hours: float | None, rate: float | None
) -> list[Line]:
    """`of_all` has the same rows, as shares of all that `hours` stand for."""
    return [
        Line(
            row,
            0,
            share.times(hours) if hours else None,
            share.times(hours * rate) if hours and rate else None,
        )
        for row, part in zip(figures.rows, of_all.rows, strict=True)
        if row.best and (best := part.best)
        for share in [Amount(best.share, best.lower, best.upper)]
    ]

"""The pictures of Results: shares in order of size, the losses alone, and a breakdown."""

from sqlalchemy import Connection

from app.language import _
from app.results import from_totals, pictures, view_words
from app.results.anonymity.sample import Sample
from app.results.breakdown import Breakdown, View, breakdown
from app.results.pictures import Picture
from app.results.questions.tables import tables
from app.studies.model import Study
from app.web.charts.drawing import say
from app.web.charts.figure import Figure
from app.web.charts.pictures import draw


def pareto(
    figure: Figure, connection: Connection, study: Study, view: View, found: Breakdown | None = None
) -> None:
    """`found` is the view's breakdown, if it is known."""
    found = found or _undivided(connection, study, view)
    _draw(figure, study, view, pictures.largest_first(study, found))


def losses(figure: Figure, connection: Connection, study: Study, view: View) -> None:
    found = _undivided(connection, study, view.model_copy(update={"level": "activities"}))
    picture = pictures.losses(study, found)
    _draw(figure, study, view, picture)
    if found.lines and not picture:
        say(figure, _("No lost time has been seen."))


def shares_by(figure: Figure, connection: Connection, study: Study, view: View) -> None:
    whole = from_totals.undivided(study, view)
    table = tables(Sample(connection, study, lazy=True), view, whole).cross
    _draw(figure, study, view, table and pictures.of_table(study, table))


def _undivided(connection: Connection, study: Study, view: View) -> Breakdown:
    # The chart shows no hours, and working them out can need the columns.
    view = view.undivided().model_copy(update={"hours": 1})
    return from_totals.undivided(study, view) or breakdown(Sample(connection, study), view)


def _draw(figure: Figure, study: Study, view: View, picture: Picture | None) -> None:
    """A saved picture travels alone, so it names its filters."""
    if picture and (named := view_words.filters(study, view)):
        picture = picture.noting(f"{_('Filtered to:')} {'; '.join(named)}")
    draw(figure, picture)

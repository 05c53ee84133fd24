"""A view of the results as a URL holds it, for Results, its chart and the report alike."""

from app.language import _
from app.results.breakdown import View
from app.web.forms import Fields


def view_of(query: Fields) -> View:
    """`level` and `by` may each hold a question's id."""
    labels = {"hours": _("The hours a week"), "rate": _("The hourly rate")}
    read: dict[str, object] = {
        name: query.decimal(name, label, 0, 1e9)
        for name, label in labels.items()
        if query.text(name)
    }
    if query.text("level").isdecimal():
        read |= {"level": "activities", "question": query.text("level")}
    if query.text("by").isdecimal():
        read |= {"by": None, "by_question": query.text("by")}
    ticked = {
        "activity": None,
        "activities": query.all("activity"),
        "counts_as": query.all("class"),
    }
    return query.parse(View, choices=query.all("choice"), **ticked, **read)

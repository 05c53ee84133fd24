"""One screen to say what each activity counts as."""

from fastapi import APIRouter, Request, Response
from sqlalchemy import Connection

from app.files.names import fold
from app.language import _
from app.studies import activities, classes
from app.studies.model import Study
from app.studies.starting_sets import usual_classes
from app.web.forms import Fields, Form
from app.web.guards import Managed
from app.web.rendering import redirect, render

router = APIRouter()


@router.get("/studies/{study_id}/settings/classes")
def show_classes(request: Request, permit: Managed) -> Response:
    study = permit.study()
    usual = {} if study.is_classed else usual_classes()
    suggested = {one.id: usual.get(fold(one.name)) for one in study.reported_activities}
    return render(request, "settings/classes.html", study=study, suggested=suggested)


@router.post("/studies/{study_id}/settings/classes")
def edit_classes(request: Request, permit: Managed, form: Form) -> Response:
    def edit(connection: Connection, study: Study) -> None:
        activities.set_classes(connection, study, _altered(form), permit.who)

    permit.change(edit)
    return redirect(request, f"/studies/{permit.study_id}", done=_("The classes are saved."))


def _altered(form: Fields) -> dict[int, classes.CountsAs | None]:
    """Only the rows that differ from what was stored, so that two managers lose nothing."""
    found = {}
    for row in form.rows("activity"):
        if row.text("counts_as") != row.text("was"):
            chosen = row.choice("counts_as", classes.ALL) if row.text("counts_as") else None
            found[row.id("id")] = chosen
    return found

"""Who works in which shift."""

from fastapi import APIRouter, Request, Response

from app.errors import Invalid
from app.language import _
from app.studies import subjects
from app.studies.model import Study
from app.studies.shifts import crews
from app.web.forms import Fields, Form
from app.web.guards import Managed
from app.web.rendering import redirect

router = APIRouter()


@router.post("/studies/{study_id}/subjects/shifts")
def edit_shifts(request: Request, permit: Managed, form: Form) -> Response:
    with permit.write() as (connection, study):
        subjects.edit_subjects(connection, study, _edits(form, study), permit.who)
    done = _("The shifts are saved. They hold from now on.")
    return redirect(request, f"/studies/{study.id}/settings", done=done)


def _edits(form: Fields, study: Study) -> list[subjects.SubjectEdit]:
    """Only the rows that differ from what was shown, so that two managers lose nothing."""
    offered = set(crews.labels_by_start(study))
    if set(form.text("starts").split()) != offered:
        raise Invalid(_("The shifts have changed since this page was opened. Reload the page."))
    known, found = {one.id: one for one in study.subjects}, []
    for row in form.rows("subject"):
        ticked = set(row.all("shifts"))
        if (subject := known.get(row.id("id"))) is None or not ticked <= offered:
            raise Invalid(_("A row of this form is not in the study. Reload the page."))
        if ticked == set(row.text("was").split()):
            continue
        if not ticked:
            raise Invalid(_("Tick at least one shift for “%(name)s”.", name=subject.name))
        same = {"id": subject.id, "name": subject.name, "retired": subject.retired}
        shifts = None if ticked == offered else sorted(ticked)
        found.append(subjects.SubjectEdit.model_validate(same | {"shifts": shifts}))
    return found

"""Who may view a study."""

from fastapi import APIRouter, Request, Response

from app.access import sharing
from app.http.services import PathId
from app.language import _
from app.web.accounts.sign_in import Username
from app.web.forms import Form
from app.web.guards import Managed
from app.web.rendering import redirect

router = APIRouter(prefix="/studies/{study_id}/viewers")


@router.post("")
def share(request: Request, permit: Managed, form: Form) -> Response:
    name = form.parse(Username).username
    with permit.write() as (connection, study):
        sharing.share(connection, study.id, name)
    done = _("Shared. It is now in their list of studies.")
    return redirect(request, f"/studies/{study.id}/settings", done=done)


@router.post("/{user_id}/remove")
def stop_sharing(request: Request, permit: Managed, user_id: PathId) -> Response:
    with permit.write() as (connection, study):
        sharing.stop(connection, study.id, user_id)
    return redirect(request, f"/studies/{study.id}/settings", done=_("No longer shared with them."))

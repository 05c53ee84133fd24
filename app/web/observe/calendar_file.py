"""The observer's calendar file, and the manager's switch for it."""

from fastapi import APIRouter, Request, Response

from app.http.downloads import attachment
from app.language import _
from app.studies import calendar_file
from app.web.forms import Form
from app.web.guards import WITH_OBSERVERS, Managed, Observed
from app.web.rendering import redirect

router = APIRouter()


@router.get("/observe/{study_id}/rounds.ics")
def download(permit: Observed) -> Response:
    with permit.write() as (connection, study):
        content = calendar_file.coming_rounds(connection, study, permit.caller.credential_id)
    return Response(content, media_type="text/calendar", headers=attachment("rounds.ics"))


@router.post("/studies/{study_id}/calendar", dependencies=[WITH_OBSERVERS])
def switch(request: Request, permit: Managed, form: Form) -> Response:
    offered = form.choice("calendar", ("on", "off")) == "on"
    with permit.write() as (connection, study):
        calendar_file.offer(connection, study, offered, permit.who)
    done = _("Calendar files are on.") if offered else _("Calendar files are off.")
    return redirect(request, f"/studies/{study.id}/settings", done=done)
